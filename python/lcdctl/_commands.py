"""The commands that a batch takes, as methods. `lcdctl COMMAND --help` describes each keyword."""

from __future__ import annotations

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, Literal, overload

from ._batch import Call
from ._words import Path, Time, call, path, switch, text

Align = Literal["left", "center", "right"]


class Commands(ABC):
    """Rows and columns count from 1. `seconds` makes a notice, as `--for` does."""

    @abstractmethod
    def _change(self, words: Call) -> None:
        """Sends a call that changes the panel."""

    @abstractmethod
    def _ask(self, words: Call) -> list[str]:
        """Sends a call, and returns the lines of its output."""

    # The keywords are laid out by hand, since a line for each would hide the methods.
    # fmt: off

    def print(
        self, *lines: object, row: int | None = None, col: int | None = None, width: int | None = None,
        align: Align | None = None, wrap: bool = False, squeeze: bool = False, escapes: bool = False,
        strict: bool = False, page: str | None = None, expire: Time | None = None, seconds: Time | None = None,
    ) -> None:
        """Puts each argument on a row. With no `row`, `col` or `width`, it replaces the whole screen."""
        self._change(call(
            "print", lines or [""], row=row, col=col, width=width, align=align, wrap=wrap, squeeze=squeeze,
            escapes=escapes, strict=strict, page=page, expire=expire, seconds=seconds,
        ))

    def scroll(
        self, *words: object, row: int | None = None, col: int | None = None, width: int | None = None,
        label: object = None, speed: float | None = None, pause: Time | None = None, count: int | None = None,
        bounce: bool = False, hardware: bool = False, escapes: bool = False, page: str | None = None,
        expire: Time | None = None, seconds: Time | None = None,
    ) -> None:
        """Starts a marquee, and returns at once. The same call again leaves it undisturbed."""
        self._change(call(
            "scroll", words or [""], row=row, col=col, width=width, label=text(label), speed=speed, pause=pause,
            count=count, bounce=bounce, hardware=hardware, escapes=escapes, page=page, expire=expire, seconds=seconds,
        ))

    def bar(
        self, percent: float | str, *, row: int | None = None, col: int | None = None, width: int | None = None,
        label: object = None, page: str | None = None, expire: Time | None = None, seconds: Time | None = None,
    ) -> None:
        """Draws a bar from 0 to 100."""
        self._change(call(
            "bar", [percent], row=row, col=col, width=width, label=text(label), page=page, expire=expire,
            seconds=seconds,
        ))

    def big(
        self, digits: object, *, row: int | None = None, rows: int | None = None, col: int | None = None,
        width: int | None = None, align: Align | None = None, strict: bool = False, page: str | None = None,
        expire: Time | None = None, seconds: Time | None = None,
    ) -> None:
        """Shows digits two or four rows tall."""
        self._change(call(
            "big", [digits], row=row, rows=rows, col=col, width=width, align=align, strict=strict, page=page,
            expire=expire, seconds=seconds,
        ))

    # fmt: on

    def clear(self, *, row: int | None = None, page: str | None = None, expire: Time | None = None) -> None:
        """Blanks the screen and ends its notices, or blanks one row or a page."""
        self._change(call("clear", row=row, page=page, expire=expire))

    @overload
    def page(self, action: Literal["list"]) -> list[str]: ...
    @overload
    def page(self, action: Literal["show", "next", "prev", "remove"], *names: str) -> None: ...
    def page(self, action: str, *names: str) -> list[str] | None:
        """`page("show", "net")` is `lcdctl page show net`, and `page("list")` returns the names."""
        return self._act(action, call(f"page {action}", names))

    @overload
    def glyph(self, action: Literal["set"], slot: int, /, *rows: int | Iterable[int]) -> None: ...
    @overload
    def glyph(
        self, action: Literal["load"], file: Path, /, *, slot: int | None = None, only: Iterable[object] | None = None
    ) -> None: ...
    @overload
    def glyph(self, action: Literal["unload"], slot: int = ..., /) -> None: ...
    @overload
    def glyph(self, action: Literal["list"], file: Path = ..., /, *, built_in: bool = False) -> list[str]: ...
    def glyph(
        self,
        action: str,
        /,
        *arguments: Any,
        slot: int | None = None,
        only: Iterable[object] | None = None,
        built_in: bool = False,
    ) -> list[str] | None:
        """Pins or frees your own glyphs: `glyph("set", 0, rows)`, `glyph("load", file)` or `glyph("unload")`."""
        words: list[object] = []
        for argument in arguments:
            if action in ("load", "list"):
                words.append(path(argument))
            elif isinstance(argument, Iterable) and not isinstance(argument, str):
                words.extend(argument)
            else:
                words.append(argument)
        names = only if only is None or isinstance(only, str) else ",".join(map(str, only))
        return self._act(action, call(f"glyph {action}", words, slot=slot, only=names, **{"built-in": built_in}))

    def backlight(self, state: bool | float | str) -> None:
        """Takes True or False, a level from 0 to 100, or a colour such as "red" or "#ff8000"."""
        self._change(call("backlight", [switch(state)]))

    def contrast(self, level: float | str) -> None:
        """Sets the contrast of an ST7032, from 0 to 100."""
        self._change(call("contrast", [level]))

    def display(self, state: bool | Literal["on", "off"]) -> None:
        """Turns the display on or off, and keeps its text."""
        self._change(call("display", [switch(state)]))

    def cursor(
        self, look: Literal["off", "line", "block", "both"], *, row: int | None = None, col: int | None = None
    ) -> None:
        """Chooses the cursor's look, and moves it."""
        self._change(call("cursor", [look], row=row, col=col))

    def shift(self, towards: Literal["left", "right"], cells: int = 1) -> None:
        """Shifts all rows sideways, until text is next written."""
        self._change(call("shift", [towards, cells]))

    def home(self) -> None:
        """Undoes a shift, and moves the cursor to the first cell."""
        self._change(call("home"))

    def raw(self, *tokens: str) -> None:
        """Sends instructions such as "i:0C" and data such as "d:41"."""
        self._change(call("raw", tokens))

    def init(self) -> None:
        """Initialises the panel, and forgets everything."""
        self._change(call("init"))

    @overload
    def show(self, *, page: str | None = None, format: Literal["text"] = "text") -> list[str]: ...
    @overload
    def show(self, *, page: str | None = None, format: Literal["json"]) -> dict[str, Any]: ...
    @overload
    def show(self, *, page: str | None = None, png: Path) -> None: ...
    def show(self, *, page: str | None = None, format: str | None = None, png: Path | None = None) -> object:
        """Returns the rows that the panel shows, from memory. With `png` it writes a picture instead."""
        lines = self._ask(call("show", page=page, format=format, png=path(png)))
        if png is not None:
            return None
        return json.loads(lines[0]) if format == "json" else lines

    @overload
    def read(self, *, format: Literal["text", "hex"] = "text", cgram: bool = False) -> list[str]: ...
    @overload
    def read(self, *, format: Literal["json"]) -> dict[str, Any]: ...
    def read(self, *, format: str | None = None, cgram: bool = False) -> object:
        """Returns the rows in the panel's own memory. The config has to allow reading."""
        lines = self._ask(call("read", format=format, cgram=cgram))
        return json.loads(lines[0]) if format == "json" else lines

    def _act(self, action: str, words: Call) -> list[str] | None:
        if action == "list":
            return self._ask(words)
        self._change(words)
        return None
