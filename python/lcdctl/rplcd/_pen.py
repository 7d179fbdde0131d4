"""How RPLCD moves its cursor and breaks lines."""

from __future__ import annotations

import threading
from typing import Literal

from .._controller import CLEAR, DDRAM_ADDRESS, HOME, SPACE, Cell, Size
from .._screen import Screen
from ._charmaps import Charmap

_LINE_ENDS = {"\r", "\n"}


class _Intention(threading.local):
    """Where a thread has put the cursor for text that it has not yet written."""

    position: tuple[int, int] | None = None


class Pen:
    """Its user holds the screen's lock."""

    def __init__(self, screen: Screen, size: Size, charmap: Charmap, *, breaks_lines: bool) -> None:
        self.position = (0, 0)
        self.alignment: Literal["left", "right"] = "left"
        self.breaks_lines = breaks_lines
        self._screen = screen
        self._size = size
        self._charmap = charmap
        self._has_just_broken_line = False
        self._cells: dict[tuple[int, int], Cell] = {}
        self._intention = _Intention()
        self._positioned_by = threading.get_ident()

    def put_at(self, row: int, column: int) -> None:
        self._move_to(row, column)
        self._note_intention()

    def home(self) -> None:
        self._screen.instruct(HOME)
        self.position = (0, 0)
        self._note_intention()

    def clear(self) -> None:
        self._screen.instruct(CLEAR)
        self._cells.clear()
        self.home()

    def restore_address(self) -> None:
        self._move_to(*self.position)

    def write_text(self, text: str) -> None:
        self._follow_intention()
        characters = self._charmap.split(text)
        at = 0
        while at < len(characters):
            character = characters[at]
            if self._has_just_broken_line and set(characters[at : at + 2]) == _LINE_ENDS:
                # The text has just filled a row, so the cursor is on the next one already.
                at += 1
            elif character == "\n":
                self._move_to(self._next_row(), self.position[1])
            elif character == "\r":
                self._move_to(self.position[0], self._first_column())
            else:
                self._write(self._charmap.cell(character))
            at += 1

    def write_code(self, code: int) -> None:
        self._follow_intention()
        self._write(code)

    def _note_intention(self) -> None:
        self._intention.position, self._positioned_by = self.position, threading.get_ident()

    def _follow_intention(self) -> None:
        """Text goes where its own thread put the cursor, even if another thread has moved that since."""
        position, self._intention.position = self._intention.position, None
        if position is not None and self._positioned_by != threading.get_ident():
            self._positioned_by = threading.get_ident()
            self._move_to(*position)

    def _is_on_screen(self, row: int, column: int) -> bool:
        return row in range(self._size.rows) and column in range(self._size.columns)

    def _next_row(self) -> int:
        return self.position[0] + 1 if self.position[0] + 1 < self._size.rows else 0

    def _first_column(self) -> int:
        return 0 if self.alignment == "left" else self._size.columns - 1

    def _move_to(self, row: int, column: int) -> None:
        if self.breaks_lines and not self._is_on_screen(row, column):
            raise ValueError(
                f"there is no cell {(row, column)!r} on a panel of {self._size.rows} rows and {self._size.columns} "
                "columns: both count from 0"
            )
        self._screen.instruct((DDRAM_ADDRESS | self._size.row_start(row) + column) & 0xFF)
        self.position = (row, column)

    def _write(self, cell: Cell) -> None:
        row, column = self.position
        # RPLCD steps over a cell that it believes to be right, which can be seen when writing shifts the display.
        is_repeat = self._is_on_screen(row, column) and self._cells.get(self.position, SPACE) == cell
        if is_repeat:
            self._screen.controller.rewrite()
        else:
            self._screen.controller.write(cell)
            self._cells[self.position] = cell

        column += 1 if self.alignment == "left" else -1
        self._has_just_broken_line = self.breaks_lines and column not in range(self._size.columns)
        if self._has_just_broken_line:
            self._move_to(self._next_row(), self._first_column())
        elif is_repeat:
            self._move_to(row, column)
        else:
            self.position = (row, column)
