"""Stands in for `RPLCD.i2c`."""

from __future__ import annotations

from collections.abc import Mapping

from .._config import Config
from .._controller import Size
from .lcd import BaseCharLCD

# An MCP23017 is wired as Adafruit's MCP23008 backpack is, on either of its banks.
_FIRST_PIN_OF_BANK = {"A": 0, "B": 8}


class CharLCD(BaseCharLCD):
    """A panel on a PCF8574, MCP23008 or MCP23017. The last needs `expander_params={"gpio_bank": "A"}`, or "B"."""

    def __init__(
        self,
        i2c_expander: str,
        address: int,
        expander_params: Mapping[str, str] | None = None,
        port: int | str = 1,
        cols: int = 20,
        rows: int = 4,
        dotsize: int = 8,
        charmap: str = "A02",
        auto_linebreaks: bool = True,
        backlight_enabled: bool = True,
    ) -> None:
        wiring = {"bus": port, "address": address, **_board(i2c_expander, expander_params or {})}
        super().__init__(
            Config(Size(cols, rows), "i2c", wiring),
            dotsize=dotsize,
            charmap=charmap,
            auto_linebreaks=auto_linebreaks,
            is_lit=bool(backlight_enabled),
        )


def _board(expander: str, parameters: Mapping[str, str]) -> dict[str, object]:
    if expander == "PCF8574":
        return {}
    if expander == "MCP23008":
        return {"board": "adafruit-backpack"}
    if expander != "MCP23017":
        raise NotImplementedError(f"i2c_expander cannot be {expander!r}: use 'PCF8574', 'MCP23008' or 'MCP23017'")
    first = _FIRST_PIN_OF_BANK.get(parameters.get("gpio_bank", ""))
    if first is None:
        raise ValueError("an MCP23017 needs expander_params={'gpio_bank': 'A'}, or 'B'")
    rs, e, *data, backlight = range(first + 1, first + 8)
    return {"chip": "mcp23017", "pins": {"rs": rs, "e": e, "data": data, "backlight": backlight}}
