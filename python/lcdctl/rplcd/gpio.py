"""Stands in for `RPLCD.gpio`, with no GPIO library."""

from __future__ import annotations

from collections.abc import Sequence

from .._config import Config
from .._controller import Size
from .lcd import BaseCharLCD

# RPi.GPIO has the same values, so its names work too.
BOARD = 10
BCM = 11

# RPLCD's mode for slow panels waits 1 ms after each byte.
_COMPAT_TIMING = {"instruction_us": 1000, "clear_us": 4100}


class CharLCD(BaseCharLCD):
    """A panel on a Pi's header. `BOARD` numbers the pins by their place, and `BCM` by their GPIO line."""

    def __init__(
        self,
        numbering_mode: int | None = None,
        pin_rs: int | None = None,
        pin_rw: int | None = None,
        pin_e: int | None = None,
        pins_data: Sequence[int] | None = None,
        pin_backlight: int | None = None,
        backlight_mode: str = "active_low",
        backlight_enabled: bool = True,
        cols: int = 20,
        rows: int = 4,
        dotsize: int = 8,
        charmap: str = "A02",
        auto_linebreaks: bool = True,
        compat_mode: bool = False,
    ) -> None:
        if numbering_mode not in (BOARD, BCM):
            raise ValueError(f"numbering_mode cannot be {numbering_mode!r}: use BOARD or BCM")
        if pin_rs is None or pin_e is None:
            raise ValueError("the panel needs both pin_rs and pin_e")
        if pins_data is None or len(pins_data) not in (4, 8):
            raise ValueError("pins_data needs four pins, DB4 to DB7, or eight, DB0 to DB7")
        self.numbering_mode = numbering_mode
        self.backlight_mode = backlight_mode
        self.compat_mode = compat_mode

        def line(pin: int | None) -> object:
            return f"pin{pin}" if numbering_mode == BOARD and pin is not None else pin

        wiring = {"rs": line(pin_rs), "rw": line(pin_rw), "e": line(pin_e), "data": [line(pin) for pin in pins_data]}
        if pin_backlight is not None:
            wiring["backlight"] = line(pin_backlight)
            wiring["backlight_active"] = "low" if backlight_mode == "active_low" else "high"
        timing = _COMPAT_TIMING if compat_mode else "standard"
        super().__init__(
            Config(Size(cols, rows), "gpio", wiring, is_eight_bit=len(pins_data) == 8, timing=timing),
            dotsize=dotsize,
            charmap=charmap,
            auto_linebreaks=auto_linebreaks,
            is_lit=bool(backlight_enabled) if pin_backlight is not None else None,
        )
