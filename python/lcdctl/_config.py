"""The config that a stand-in makes up from its constructor's arguments."""

from __future__ import annotations

import codecs
import json
import os
import re
from collections.abc import Mapping
from typing import NamedTuple

from ._controller import EIGHT_BITS, FUNCTION_SET, TALL_FONT, TWO_LINES, Size

_FILE_LIMIT = 1 << 20
_ROM_SETTING = re.compile(r"""^[^#\r\n]*?\brom["']?\s*=\s*["']([^"'\r\n]*)["']""", re.IGNORECASE | re.MULTILINE)

# Most programs leave the charmap at A02 though their panel has A00, and the two ROMs have this sign at different
# codes. A glyph is right on both.
_DEGREE_SIGN = {"°": [12, 18, 18, 12, 0, 0, 0, 0]}


class Config(NamedTuple):
    size: Size
    # The name of the section that says how the panel is connected, and its keys.
    bus: str
    wiring: Mapping[str, object]
    # The ROM to assume if the user has no config file.
    rom: str = "A00"
    is_tall: bool = False
    is_eight_bit: bool = False
    timing: object = "standard"

    def function(self) -> int:
        """The Function Set instruction that lcdctl sends for this config."""
        lines = TWO_LINES if self.size.rows > 1 else 0
        return FUNCTION_SET | lines | (TALL_FONT if self.is_tall else 0) | (EIGHT_BITS if self.is_eight_bit else 0)

    def text(self) -> str:
        """Has the ROM of the user's config file, because a call with another ROM starts from a blank screen."""
        users_rom = _users_rom()
        display = {
            "size": f"{self.size.columns}x{self.size.rows}",
            "rom": users_rom or self.rom,
            "font": "5x10" if self.is_tall else "5x8",
            "timing": self.timing,
        }
        characters = _DEGREE_SIGN if users_rom is None and self.rom == "A02" else {}
        sections = {"display": display, self.bus: self.wiring, "characters": characters}
        return "".join(f"{name} = {_toml(keys)}\n" for name, keys in sections.items())


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_toml(key)} = {_toml(item)}" for key, item in value.items() if item is not None)
        return "{" + ", ".join(pairs) + "}"
    return json.dumps(value, ensure_ascii=False, default=str)


def _users_rom() -> str | None:
    """The ROM in the config file that the command would use, or None if there is no such file."""
    folder = os.environ.get("XDG_CONFIG_HOME", "")
    if not os.path.isabs(folder):
        folder = os.path.expanduser("~/.config")
    named = os.environ.get("LCDCTL_CONFIG")
    for path in [named] if named else [f"{folder}/lcdctl/config.toml", "/etc/lcdctl/config.toml"]:
        try:
            with open(path, "rb") as file:
                data = file.read(_FILE_LIMIT)
        except OSError:
            continue
        is_utf_16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        setting = _ROM_SETTING.search(data.decode("utf-16" if is_utf_16 else "utf-8", "replace").replace("\r", "\n"))
        return setting[1] if setting else "A00"
    return None
