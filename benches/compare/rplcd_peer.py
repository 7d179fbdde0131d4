"""Fills a panel with RPLCD, as a user's script would: rplcd_peer.py REPEATS RS E DB4 DB5 DB6 DB7 ROW..."""

import sys

from RPi import GPIO
from RPLCD.gpio import CharLCD


def main() -> None:
    repeats, rs, e, *data = map(int, sys.argv[1:8])
    rows: list[str] = sys.argv[8:]
    lcd = CharLCD(
        numbering_mode=GPIO.BCM, pin_rs=rs, pin_rw=None, pin_e=e, pins_data=data, cols=len(rows[0]), rows=len(rows)
    )
    for left in reversed(range(repeats)):
        for number, row in enumerate(rows):
            lcd.cursor_pos = (number, 0)
            # RPLCD skips cells that it has already written, so each pass must differ from the last.
            lcd.write_string("#" * len(row) if left % 2 else row)


main()
