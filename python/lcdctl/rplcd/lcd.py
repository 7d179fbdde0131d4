"""What RPLCD's classes have in common."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from .. import _controller as hd44780
from .._config import Config
from .._screen import open_screen
from ._charmaps import CHARMAPS
from ._pen import Pen

_CURSOR_FLAGS = {"hide": 0, "line": hd44780.CURSOR_LINE, "blink": hd44780.CURSOR_BLINK}


class LCDConfig(NamedTuple):
    rows: int
    cols: int
    dotsize: int


def _check_choice(name: str, value: object, *choices: object) -> None:
    if value not in choices:
        raise ValueError(f"{name} cannot be {value!r}: use one of {', '.join(map(repr, choices))}")


def _require(holds: bool, rule: str) -> None:
    # RPLCD documents this type of exception.
    if not holds:
        raise AssertionError(rule)


class BaseCharLCD:
    """Rows and columns count from 0. `is_lit` is None if the backlight cannot be switched.

    Programs derive their own classes from this one, so its private names have two underscores and cannot clash.
    """

    def __init__(
        self, config: Config, *, dotsize: int, charmap: str, auto_linebreaks: bool, is_lit: bool | None
    ) -> None:
        _require(dotsize in (8, 10), f"dotsize cannot be {dotsize!r}: use 8 or 10")
        _check_choice("charmap", charmap, *CHARMAPS)
        self.lcd = LCDConfig(config.size.rows, config.size.columns, dotsize)
        # The controller ignores the tall font on more than one row.
        config = config._replace(rom=CHARMAPS[charmap].rom, is_tall=dotsize == 10 and config.size.rows == 1)
        self.__screen = open_screen(config, is_lit=is_lit)
        self.__pen = Pen(self.__screen, config.size, CHARMAPS[charmap], breaks_lines=bool(auto_linebreaks))
        self.__shift_mode: Literal["cursor", "display"] = "cursor"
        self.__cursor_look: Literal["hide", "line", "blink"] = "hide"
        self.__is_display_on = True
        self.__is_lit = is_lit

    def close(self, clear: bool = False) -> None:
        """Lets go of the device. A later call takes it again."""
        if clear:
            self.clear()
        self.__screen.close()

    @property
    def auto_linebreaks(self) -> bool:
        """Whether text that reaches the end of a row goes on in the next."""
        return self.__pen.breaks_lines

    @auto_linebreaks.setter
    def auto_linebreaks(self, value: bool) -> None:
        self.__pen.breaks_lines = bool(value)

    @property
    def cursor_pos(self) -> tuple[int, int]:
        """The row and the column of the next character."""
        return self.__pen.position

    @cursor_pos.setter
    def cursor_pos(self, value: tuple[int, int]) -> None:
        if not hasattr(value, "__getitem__") or len(value) != 2:
            raise ValueError(f"cursor_pos cannot be {value!r}: give a row and a column")
        with self.__screen.changing():
            self.__pen.put_at(value[0], value[1])

    @property
    def text_align_mode(self) -> Literal["left", "right"]:
        """With "right", text runs from right to left."""
        return self.__pen.alignment

    @text_align_mode.setter
    def text_align_mode(self, value: Literal["left", "right"]) -> None:
        _check_choice("text_align_mode", value, "left", "right")
        self.__pen.alignment = value
        self.__set_entry_mode()

    @property
    def write_shift_mode(self) -> Literal["cursor", "display"]:
        """What moves when a character is written."""
        return self.__shift_mode

    @write_shift_mode.setter
    def write_shift_mode(self, value: Literal["cursor", "display"]) -> None:
        _check_choice("write_shift_mode", value, "cursor", "display")
        self.__shift_mode = value
        self.__set_entry_mode()

    @property
    def display_enabled(self) -> bool:
        return self.__is_display_on

    @display_enabled.setter
    def display_enabled(self, value: bool) -> None:
        self.__is_display_on = bool(value)
        self.__set_display_control()

    @property
    def cursor_mode(self) -> Literal["hide", "line", "blink"]:
        return self.__cursor_look

    @cursor_mode.setter
    def cursor_mode(self, value: Literal["hide", "line", "blink"]) -> None:
        _check_choice("cursor_mode", value, *_CURSOR_FLAGS)
        self.__cursor_look = value
        self.__set_display_control()

    @property
    def backlight_enabled(self) -> bool:
        self.__check_backlight()
        return bool(self.__is_lit)

    @backlight_enabled.setter
    def backlight_enabled(self, value: bool) -> None:
        self.__check_backlight()
        with self.__screen.changing():
            self.__is_lit = bool(value)
            self.__screen.set_light(self.__is_lit)

    def write_string(self, value: str) -> None:
        """Writes text at the cursor. A line feed moves down a row, and a carriage return to the row's start."""
        with self.__screen.changing():
            self.__pen.write_text("".join(value))

    def write(self, value: int) -> None:
        """Writes the character that has this code."""
        with self.__screen.changing():
            self.__pen.write_code(value & 0xFF)

    def cr(self) -> None:
        self.write_string("\r")

    def lf(self) -> None:
        self.write_string("\n")

    def crlf(self) -> None:
        self.write_string("\r\n")

    def clear(self) -> None:
        """Blanks the screen, and moves the cursor to the first cell. Text that follows at once shows no blank."""
        with self.__screen.changing():
            self.__pen.clear()

    def home(self) -> None:
        """Undoes a shift, and moves the cursor to the first cell."""
        with self.__screen.changing():
            self.__pen.home()

    def shift_display(self, amount: int) -> None:
        """Shifts all rows to the right, or to the left if the amount is negative."""
        instruction = hd44780.SHIFT | hd44780.WHOLE_DISPLAY | (hd44780.TO_THE_RIGHT if amount > 0 else 0)
        with self.__screen.changing():
            for _ in range(abs(amount)):
                self.__screen.instruct(instruction)

    def create_char(self, location: int, bitmap: Sequence[int]) -> None:
        """Loads a glyph of eight rows, which `chr(location)` then shows."""
        _require(0 <= location <= 7, f"there is no location {location}: they count from 0 to 7")
        _require(len(bitmap) == 8, f"a bitmap has 8 rows, not {len(bitmap)}")
        rows = [row & 0xFF for row in bitmap]
        with self.__screen.changing():
            self.__screen.instruct(hd44780.CGRAM_ADDRESS | location * len(rows))
            for row in rows:
                self.__screen.controller.write(row)
            self.__pen.restore_address()

    def command(self, value: int) -> None:
        """Sends an instruction to the controller."""
        with self.__screen.changing():
            self.__screen.instruct(value & 0xFF)

    def __check_backlight(self) -> None:
        if self.__is_lit is None:
            raise ValueError("the backlight cannot be switched: give CharLCD its pin_backlight")

    def __set_entry_mode(self) -> None:
        direction = hd44780.INCREMENT if self.__pen.alignment == "left" else 0
        self.command(hd44780.ENTRY_MODE | direction | (hd44780.SHIFT_ON_WRITE if self.__shift_mode == "display" else 0))

    def __set_display_control(self) -> None:
        display = hd44780.DISPLAY_ON if self.__is_display_on else 0
        self.command(hd44780.DISPLAY_CONTROL | display | _CURSOR_FLAGS[self.__cursor_look])


# RPLCD's properties are made of methods with these names. They are not documented, but programs call them.
for _name, _member in list(vars(BaseCharLCD).items()):
    if isinstance(_member, property):
        setattr(BaseCharLCD, f"_get_{_name}", _member.fget)
        setattr(BaseCharLCD, f"_set_{_name}", _member.fset)
