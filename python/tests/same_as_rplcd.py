"""Holds the stand-in's signatures and charmaps to RPLCD's. The Rust tests call this when RPLCD is installed."""

import inspect

import RPLCD.codecs
import RPLCD.gpio
import RPLCD.i2c

from lcdctl import rplcd
from lcdctl.rplcd._charmaps import CHARMAPS


def parameters(function):
    return [(parameter.name, parameter.default) for parameter in inspect.signature(function).parameters.values()]


def check_class(ours, theirs):
    for name, member in inspect.getmembers(theirs):
        if isinstance(member, property):
            assert getattr(ours, name).fset is not None, name
        elif name == "__init__" or not name.startswith("_"):
            assert parameters(getattr(ours, name)) == parameters(member), name


def check_charmap(name):
    charmap, codec = CHARMAPS[name], getattr(RPLCD.codecs, f"{name}Codec")()
    characters = "".join(chr(point) for point in range(0x20000) if chr(point) not in "\r\n")
    for text in [characters, "x\u0304x⁻¹⁻x"]:
        cells = [charmap.cell(character) for character in charmap.split(text)]
        # Where the stand-in draws a character, RPLCD leaves a blank.
        codes = [cell if isinstance(cell, int) else ord(" ") for cell in cells]
        expected = codec.encode(text)
        wrong = [character for character, ours, theirs in zip(text, codes, expected) if ours != theirs]
        assert codes == expected, f"{name}: {wrong[:9]}"


def check():
    check_class(rplcd.i2c.CharLCD, RPLCD.i2c.CharLCD)
    check_class(rplcd.gpio.CharLCD, RPLCD.gpio.CharLCD)
    for name in CHARMAPS:
        check_charmap(name)
