"""Speaking to `lcdctl batch --json`: a line for each call, and a reply to each line."""

from __future__ import annotations

import atexit
import json
import os
import re
import signal
import subprocess
import threading
from collections.abc import Sequence
from contextlib import suppress
from queue import SimpleQueue
from typing import NamedTuple

from . import _process
from ._errors import Error
from ._process import Process

# The words of one command.
Call = Sequence[str]

_connections: set[_Connection] = set()
_is_exiting = False


def is_exiting() -> bool:
    """Whether Python has got so far in ending that no thread can be relied on."""
    return _is_exiting


def _encode(calls: Sequence[Call]) -> list[bytes]:
    lines = [json.dumps(call, ensure_ascii=False) for call in calls]
    if len(lines) > 1:
        lines = ["begin", *lines, "end"]
    return [line.encode(errors="replace") + b"\n" for line in lines]


def _output_of(replies: Sequence[bytes]) -> str:
    """All that the calls printed. The first refusal among them is raised."""
    output = ""
    for line in replies:
        reply = json.loads(line)
        if not reply["ok"]:
            raise Error(re.sub(r"^line \d+: ", "", reply["error"]))
        output += reply["output"]
    return output


class _Request(NamedTuple):
    lines: list[bytes]
    answer: SimpleQueue[list[bytes] | Error]


class _Connection:
    """One batch, and the thread that speaks to it.

    Python runs signal handlers in the main thread, between any two steps. On a thread of its own, an exchange
    cannot be cut short by Ctrl-C, or entered a second time by a handler that prints.
    """

    def __init__(self, process: Process) -> None:
        self.process = process
        self._requests: SimpleQueue[_Request | None] = SimpleQueue()
        self._is_closed = False
        self._has_ended_early = False
        self._thread = threading.Thread(target=self._serve, name="lcdctl batch", daemon=True)
        _connections.add(self)
        self._thread.start()

    def exchange(self, lines: list[bytes]) -> list[bytes]:
        request = _Request(lines, SimpleQueue())
        self._requests.put(request)
        answer = Error("the panel is closed") if self._is_closed else request.answer.get()
        if isinstance(answer, Error):
            raise answer
        return answer

    def end_input(self) -> None:
        self._requests.put(None)

    def close(self, *, waits_for_notices: bool) -> None:
        self.end_input()
        try:
            if waits_for_notices:
                self._thread.join()
        finally:
            self.process.interrupt()
            self._thread.join()
        # Exit code 2 only tells of refusals, which have all been raised.
        if waits_for_notices and not self._has_ended_early and self.process.finish() not in (0, 2):
            raise self.process.error()

    def _serve(self) -> None:
        # The program may have chosen to die of this signal, which a write to a dead batch would send.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])
        for request in iter(self._requests.get, None):
            request.answer.put(self._replies_to(request.lines))
        self._is_closed = True
        while not self._requests.empty():
            late = self._requests.get()
            if late is not None:
                late.answer.put(Error("the panel is closed"))
        self.process.finish()
        _connections.discard(self)

    def _replies_to(self, lines: list[bytes]) -> list[bytes] | Error:
        if not self._has_ended_early:
            with suppress(BrokenPipeError):
                self.process.write(b"".join(lines))
                replies = [self.process.read_line() for _ in lines]
                if replies[-1].endswith(b"\n"):
                    return replies
        self._has_ended_early = True
        return self.process.error()


class Batch:
    """Sends calls to one `lcdctl batch`, from any thread. That starts with the first call."""

    def __init__(self, options: Sequence[str] = (), *, config: str | None = None) -> None:
        self._words = [*options, "batch", "--json"]
        self._config = config
        self._connection: _Connection | None = None

    def send(self, calls: Sequence[Call]) -> str:
        """Paints the calls as one frame, and returns their output once the panel shows it."""
        lines = _encode(calls)
        if _is_exiting:
            return _output_of(self._run_once(lines))
        connection = self._own_connection()
        if connection is None:
            connection = self._connection = _Connection(Process(self._words, config=self._config, is_batch=True))
        return _output_of(connection.exchange(lines))

    def close(self, *, waits_for_notices: bool = True) -> None:
        """Ends the batch. A later call starts another."""
        connection, self._connection = self._own_connection(), None
        if connection is not None and not _is_exiting:
            connection.close(waits_for_notices=waits_for_notices)

    def __del__(self) -> None:
        # This may run on any thread, so it must not wait.
        if self._connection is not None:
            self._connection.end_input()

    def _own_connection(self) -> _Connection | None:
        connection = self._connection
        return connection if connection is not None and connection.process.is_ours else None

    def _run_once(self, lines: list[bytes]) -> list[bytes]:
        """Serves a late `atexit` function or a `__del__`, with no thread."""
        child = _process.start(self._words, self._config, stdin=subprocess.PIPE, stderr=subprocess.PIPE)
        output, messages = child.communicate(b"".join(lines))
        replies = output.splitlines()
        if len(replies) < len(lines):
            raise _process.explain(child.returncode, messages.decode(errors="replace").splitlines())
        return replies


@atexit.register
def _close_all() -> None:
    global _is_exiting
    _is_exiting = True
    try:
        for connection in list(_connections):
            with suppress(Error):
                connection.close(waits_for_notices=not _process.has_failed())
    finally:
        _process.stop_all()


os.register_at_fork(after_in_child=_connections.clear)
