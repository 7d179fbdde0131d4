"""`Panel`: its batch, its frames, and the commands that wait for buttons."""

from __future__ import annotations

import os
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ._batch import Batch, Call
from ._commands import Commands
from ._errors import Error
from ._process import Process
from ._words import Path, Time, call, options, path, text

_Item = TypeVar("_Item")
_Panel = TypeVar("_Panel", bound="Panel")

_CANCELLED = 3
_TIMED_OUT = 4


class _Frame(threading.local):
    """The calls that a thread has made in its open frame."""

    calls: list[Call] | None = None


class _Output(Iterator[str]):
    """The lines of a command that runs beside the batch. Dropping them ends it."""

    def __init__(self, process: Process) -> None:
        self.process = process
        weakref.finalize(self, process.stop)

    def __next__(self) -> str:
        line = self.process.read_line()
        if line:
            return os.fsdecode(line).removesuffix("\n")
        if self.process.finish() not in (0, _CANCELLED, _TIMED_OUT):
            raise self.process.error()
        raise StopIteration

    def is_answered(self) -> bool:
        return self.process.finish() == 0


class Panel(Commands):
    """A character LCD. A call returns when the panel shows it, and a refusal raises `lcdctl.Error`.

    `config` names a config file other than the usual one. `sim` is True, or a size such as "20x4", for a simulated
    panel. `wait` is how long to wait for the device and for other calls. Any thread may use the panel.
    """

    def __init__(self, config: Path | None = None, *, sim: bool | str = False, wait: Time | None = None) -> None:
        self._options = options({"config": path(config), "sim": sim, "wait": wait})
        self._batch = Batch(self._options)
        self._frame = _Frame()
        self._listeners: weakref.WeakSet[Process] = weakref.WeakSet()
        self._is_closed = False
        # This changes nothing, and fails if lcdctl cannot start.
        self.page("list")

    def __enter__(self: _Panel) -> _Panel:  # noqa: PYI019, since Python 3.9 has no Self.
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._close(waits_for_notices=kind is None)

    def close(self) -> None:
        """Waits for this panel's notices and counted marquees, and stops its other marquees. The text stays."""
        self._close(waits_for_notices=True)

    @contextmanager
    def frame(self) -> Iterator[None]:
        """Holds back this thread's changes, and paints them as one at the end. An exception drops them all."""
        if self._frame.calls is not None:
            yield
            return
        calls: list[Call] = []
        self._frame.calls = calls
        try:
            yield
        finally:
            self._frame.calls = None
        if calls:
            self._check_open()
            self._batch.send(calls)

    def choose(
        self, items: Iterable[_Item], *, title: object = None, default: _Item | None = None, timeout: Time | None = None
    ) -> _Item | None:
        """Shows a menu, and returns the chosen item. None means cancelled, or a timeout with no `default`."""
        choices = list(items)
        labels = [str(item) for item in choices]
        # The label is all that comes back, so trailing blanks tell equal ones apart.
        for index in range(len(labels)):
            while labels[index] in labels[:index]:
                labels[index] += " "
        first = labels[choices.index(default)] if default is not None and default in choices else text(default)
        with self._listening(call("choose", labels, title=text(title), default=first, timeout=timeout)) as output:
            label = "\n".join(output)
            return choices[labels.index(label)] if output.is_answered() else None

    def adjust(
        self,
        min: float,
        max: float,
        *,
        step: float | None = None,
        default: float | None = None,
        title: object = None,
        unit: object = None,
        live: Callable[[float], object] | None = None,
        timeout: Time | None = None,
    ) -> float | None:
        """Lets the user set a number, and returns it. None means cancelled or timed out.

        `live` is called with each new value. The number is an `int` if the step has no decimals.
        """
        limits = {"min": min, "max": max, "step": step, "default": default}
        words = call("adjust", title=text(title), unit=text(unit), live=bool(live), timeout=timeout, **limits)
        value = min if default is None else default
        with self._listening(words) as output:
            for line in output:
                value = float(line) if "." in line else int(line)
                if live:
                    live(value)
            return value if output.is_answered() else None

    def keys(
        self, *, count: int | None = None, long: Time | None = None, repeat: bool = False, timeout: Time | None = None
    ) -> Iterator[str]:
        """Gives the name of each key that is pressed from now on, until the timeout or until it is dropped."""
        return self._listen(call("keys", count=count, long=long, repeat=repeat, timeout=timeout))

    def _change(self, words: Call) -> None:
        if self._frame.calls is None:
            self._ask(words)
        else:
            self._frame.calls.append(words)

    def _ask(self, words: Call) -> list[str]:
        self._check_open()
        return self._batch.send([words]).split("\n")[:-1]

    def _listen(self, words: Call) -> _Output:
        self._check_open()
        process = Process([*self._options, *words])
        self._listeners.add(process)
        return _Output(process)

    @contextmanager
    def _listening(self, words: Call) -> Iterator[_Output]:
        output = self._listen(words)
        try:
            yield output
        finally:
            output.process.stop()

    def _check_open(self) -> None:
        if self._is_closed:
            raise Error("the panel is closed")

    def _close(self, *, waits_for_notices: bool) -> None:
        self._is_closed = True
        for process in list(self._listeners):
            process.stop()
        self._batch.close(waits_for_notices=waits_for_notices)
