"""What the tests share. They run on an emulated Pi with a 20x4 panel that may be read: `cargo test python`."""

import time
import unittest
from pathlib import Path

import lcdctl

# The limit only ends a test that has failed.
LIMIT = 60
LONG = "Pack my box with five dozen liquor jugs"


def eventually(holds):
    deadline = time.monotonic() + LIMIT
    while not holds():
        assert time.monotonic() < deadline, "it never came about"
        time.sleep(0.005)


def state_and_parent(process):
    try:
        state, parent = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[:2]
    except OSError:
        return "gone", None
    return state, int(parent)


def children(parent):
    processes = [int(folder.name) for folder in Path("/proc").glob("[0-9]*")]
    return [process for process in processes if state_and_parent(process)[1] == parent]


def await_end(process):
    eventually(lambda: state_and_parent(process)[0] in ("gone", "Z"))


class PanelTest(unittest.TestCase):
    """Each test starts with a blank panel."""

    def setUp(self):
        self.lcd = lcdctl.Panel()
        self.addCleanup(self.lcd.close)
        self.lcd.init()

    def rows(self):
        """What the panel's own memory holds, without the blanks at the ends."""
        return "\n".join(row.rstrip() for row in self.lcd.read()).rstrip().splitlines()

    def assert_shows(self, *rows):
        self.assertEqual(self.rows(), list(rows))
