"""What a program has told an HD44780, and the calls that make lcdctl show the same.

The stand-ins send it the bytes that the libraries they replace would have put on the bus.
"""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple, Union

from ._batch import Call
from ._words import call

# A character code, or a character that lcdctl has to draw.
Cell = Union[int, str]

SPACE = 0x20

# The instructions, each followed by its flags.
CLEAR = 0x01
HOME = 0x02
ENTRY_MODE, INCREMENT, SHIFT_ON_WRITE = 0x04, 0x02, 0x01
DISPLAY_CONTROL, DISPLAY_ON, CURSOR_LINE, CURSOR_BLINK = 0x08, 0x04, 0x02, 0x01
SHIFT, WHOLE_DISPLAY, TO_THE_RIGHT = 0x10, 0x08, 0x04
FUNCTION_SET, EIGHT_BITS, TWO_LINES, TALL_FONT = 0x20, 0x10, 0x08, 0x04
CGRAM_ADDRESS = 0x40
DDRAM_ADDRESS = 0x80

_SECOND_LINE = 0x40
_CGRAM = range(CGRAM_ADDRESS, DDRAM_ADDRESS)
_ONE_LINE = [DDRAM_ADDRESS | address for address in range(80)]
_TWO_LINES = [DDRAM_ADDRESS | line | column for line in (0, _SECOND_LINE) for column in range(40)]


class Size(NamedTuple):
    columns: int
    rows: int

    def row_start(self, row: int) -> int:
        """The DDRAM address of a row, counted from 0. The third and fourth rows continue the first two."""
        return (0, _SECOND_LINE, self.columns, _SECOND_LINE + self.columns)[row]


class _Registers(NamedTuple):
    function: int
    control: int
    # The display has moved this many cells to the left.
    shift: int


class Controller:
    """Here a place in either RAM is known by the instruction that sets its address."""

    def __init__(self, size: Size, function: int) -> None:
        self._size = size
        self._usual_function = function
        self._registers = _Registers(function, DISPLAY_CONTROL | DISPLAY_ON, 0)
        self._entry = ENTRY_MODE | INCREMENT
        self._place = DDRAM_ADDRESS
        self._ram: dict[int, Cell] = {}
        self._written: set[int] = set()
        self.is_cleared = False
        self._sent_ram: dict[int, Cell] = {}
        self._sent_registers: _Registers | None = None
        self._sent_place: int | None = None

    def instruct(self, byte: int) -> None:
        registers = self._registers
        if byte >= CGRAM_ADDRESS:
            self._place = byte
        elif byte >= FUNCTION_SET:
            # The wiring decides the width of the bus. Another width is only a step of some initialisation.
            if not (byte ^ registers.function) & EIGHT_BITS:
                self._registers = registers._replace(function=byte)
        elif byte >= SHIFT:
            if byte & WHOLE_DISPLAY:
                self._shift(to_the_left=not byte & TO_THE_RIGHT)
            else:
                self._step(forwards=bool(byte & TO_THE_RIGHT))
        elif byte >= DISPLAY_CONTROL:
            self._registers = registers._replace(control=byte)
        elif byte >= ENTRY_MODE:
            self._entry = byte
        elif byte >= CLEAR:
            self._place, self._registers = DDRAM_ADDRESS, registers._replace(shift=0)
            if byte == CLEAR:
                self._ram = {place: row for place, row in self._ram.items() if place in _CGRAM}
                self._written.intersection_update(_CGRAM)
                self._entry |= INCREMENT
                self.is_cleared = True

    def write(self, cell: Cell) -> None:
        forwards = bool(self._entry & INCREMENT)
        if self._place in _CGRAM:
            self._store(cell if isinstance(cell, int) else 0)
        else:
            self._store(cell)
            if self._entry & SHIFT_ON_WRITE:
                self._shift(to_the_left=forwards)
        self._step(forwards=forwards)

    def rewrite(self) -> None:
        """Has the cell under the cursor sent again, in case another call has written it."""
        if self._place not in _CGRAM:
            self._store(self._ram.get(self._place, SPACE))

    def has_new_text(self) -> bool:
        return any(place >= DDRAM_ADDRESS for place in self._written)

    def is_filling_up(self) -> bool:
        """Whether a clear has blanked cells that the program may be about to write again."""
        if not self.is_cleared:
            return False
        blanked = (cell for place, cell in self._sent_ram.items() if place not in self._ram)
        return not self.has_new_text() or any(cell != SPACE for cell in blanked)

    def count_repeats(self) -> int:
        """How many cells have been written, if that has changed none of them."""
        return len(self._written) if self._ram == self._sent_ram else 0

    def start_over(self) -> None:
        """Makes the next calls send everything."""
        self._written.update(self._ram)
        self._sent_registers = self._sent_place = None

    def take_calls(self) -> list[Call]:
        """The calls for all that has happened since the last time."""
        written, self._written = sorted(self._written), set()
        registers, sent = self._registers, self._sent_registers
        drawings = [drawing for drawing in map(self._drawing, written) if drawing]
        before = [CLEAR] if self.is_cleared else []
        if written:
            before.append(ENTRY_MODE | INCREMENT)
        function = [registers.function]
        if registers.function != (sent.function if sent else self._usual_function):
            before += function

        after = []
        # `print` sets the usual function and undoes a shift, and so does another call's.
        if drawings and registers.function != self._usual_function:
            after += function
        if (written and registers.shift) or sent is None or registers.shift != sent.shift:
            after += [HOME] + [SHIFT | WHOLE_DISPLAY] * registers.shift
        if sent is None or registers.control != sent.control:
            after.append(registers.control)
        is_cursor_seen = registers.control & (CURSOR_LINE | CURSOR_BLINK)
        if is_cursor_seen and (before or after or self._place != self._sent_place) and self._exists(self._place):
            after.append(self._place)

        self.is_cleared = False
        self._sent_ram, self._sent_registers, self._sent_place = dict(self._ram), registers, self._place
        tokens = _instructions(before) + self._data(written)
        if drawings:
            return [*_raw(tokens), *drawings, *_raw(_instructions(after))]
        return _raw(tokens + _instructions(after))

    def _ddram(self) -> list[int]:
        return _TWO_LINES if self._registers.function & TWO_LINES else _ONE_LINE

    def _exists(self, place: int) -> bool:
        return place in _CGRAM or place in self._ddram()

    def _store(self, cell: Cell) -> None:
        self._ram[self._place] = cell
        self._written.add(self._place)

    def _step(self, *, forwards: bool) -> None:
        step = 1 if forwards else -1
        places = _CGRAM if self._place in _CGRAM else self._ddram()
        if self._place in places:
            self._place = places[(places.index(self._place) + step) % len(places)]
        else:
            self._place = DDRAM_ADDRESS | (self._place + step) % DDRAM_ADDRESS

    def _shift(self, *, to_the_left: bool) -> None:
        shift = self._registers.shift + (1 if to_the_left else -1)
        self._registers = self._registers._replace(shift=shift % len(_ONE_LINE))

    def _data(self, places: list[int]) -> list[str]:
        """Each run of places gets its own address, since other programs move the address counter too."""
        tokens = []
        existing = enumerate(filter(self._exists, places))
        for _, run in groupby(existing, lambda pair: (pair[1] - pair[0], pair[1] in _CGRAM)):
            run_places = [place for _, place in run]
            tokens += _instructions(run_places[:1])
            for place in run_places:
                cell = self._ram[place]
                tokens.append(f"d:{cell if isinstance(cell, int) else SPACE:02X}")
        return tokens

    def _drawing(self, place: int) -> Call | None:
        """The call for a cell that holds a character with no code, unless it lies beyond the panel's edge."""
        character = self._ram[place]
        if isinstance(character, str):
            for row in range(self._size.rows):
                column = place - DDRAM_ADDRESS - self._size.row_start(row)
                if 0 <= column < self._size.columns:
                    return call("print", [character], page="main", row=row + 1, col=column + 1, width=1)
        return None


def _instructions(bytes_: list[int]) -> list[str]:
    return [f"i:{byte:02X}" for byte in bytes_]


def _raw(tokens: list[str]) -> list[Call]:
    return [["raw", *tokens]] if tokens else []
