"""Starting, failing and ending, with threads, signals and forks."""

import os
import signal
import subprocess
import sys
import threading
import time
from unittest import mock

import lcdctl
from support import LIMIT, LONG, PanelTest, await_end, children, eventually


class Lifetime(PanelTest):
    def open_another(self, **arguments):
        """Returns a panel and the number of its process."""
        before = children(os.getpid())
        panel = lcdctl.Panel(**arguments)
        [process] = set(children(os.getpid())) - set(before)
        return panel, process

    def run_program(self, statements, code=0):
        """Runs a program to its end, and waits for the end of each lcdctl that it had when it called `note()`."""
        opening = (
            "import lcdctl, os, signal, support, sys, time\n"
            "note = lambda: print(*support.children(os.getpid()), flush=True)\n"
            "lcd = lcdctl.Panel()\n"
        )
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        program = subprocess.run(
            [sys.executable, "-c", opening + statements],
            env=environment,
            capture_output=True,
            text=True,
            timeout=LIMIT,
            start_new_session=True,
            check=False,
        )
        self.assertEqual(program.returncode, code, program.stderr)
        self.assertTrue(program.stdout.split(), "the program noted no process")
        for process in program.stdout.split():
            await_end(int(process))

    def test_a_failure_to_start_says_why(self):
        with self.assertRaisesRegex(lcdctl.Error, "^cannot read .*/absent.toml"):
            lcdctl.Panel(config="absent.toml")
        with self.assertRaisesRegex(lcdctl.Error, "99x9"):
            lcdctl.Panel(sim="99x9")
        with mock.patch.dict(os.environ, PATH="/nowhere"), self.assertRaisesRegex(lcdctl.Error, "PATH\nhint"):
            lcdctl.Panel()
        with self.assertRaisesRegex(lcdctl.Error, "buttons"):
            self.lcd.choose(["Radio"])

    def test_the_simulator_leaves_the_panel_alone(self):
        with lcdctl.Panel(sim="8x2") as simulated:
            simulated.print("pretend")
            self.assertEqual(simulated.show(), ["pretend ", " " * 8])
        self.assert_shows()

    def test_each_call_says_why_lcdctl_has_died(self):
        panel, process = self.open_another()
        os.kill(process, signal.SIGKILL)
        for _ in range(2):
            with self.assertRaisesRegex(lcdctl.Error, "killed by signal 9"):
                panel.print("x")
        panel.close()

    def test_closing_waits_for_notices_and_ends_marquees(self):
        panel, process = self.open_another()
        panel.scroll(LONG)
        began = time.monotonic()
        panel.print("Door!", row=2, seconds=0.3)
        panel.close()
        self.assertGreater(time.monotonic() - began, 0.29)
        self.assertNotIn(process, children(os.getpid()))
        self.assert_shows(LONG[:20].rstrip())
        panel.close()
        with self.assertRaisesRegex(lcdctl.Error, "closed"):
            panel.print("x")

    def test_a_panel_that_is_dropped_ends_its_process(self):
        panel, process = self.open_another()
        del panel
        eventually(lambda: process not in children(os.getpid()))

    def test_threads_get_their_own_replies_and_frames(self):
        failures = []

        def count(row):
            for number in range(40):
                try:
                    with self.lcd.frame():
                        self.lcd.print(row, row=row)
                        self.lcd.print(number, row=row, col=3)
                except lcdctl.Error:
                    failures.append(row)

        threads = [threading.Thread(target=count, args=[row]) for row in (1, 2, 3, 9)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        self.assertEqual(failures, [9] * 40)
        self.assert_shows("1 39", "2 39", "3 39")

    def test_a_signal_handler_may_print_and_raise_in_the_middle_of_a_call(self):
        def interrupt(*_):
            self.lcd.print("handler", row=2)
            raise TimeoutError

        self.addCleanup(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, interrupt))
        for number in range(20):
            with self.assertRaises(TimeoutError):
                signal.setitimer(signal.ITIMER_REAL, 0.001 + number / 5000)
                while True:
                    self.lcd.print(time.monotonic(), row=1)
            self.assertEqual(self.lcd.page("list"), ["main"])
        self.assertEqual(self.rows()[1], "handler")

    def test_ctrl_c_leaves_time_for_last_words(self):
        self.run_program(
            "note()\ntry:\n os.killpg(0, signal.SIGINT)\n time.sleep(99)\n"
            "except KeyboardInterrupt:\n time.sleep(0.1)\n lcd.print('Bye')"
        )
        self.assert_shows("Bye")

    def test_no_process_outlives_python(self):
        busy = f"lcd.scroll({LONG!r})\nlcd.print('Door!', seconds=999)\nnote()\n"
        self.run_program(busy + "raise KeyError", code=1)
        self.run_program(busy + "with lcd: sys.exit(7)", code=7)
        self.run_program(busy + "os._exit(0)")
        self.run_program(busy + "os.kill(os.getpid(), signal.SIGKILL)", code=-signal.SIGKILL)
        self.run_program(f"lcd.scroll({LONG!r})\nnote()")

    def test_a_forked_child_has_a_batch_of_its_own(self):
        self.run_program(
            "note()\nif os.fork() == 0:\n lcd.print('child', row=2)\n note()\n sys.exit()\n"
            "os.wait()\nlcd.print('parent', row=1)"
        )
        self.assert_shows("parent", "child")
