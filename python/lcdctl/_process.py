"""Finding the `lcdctl` command, running it, and explaining how it ended."""

from __future__ import annotations

import io
import logging
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import takewhile
from typing import Any

from ._errors import DeviceError, Error, Stopped

_WARNING = "lcdctl: warning: "
# A made-up config has no name or line that would mean anything to the user.
_PREFIX = re.compile(r"^lcdctl: (/proc/self/fd/\d+(:\d+)?: )?")

_running: set[Process] = set()


def find_command() -> str:
    """Prefers the command that was installed with this package, since its folder need not be on the PATH."""
    site = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    if os.path.basename(site) in ("site-packages", "dist-packages"):
        own_folder = os.path.normpath(os.path.join(site, "../../../bin"))
    else:
        # This is where `pip install --target` puts it.
        own_folder = os.path.join(site, "bin")
    command = shutil.which("lcdctl", path=own_folder) or shutil.which("lcdctl")
    if command is None:
        raise Error(
            f"the lcdctl command is neither in {own_folder} nor on the PATH\n"
            "hint: install the package with pip, which installs the command too"
        )
    return command


@contextmanager
def _config_pipe(config: str | None) -> Iterator[list[int]]:
    """A pipe carries a made-up config, so that no file can be left behind."""
    if config is None:
        yield []
        return
    reading, writing = os.pipe()
    try:
        # A `__del__` may come here as Python ends, when the built-in `open` is gone.
        os.write(writing, config.encode(errors="replace"))
        os.close(writing)
        yield [reading]
    finally:
        os.close(reading)


def start(words: Sequence[str], config: str | None, **settings: Any) -> subprocess.Popen[bytes]:
    """Starts lcdctl. `config` is the text of a config, and `settings` are those of `Popen`."""
    command = find_command()
    with _config_pipe(config) as descriptors:
        options = [f"--config=/proc/self/fd/{descriptor}" for descriptor in descriptors]
        try:
            return subprocess.Popen(
                [command, *options, *words], bufsize=0, stdout=subprocess.PIPE, pass_fds=descriptors, **settings
            )
        except (OSError, ValueError) as error:
            raise Error(f"cannot run {command}: {error}") from error


def _is_simulated(words: Sequence[str]) -> bool:
    options = takewhile(lambda word: word.startswith("--"), words)
    return os.environ.get("LCDCTL_SIM", "") not in ("", "0") or any(word.startswith("--sim") for word in options)


def explain(code: int, messages: Iterable[str]) -> Error:
    """The exception for an lcdctl that ended with this exit code, and wrote these lines on stderr."""
    said = "\n".join(_PREFIX.sub("", line) for line in messages if not line.startswith(_WARNING)).strip()
    if code < 0:
        return Error(f"lcdctl was killed by signal {-code} ({signal.strsignal(-code)})\n{said}".strip())
    if code == 0:
        return Stopped("lcdctl has ended: it got a signal, or another call came with another size, font or ROM")
    kind = DeviceError if code == 1 else Error
    return kind(said or f"lcdctl ended with exit code {code}")


class Process:
    """A running lcdctl. Its warnings go to the logger `lcdctl`."""

    def __init__(self, words: Sequence[str], *, config: str | None = None, is_batch: bool = False) -> None:
        # The simulator is drawn on stderr and takes its keys from there, if that is a terminal.
        uses_terminal = _is_simulated(words) and os.isatty(2)
        self._child = start(
            words,
            config,
            stdin=subprocess.PIPE if is_batch else subprocess.DEVNULL,
            stderr=None if uses_terminal else subprocess.PIPE,
            # Ctrl-C must not reach a batch, or the program could not write its last words.
            start_new_session=is_batch,
        )
        self._parent = os.getpid()
        self._messages: deque[str] = deque(maxlen=20)
        if uses_terminal:
            self._messages.append("lcdctl has failed, and has said why on the terminal")
        self._listener = threading.Thread(target=self._listen, name="lcdctl stderr", daemon=True)
        self._output = self._reader(self._child.stdout)
        _running.add(self)
        self._listener.start()

    @staticmethod
    def _reader(pipe: object) -> io.BufferedReader:
        assert isinstance(pipe, io.FileIO)
        return io.BufferedReader(pipe)

    def _listen(self) -> None:
        if self._child.stderr is not None:
            with self._reader(self._child.stderr) as lines:
                for line in lines:
                    message = line.decode(errors="replace").rstrip()
                    self._messages.append(message)
                    if message.startswith(_WARNING):
                        logging.getLogger("lcdctl").warning("%s", message.removeprefix(_WARNING))
        self._child.wait()

    @property
    def is_ours(self) -> bool:
        """False in a forked child, which has to start an lcdctl of its own."""
        return self._parent == os.getpid()

    def write(self, data: bytes) -> None:
        assert self._child.stdin is not None
        while data:
            data = data[self._child.stdin.write(data) :]

    def read_line(self) -> bytes:
        """Returns nothing at the end of the output."""
        try:
            return self._output.readline()
        except ValueError:
            # Another thread has stopped the process, and closed the pipe.
            return b""

    def finish(self) -> int:
        """Ends the input, waits for the process, and returns its exit code."""
        if self._child.stdin is not None:
            self._child.stdin.close()
        self._listener.join()
        # This fails in a signal handler that has interrupted a read. That read then ends, and its caller comes here.
        with suppress(RuntimeError):
            self._output.close()
        _running.discard(self)
        return self._child.wait()

    def interrupt(self) -> None:
        """Asks the process to take its notices off the panel and end."""
        if self.is_ours:
            self._child.terminate()

    def stop(self) -> None:
        if self.is_ours:
            self.interrupt()
            self.finish()

    def error(self) -> Error:
        """Waits for the process, and says why it ended."""
        return explain(self.finish(), self._messages)

    def close_pipes(self) -> None:
        for pipe in (self._child.stdin, self._child.stdout, self._child.stderr):
            if pipe is not None:
                pipe.close()


def stop_all() -> None:
    for process in list(_running):
        process.stop()


def has_failed() -> bool:
    """Whether Python is ending because of an exception, such as that of Ctrl-C."""
    return hasattr(sys, "last_value")


def _forget_all() -> None:
    # lcdctl ends when its pipes close, so a forked child must not hold them open.
    while _running:
        _running.pop().close_pipes()


os.register_at_fork(after_in_child=_forget_all)
