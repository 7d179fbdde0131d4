"""Which code RPLCD gives each character. The comparison with RPLCD checks every one."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from .._controller import Cell
from .._screen import cell_for

_SEQUENCES = re.compile("⁻¹|x\u0304|.", re.DOTALL)


class Charmap(NamedTuple):
    # This is lcdctl's name for the ROM.
    rom: str
    codes: Mapping[str, int]

    def split(self, text: str) -> list[str]:
        """The characters of a text, with each pair that has one code kept together."""
        characters: list[str] = []
        for sequence in _SEQUENCES.findall(text):
            characters += [sequence] if sequence in self.codes else sequence
        return characters

    def cell(self, character: str) -> Cell:
        return self.codes[character] if character in self.codes else cell_for(character)


def _charmap(rom: str, runs: Mapping[int, str], more: Mapping[str, int], lacks: str = "") -> Charmap:
    """Each run gives the characters from its code onwards."""
    codes = {chr(code): code for code in [*range(8), *range(0x20, 0x7F)] if chr(code) not in lacks}
    codes.update({"\N{NO-BREAK SPACE}": ord(" ")}, **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015", ord("-")))
    for first, characters in runs.items():
        codes.update(zip(characters, range(first, 0x100)))
    return Charmap(rom, {**codes, **more})


def _span(first: str, last: str) -> str:
    return "".join(map(chr, range(ord(first), ord(last) + 1)))


CHARMAPS = {
    "A00": _charmap(
        "A00",
        {
            0x5C: "¥",
            0x7E: "→←",
            0xA0: "\N{IDEOGRAPHIC SPACE}" + _span("｡", "ﾟ") + "αäβεμσρ",
            0xE8: "√",
            0xEB: "ˣ¢£ñö",
            0xF2: "ϴ∞ΩüΣπ",
            0xFA: "千万円÷",
            0xFF: "█",
        },
        {"゛": 0xDE, "゜": 0xDF, "°": 0xDF, "⁻¹": 0xE9, "¤": 0xEB, "Ⱡ": 0xED, "\N{OHM SIGN}": 0xF4, "∑": 0xF6}
        | {"x\u0304": 0xF8, "■": 0xFF},
        lacks="\\~",
    ),
    "A02": _charmap(
        "A02",
        {
            0x10: "▶◀“”⏫⏬●↲↑↓→←≤≥▲▼",
            0x7F: "⌂БДЖЗИЙЛПУЦЧШЩЪЫЭα♪ΓπΣσ♬τ🔔θΩδ∞♥ε∩‖¡¢£¤¥¦§ƒ©ª«ЮЯ®´ᴼ±²³",
            0xB5: "μ¶·ω" + _span("¹", "×") + "Φ" + _span("Ù", "ÿ"),
        },
        {"∑": 0x94, "\N{OHM SIGN}": 0x9A, "♡": 0x9D, "❤": 0x9D},
    ),
    "ST0B": _charmap(
        "european",
        {
            0x10: "±≡⎲⎳⎛⎝⎞⎠⎰⎱≈∫₌˷²³",
            0x60: "‘",
            0x7F: "⌂ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜñÑªº¿",
            0xA0: "áíóú¢£¥Яƒ¡ÃãÕõØø˙¨°`´½¼×÷≤≥«»≠√⁻",
            0xC0: "⌠⌡∞◸↲↑↓→←┌┐└┘●®©™†§¶ΓΔΘΛΞΠΣΥΦΨΩα",
            0xE0: "βγδεζηθικλμνξπρστυχψω▼▶◀𝐑↤𝐅⇥☐━🅂🄿",
        },
        {"◿": 0xD5, "ß": 0xE0},
    ),
}
