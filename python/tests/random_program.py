"""Seeded random programs that use all of RPLCD's documented interface. Each step is a few statements."""

import random

# Every charmap has these. One that a charmap lacks is blank with RPLCD, and drawn by the stand-in.
PIECES = ["ab", "Z", " ", "   ", "-", "7 8", "\r\n", "\n\r", "\n", "\r", "\x00", "\x07", "\t", "ä→π", "0123456789"]

MISTAKES = [
    "lcd.cursor_pos = (9, 0)",
    "lcd.cursor_pos = (0, 99)",
    "lcd.cursor_pos = (-1, 0)",
    "lcd.cursor_pos = 3",
    "lcd.cursor_pos = (0, 0, 0)",
    "lcd.cursor_mode = 'both'",
    "lcd.text_align_mode = 'center'",
    "lcd.write_shift_mode = 'none'",
    "lcd.create_char(8, [0] * 8)",
    "lcd.create_char(0, [0] * 7)",
    "lcd.write_string(5)",
]

PROPERTIES = ["cursor_pos", "cursor_mode", "text_align_mode", "write_shift_mode", "display_enabled", "auto_linebreaks"]


def text(rng, pieces=PIECES):
    return "".join(rng.choices(pieces, k=rng.randint(0, 6)))


def glyph(rng, location):
    return f"lcd.create_char({location}, {tuple(rng.choices(range(32), k=8))})"


def overflow(rng, columns, rows):
    """Text that runs off a row with no line break. It stays among the addresses that the controller has."""
    position = (rng.randrange(min(rows, 2)), rng.randrange(columns))
    line = text(rng, ["ab", " ", "0123456789"])[: 39 - position[1]]
    return (
        f"lcd.text_align_mode = 'left'; lcd.auto_linebreaks = False; lcd.cursor_pos = {position}; "
        f"lcd.write_string({line!r}); print(lcd.cursor_pos); lcd.auto_linebreaks = True; lcd.cursor_pos = {position}"
    )


def statement(rng, columns, rows):
    row, column = rng.randrange(rows), rng.randrange(columns)
    instruction = rng.choice([0x01, 0x02, 0x0F, 0x10, 0x14, 0x18, 0x1C, 0x48, 0x80 + column])
    choices = [
        *[f"lcd.write_string({text(rng)!r})"] * 8,
        f"lcd.cursor_pos = ({row}, {column})",
        f"lcd._set_cursor_pos(({row}, {column}))",
        *["lcd.clear()"] * 2,
        rng.choice(["lcd.home()", "lcd.cr()", "lcd.lf()", "lcd.crlf()"]),
        glyph(rng, rng.randrange(8)),
        f"lcd.write({rng.choice([1, 9, 65, 223, 255])})",
        f"lcd.cursor_mode = {rng.choice(['hide', 'line', 'blink'])!r}",
        f"lcd.text_align_mode = {rng.choice(['left', 'left', 'right'])!r}",
        f"lcd.write_shift_mode = {rng.choice(['cursor', 'cursor', 'display'])!r}",
        f"lcd.backlight_enabled = {rng.random() < 0.7}",
        f"lcd.display_enabled = {rng.random() < 0.8}",
        f"lcd.shift_display({rng.randint(-3, 3)})",
        # RPLCD does not wait for a slow instruction that is sent in this way.
        f"lcd.command({instruction}); time.sleep(0.003)",
        f"with {rng.choice(['cleared(lcd)', f'cursor(lcd, {row}, {column})'])}: lcd.write_string({text(rng)!r})",
        overflow(rng, columns, rows),
        "print(" + ", ".join(f"lcd.{name}" for name in PROPERTIES) + ", tuple(lcd.lcd))",
        rng.choice(MISTAKES),
    ]
    return rng.choice(choices)


def program(seed, columns, rows, length):
    rng = random.Random(seed)
    # What a glyph slot holds before it is loaded is undefined.
    steps = ["\n".join(glyph(rng, location) for location in range(8))]
    for _ in range(length):
        steps.append("\n".join(statement(rng, columns, rows) for _ in range(rng.randint(1, 3))))
    return [*steps, "lcd.close(clear=True)"]
