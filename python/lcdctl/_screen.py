"""The panel behind a stand-in, and when a program's changes are sent to it."""

from __future__ import annotations

import atexit
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from . import _batch
from ._batch import Batch, Call
from ._config import Config
from ._controller import (
    CLEAR,
    DISPLAY_CONTROL,
    DISPLAY_ON,
    ENTRY_MODE,
    INCREMENT,
    SPACE,
    Cell,
    Controller,
)
from ._errors import Error, Stopped

# After a clear, the old screen stays until the program has made no call for this long, or at most for the longest.
_PAUSE_WHILE_BLANK = 0.05
_PAUSE_AFTER_TEXT = 0.02
_LONGEST_HOLD = 0.2

# A loop that writes the same text with no sleep relies on the bus to slow it down, and here that text costs no time.
_REST_FOR_A_REPEATED_CELL = 0.0002

# Objects for the same wiring share a screen, as they would share the hardware.
_screens: dict[str, Screen] = {}


def cell_for(character: str) -> Cell:
    """A character that has no code is drawn, unless there is nothing to draw."""
    return character if character.isprintable() else SPACE


def open_screen(config: Config, *, is_lit: bool | None) -> Screen:
    """Starts as a library does, with a blank screen. Fails at once if there is no such panel."""
    wiring, text = repr(config.wiring), config.text()
    screen = _screens.get(wiring)
    if screen is not None and screen.config_text != text:
        # What goes wrong with the old screen is no reason to refuse the new one.
        with suppress(Error):
            screen.close()
    if screen is None or screen.config_text != text:
        screen = Screen(config, text)
    screen.connect()
    _screens[wiring] = screen
    with screen.changing():
        for instruction in (config.function(), DISPLAY_CONTROL | DISPLAY_ON, CLEAR, ENTRY_MODE | INCREMENT):
            screen.instruct(instruction)
        if is_lit is not None:
            screen.set_light(is_lit)
    return screen


class Screen:
    """Shows each change before the call that made it returns, except that it holds a clear back for the text."""

    def __init__(self, config: Config, config_text: str) -> None:
        self.config_text = config_text
        self.controller = Controller(config.size, config.function())
        self._batch = Batch(config=config_text)
        self._light: Call | None = None
        self._cleared_at = 0.0
        self._due_at = 0.0
        self.forget_threads()

    def forget_threads(self) -> None:
        # A signal handler that writes has to get in while the code that it interrupted holds the lock.
        self._lock = threading.RLock()
        self._has_timer = False

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Goes around each call of a stand-in, so that threads take turns and the call is painted as one."""
        with self._lock:
            try:
                yield
            finally:
                self._paint_or_hold()

    def connect(self) -> None:
        with self._lock:
            self._send([["page", "list"]])

    def instruct(self, byte: int) -> None:
        if byte == CLEAR:
            # What stands just before a clear is a finished screen, and so it is shown.
            if self.controller.has_new_text():
                self.paint()
            if not self.controller.is_cleared:
                self._cleared_at = time.monotonic()
        self.controller.instruct(byte)

    def set_light(self, is_lit: bool) -> None:
        self._light = ["backlight", "on" if is_lit else "off"]

    def paint(self) -> None:
        with self._lock:
            repeats = self.controller.count_repeats()
            calls = self.controller.take_calls()
            if self._light is not None:
                calls.append(self._light)
                self._light = None
            if calls:
                self._send(calls)
            if repeats:
                time.sleep(repeats * _REST_FOR_A_REPEATED_CELL)

    def close(self) -> None:
        """Lets go of the device. A later change takes it again."""
        with self._lock:
            self.paint()
            self._batch.close()

    def _send(self, calls: list[Call]) -> None:
        try:
            self._batch.send(calls)
        except Error as error:
            self._batch.close(waits_for_notices=False)
            self.controller.start_over()
            # When a service stops, lcdctl gets the signal too, and the program may still have last words to write.
            if not isinstance(error, Stopped):
                raise
            self._batch.send([*calls, *self.controller.take_calls()])

    def _paint_or_hold(self) -> None:
        if self.controller.is_filling_up() and not _batch.is_exiting():
            pause = _PAUSE_AFTER_TEXT if self.controller.has_new_text() else _PAUSE_WHILE_BLANK
            self._due_at = min(time.monotonic() + pause, self._cleared_at + _LONGEST_HOLD)
            if self._has_timer or self._start_timer():
                return
        self.paint()

    def _start_timer(self) -> bool:
        # Some versions of Python start no thread once the main one has ended.
        with suppress(RuntimeError):
            # It is no daemon, so that a process of `multiprocessing`, which skips `atexit`, waits for it.
            threading.Thread(target=self._paint_when_due, name="lcdctl clear", daemon=False).start()
            self._has_timer = True
        return self._has_timer

    def _paint_when_due(self) -> None:
        while True:
            with self._lock:
                time_left = self._due_at - time.monotonic()
                if time_left <= 0 or not self.controller.is_cleared:
                    self._has_timer = False
                    self.paint_held()
                    return
            time.sleep(min(time_left, _PAUSE_AFTER_TEXT))

    def paint_held(self) -> None:
        """Nobody is there to catch an error. If its cause lasts, the program's next call raises it."""
        with suppress(Error):
            if self.controller.is_cleared:
                self.paint()


@atexit.register
def _paint_all() -> None:
    for screen in list(_screens.values()):
        screen.paint_held()


def _forget_threads() -> None:
    for screen in _screens.values():
        screen.forget_threads()
        # The parent paints what it was holding back.
        screen.controller.take_calls()


os.register_at_fork(after_in_child=_forget_threads)
