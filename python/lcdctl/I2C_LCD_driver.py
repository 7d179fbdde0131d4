"""Stands in for the file I2C_LCD_driver.py that tutorials paste: `from lcdctl import I2C_LCD_driver`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from . import _controller as hd44780
from ._config import Config
from ._controller import Size
from ._screen import cell_for, open_screen

ADDRESS = 0x27
I2CBUS = 1

# Programs build their own instructions for `lcd_write` from these.
LCD_CLEARDISPLAY, LCD_RETURNHOME = hd44780.CLEAR, hd44780.HOME
LCD_ENTRYMODESET, LCD_ENTRYLEFT, LCD_ENTRYSHIFTINCREMENT = hd44780.ENTRY_MODE, hd44780.INCREMENT, hd44780.SHIFT_ON_WRITE
LCD_DISPLAYCONTROL, LCD_DISPLAYON = hd44780.DISPLAY_CONTROL, hd44780.DISPLAY_ON
LCD_CURSORON, LCD_BLINKON = hd44780.CURSOR_LINE, hd44780.CURSOR_BLINK
LCD_CURSORSHIFT, LCD_DISPLAYMOVE, LCD_MOVERIGHT = hd44780.SHIFT, hd44780.WHOLE_DISPLAY, hd44780.TO_THE_RIGHT
LCD_FUNCTIONSET, LCD_8BITMODE = hd44780.FUNCTION_SET, hd44780.EIGHT_BITS
LCD_2LINE, LCD_5x10DOTS = hd44780.TWO_LINES, hd44780.TALL_FONT
LCD_SETCGRAMADDR, LCD_SETDDRAMADDR = hd44780.CGRAM_ADDRESS, hd44780.DDRAM_ADDRESS
LCD_ENTRYRIGHT = LCD_ENTRYSHIFTDECREMENT = LCD_DISPLAYOFF = LCD_CURSOROFF = LCD_BLINKOFF = 0
LCD_CURSORMOVE = LCD_MOVELEFT = LCD_4BITMODE = LCD_1LINE = LCD_5x8DOTS = 0
# The `mode` that sends data rather than an instruction.
Rs = 1
LCD_BACKLIGHT, LCD_NOBACKLIGHT = 0x08, 0x00


class _Expander:
    """Some programs switch the light by writing to the backpack's port themselves."""

    def __init__(self, panel: lcd) -> None:
        self._panel = panel

    def write_cmd(self, cmd: int) -> None:
        self._panel.backlight(bool(cmd & LCD_BACKLIGHT))


class lcd:
    """A panel on a PCF8574 backpack. `address` and `bus` default to this module's `ADDRESS` and `I2CBUS`."""

    def __init__(self, address: int | None = None, bus: int | None = None, cols: int = 20, rows: int = 4) -> None:
        wiring = {"bus": I2CBUS if bus is None else bus, "address": ADDRESS if address is None else address}
        # On a panel with fewer rows, lines 3 and 4 lie beyond the edge, where they would be on a 20x4.
        self.__lines = Size(cols if rows > 2 else max(cols, 20), 4)
        self.__screen = open_screen(Config(Size(cols, rows), "i2c", wiring), is_lit=True)
        self.__is_lit = True
        self.lcd_device = _Expander(self)

    def lcd_display_string(self, string: Iterable[str], line: int = 1, pos: int = 0) -> None:
        """Lines count from 1, and positions from 0. `chr(0)` to `chr(255)` are the panel's own codes."""
        if line not in (1, 2, 3, 4):
            raise ValueError(f"there is no line {line!r}: lines count from 1 to 4")
        with self.__writing():
            self.__screen.instruct((LCD_SETDDRAMADDR + self.__lines.row_start(line - 1) + pos) & 0xFF)
            for character in string:
                self.__screen.controller.write(ord(character) if ord(character) <= 0xFF else cell_for(character))

    # Some copies of the file have this name for it.
    lcd_display_string_pos = lcd_display_string

    def lcd_clear(self) -> None:
        self.lcd_write(LCD_CLEARDISPLAY)

    def backlight(self, state: int) -> None:
        """1 is on, and 0 is off. As with the pasted file, the next write turns it on again."""
        if state in (0, 1):
            with self.__screen.changing():
                self.__is_lit = bool(state)
                self.__screen.set_light(self.__is_lit)

    def lcd_load_custom_chars(self, fontdata: Iterable[Iterable[int]]) -> None:
        """Loads glyphs of eight rows each, from slot 0."""
        with self.__writing():
            self.__screen.instruct(LCD_SETCGRAMADDR)
            for glyph in fontdata:
                for row in glyph:
                    self.__screen.controller.write(row & 0xFF)

    def lcd_write(self, cmd: int, mode: int = 0) -> None:
        """Sends an instruction, or data if `mode` is `Rs`."""
        with self.__writing():
            if mode & Rs:
                self.__screen.controller.write(cmd & 0xFF)
            else:
                self.__screen.instruct(cmd & 0xFF)

    def lcd_write_char(self, charvalue: int, mode: int = Rs) -> None:
        self.lcd_write(charvalue, mode)

    @contextmanager
    def __writing(self) -> Iterator[None]:
        with self.__screen.changing():
            if not self.__is_lit:
                self.__is_lit = True
                self.__screen.set_light(True)
            yield
