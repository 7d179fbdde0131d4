"""Stands in for RPLCD 1.4: `from lcdctl.rplcd.i2c import CharLCD`, or `lcdctl.rplcd.gpio`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from . import gpio, i2c
from .gpio import BCM, BOARD, CharLCD
from .lcd import BaseCharLCD

__all__ = ["BCM", "BOARD", "CharLCD", "cleared", "cursor", "gpio", "i2c"]


@contextmanager
def cursor(lcd: BaseCharLCD, row: int, col: int) -> Iterator[None]:
    """Moves the cursor at the start of a `with` block."""
    lcd.cursor_pos = (row, col)
    yield


@contextmanager
def cleared(lcd: BaseCharLCD) -> Iterator[None]:
    """Clears the screen at the start of a `with` block."""
    lcd.clear()
    yield
