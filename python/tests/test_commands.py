"""Each method gives what its command gives."""

import inspect
import os
import re
import subprocess
import tempfile
from datetime import timedelta
from pathlib import Path

import lcdctl
from support import LONG, PanelTest, eventually

FLAG = [16, 28, 30, 28, 16, 16, 16, 0]


class Commands(PanelTest):
    def test_print_takes_rows_and_fields(self):
        self.lcd.print("Kitchen", "21.5°C")
        self.lcd.print(42, row=2, col=13, width=4, align="right")
        self.assert_shows("Kitchen", "21.5°C        42")
        self.assertEqual(self.lcd.show(), ["Kitchen".ljust(20), "21.5°C        42    ", " " * 20, " " * 20])
        self.lcd.print()
        self.assert_shows()

    def test_text_stays_text(self):
        for text in ["--row", "-", "--", "-5.5°C", "# note", "end", '["x"]', 'it\'s "$HOME"', r"a\x41"]:
            self.lcd.print(text)
            self.assert_shows(text)
        self.lcd.print("two\nlines", "a\0b\ud800", None)
        self.assert_shows("two", "lines", "ab?", "None")
        self.lcd.clear()
        self.lcd.scroll("-x", label="--")
        self.lcd.bar(-5, row=2, label=False)
        self.assert_shows("---x", "False")

    def test_a_refusal_says_why_and_changes_nothing(self):
        self.lcd.print("kept")
        with self.assertRaisesRegex(lcdctl.Error, "^there is no row 9(?s:.*)from 1 to 4"):
            self.lcd.print("x", row=9)
        with self.assertRaisesRegex(lcdctl.Error, "sideways"):
            self.lcd.print("x", align="sideways")
        with self.assertRaisesRegex(lcdctl.Error, "256 KiB"):
            self.lcd.print("x" * 300_000)
        self.lcd.print("next", row=2)
        self.assert_shows("kept", "next")

    def test_marquees_and_notices_go_on_after_the_call(self):
        self.lcd.scroll(LONG, row=2, speed=50)
        self.lcd.print("Door!", row=1, seconds=timedelta(hours=1))
        eventually(lambda: "liquor" in self.lcd.show()[1])
        self.assertEqual(self.rows()[0], "Door!")
        self.lcd.clear()
        self.lcd.print("brief", seconds=0.05)
        eventually(lambda: not self.rows())

    def test_pages(self):
        self.lcd.print("eth0", page="net", expire="1h")
        self.lcd.big(12, page="clock", rows=2)
        self.assertEqual(self.lcd.page("list"), ["main", "net", "clock"])
        self.assertEqual(self.lcd.show(page="net")[0].rstrip(), "eth0")
        self.lcd.page("remove", "clock")
        self.lcd.page("next")
        self.assert_shows("eth0")
        self.assertEqual(self.lcd.show(format="json")["page"], "net")

    def test_glyphs_and_files_are_found_from_the_programs_folder(self):
        self.lcd.glyph("set", 0, FLAG)
        self.lcd.glyph("set", 1, *FLAG)
        with tempfile.TemporaryDirectory() as folder:
            self.addCleanup(os.chdir, os.getcwd())
            os.chdir(folder)
            Path("-glyphs").write_text(f"box = {[31] * 8}\nflag = {FLAG}\n")
            self.lcd.glyph("load", "-glyphs", slot=2, only=["flag"])
            self.lcd.show(png="screen.png")
            self.assertTrue(Path("screen.png").read_bytes().startswith(b"\x89PNG"))
        self.lcd.print(r"\x00\x01\g{flag}", escapes=True)
        self.assertEqual(self.lcd.read(format="json")["cgram"][:24], FLAG * 3)
        self.lcd.glyph("unload", 1)
        self.assertEqual(self.lcd.glyph("list")[0].count("pinned"), 2)
        self.assertIn("heart", "".join(self.lcd.glyph("list", built_in=True)))

    def test_settings(self):
        self.lcd.backlight(False)
        self.assertFalse(self.lcd.show(format="json")["backlight"])
        self.lcd.backlight("on")
        self.assertTrue(self.lcd.show(format="json")["backlight"])
        self.lcd.cursor("line", row=2, col=3)
        self.lcd.raw("d:48", "d:69")
        self.lcd.shift("left", 2)
        self.assertEqual(self.lcd.show()[1].rstrip(), "Hi")
        self.lcd.home()
        self.assertEqual(self.lcd.show()[1].rstrip(), "  Hi")
        self.lcd.display(False)
        self.assertEqual(self.lcd.show()[1].rstrip(), "")
        with self.assertRaisesRegex(lcdctl.Error, "contrast cannot be set"):
            self.lcd.contrast(50)

    def test_a_frame_waits_for_its_end_and_an_exception_drops_it(self):
        with self.lcd.frame():
            with self.lcd.frame():
                self.lcd.print("one", row=1)
            self.lcd.print("two", row=2)
            self.assert_shows()
        self.assert_shows("one", "two")
        with self.assertRaises(KeyError), self.lcd.frame():
            self.lcd.clear()
            raise KeyError
        with self.assertRaisesRegex(lcdctl.Error, "row 9"), self.lcd.frame():
            self.lcd.print("x", row=9)
            self.lcd.print("three", row=3)
        self.assert_shows("one", "two", "three")

    def test_every_option_of_a_command_is_a_keyword(self):
        commands = "print scroll bar big clear cursor show read choose adjust keys"
        for command in [*commands.split(), "glyph load", "glyph list"]:
            words = command.split()
            own_help = subprocess.check_output(["lcdctl", *words, "-h"], text=True).split("for every command")[0]
            options = set(re.findall(r"^ +(?:-\w, )?--([\w-]+)", own_help, re.MULTILINE)) - {"help"}
            wanted = {"seconds" if option == "for" else option.replace("-", "_") for option in options}
            self.assertTrue(wanted, command)
            self.assertLessEqual(wanted, set(inspect.signature(getattr(self.lcd, words[0])).parameters), command)
