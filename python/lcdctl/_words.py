"""From Python's values to the words of a command."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any, Union

# A number of seconds, a `timedelta`, or a text such as "250ms".
Time = Union[float, timedelta, str]
Path = Union[str, "os.PathLike[str]"]


def options(values: Mapping[str, Any]) -> list[str]:
    """None and False leave an option out, and True gives it as a switch."""
    words = []
    for name, value in values.items():
        if value is True:
            words.append(f"--{name}")
        elif value is not None and value is not False:
            # With the equals sign, a value that starts with a dash cannot be taken for an option.
            words.append(f"--{name}={value.total_seconds() if isinstance(value, timedelta) else value}")
    return words


def call(command: str, arguments: Iterable[object] = (), /, **keywords: object) -> list[str]:
    """`seconds` stands for `--for`, since `for` cannot be a keyword in Python."""
    keywords["for"] = keywords.pop("seconds", None)
    return [*command.split(), *options(keywords), "--", *map(str, arguments)]


def text(value: object) -> str | None:
    """For an option that takes text, which may be `True` or `False` like any other."""
    return None if value is None else str(value)


def path(value: Path | None) -> str | None:
    """The program may have changed its folder since lcdctl started, so a path is made absolute."""
    return None if value is None else os.path.abspath(value)


def switch(state: object) -> object:
    return ("on" if state else "off") if isinstance(state, bool) else state
