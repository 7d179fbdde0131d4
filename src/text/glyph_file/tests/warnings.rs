//! Programs that must be read rightly, or else get a warning.

use super::*;

/// Returns the file's warnings, each up to its advice.
fn doubts(text: &str) -> Vec<String> {
    let (_, doubts) = read(spelled_out(text).as_bytes(), Font::Dots5x8).unwrap();
    doubts.iter().map(|(line, doubt)| format!("{line}: {}", doubt.split([';', ',']).next().unwrap())).collect()
}

#[test]
fn handles_look_alike_calls_and_long_comments_mislead_nobody() {
    let files = [
        (
            "int fd = lcdInit(2, 16, 4, 6, 5, 4, 0, 1, 3, 0, 0, 0, 0);\nchar dn[] = {<1>};\nlcdCharDef(fd, 1, dn);",
            "1=1",
        ),
        ("lcd_t lcd = {2,3,4,5,6,7,8};\nchar dn[] = {<1>};\nlcd_create_char(&lcd, 4, dn);", "4=1"),
        ("byte levels[] = {<1>}, heart[] = {<2>};\nsetChargeLevels(0, levels);\nlcd.createChar(0, heart);", "0=2"),
        ("up = pifacecad.LCDBitmap([<1>])\ncad.lcd.store_custom_bitmap(3, up)", "3=1"),
        ("const char up[] = {<1>};\nlcd.setUDC(2, (char *) up);", "2=1"),
        ("lcd = CharLCD(25, 24, 23, 17, 21, 22, 16, 2)\ncreate_chars(lcd)\nlcd.create_char(5, [<1>])", "5=1"),
        ("val up = byteArrayOf(<1>)\nlcd.createChar(2, up)", "2=1"),
        ("lcd = new Lcd(pi, 4, 20);\ncreateCharacters(lcd);\nlcd.createCharacter(1, new byte[]{<1>});", "1=1"),
        ("a = [<1>]\nb = [<2>]\nall = [b, a]\nlcd.lcd_load_custom_chars(all)", "0=2 1=1"),
        ("def load(table):\n  ''' table = [[<1>]] '''\nicons = [[<2>]]", "0=2"),
        ("USAGE = \"\"\"\ncreate_char(1, [<1>])\n\"\"\"\ncreate_char(2, [<2>])", "2=2"),
        ("rows = '''\n<1>\n'''", "0=1"),
        ("''''''''\nDATA <1>", "0=1"),
        ("#if 0\nbyte a[] = {<1>};\n#else\nbyte a[] = {<2>};\n#endif", "0=2"),
        ("--[[\na = {<1>}\n]]\nb = {<2>}", "0=2"),
        ("a = [<1>]\nb = [<2>]\nlcd.create(0, a)\nlcd.create(1, b)\nif a[0] == 1: show(a[1])", "0=1 1=2"),
    ];
    for (text, slots) in files {
        assert_eq!((placed(text, &[], None).as_str(), doubts(text)), (slots, vec![]), "{text}");
    }
    assert_eq!(refusal(&format!("'''\nexample = [{UP}]\n'''")), "it holds no glyph");
}

#[test]
fn a_list_that_is_changed_later_gets_a_warning() {
    let changes = "box.append(31)|box += [31]|box = box + [31]|box[7] = 31|box[i] ^= 1;|box[0]++;|box[2] <<= 1;|\
        box.push(31)|table.insert(box, 31)|bitSet(box[3], 1);|flipped = box[::-1]|create_char(0, reversed(box))";
    for change in changes.split('|') {
        let text = format!("box = [31, 17, 17, 17, 17, 17, 17]\n{change}\ncreate_char(0, box)");
        assert_eq!(doubts(&text), ["2: the list \"box\" is changed later"], "{change}");
    }
}

#[test]
fn what_cannot_be_told_is_said() {
    let files = [
        ("a = [1,2,3,4,5,6,7] + [31]", "1: \"a\" is part of an expression"),
        ("byte a[] = {1,2,3,4,5,6,7,1 << 2};", "1: \"a\" is part of an expression"),
        ("a = [<1>]\ncreate_char(next_slot(), a)", "1: cannot tell a slot that \"a\" has to itself"),
        (
            "a = [<1>]\nb = [<2>]\ncreate_char(1, a)\ncreate_char(1, b)",
            "2: cannot tell a slot that \"b\" has to itself",
        ),
        ("a = [<1>]\nlcd.remember(3, a)", "2: cannot tell whether \"remember\" puts \"a\" in slot 3"),
        ("a = [<1>]\nb = [<2>]\ncreate_char(0, a)\nput(1, b)", "4: cannot tell whether \"put\" puts \"b\" in slot 1"),
        ("a = [<1>]\nlcd.command(0x48)", "2: cannot tell which glyph \"command\" sends to slot 1"),
        (
            "a = [<1>]\nb = [<2>]\ncreate_char(0, a)\ncreate_char(1, pick())",
            "2: cannot tell whether the program uses \"b\"",
        ),
        ("if x:\n a = [<1>]\nelse:\n a = [<2>]\ncreate_char(0, a)", "2: cannot tell whether the program uses \"a\""),
    ];
    for (text, doubt) in files {
        assert_eq!(doubts(text), [doubt], "{text}");
    }
}

/// Puts a program on line 3, after three lists.
fn after_lists(program: &str) -> String {
    format!("heart = [<1>]; up = [<2>]\nfont = [[<3>], [<4>]]; flat = [<5>, <6>]\n{program}")
}

#[test]
fn a_slot_in_any_but_a_simple_form_gets_a_warning() {
    let names = [
        "const int U = 4 + 1;",
        "U = 1 << 2",
        "#define U 4 + 1",
        "enum {H = 1 + 2, U};",
        "U = 7\nU -= 2",
        "U = 7\nU-=2",
        "U = 7; U--;",
        "U = 7; --U;",
        "U = 7; U *= 2;",
        "U = 7; U >>= 1;",
        "def load(U=0):",
        "def load(U=0, x=1):",
        "U = 1\ndef load(U):",
        "int U = 1; void load(int U) {",
        "H, U = 3, 5",
        "U = 1\nU, H = 3, 5",
        "U = 3 if x else 4",
    ];
    let slots = ["slots[0]", "slot_of(3)", "7 - (1 + 2)", "2 * 2", "x ? 1 : 2"];
    let names = names.map(|name| format!("{name}\ncreateChar(U, up)"));
    for program in names.into_iter().chain(slots.map(|slot| format!("createChar({slot}, up)"))) {
        assert_eq!(doubts(&after_lists(&program)), ["1: cannot tell a slot that \"up\" has to itself"], "{program}");
    }
    let loops = [
        "createChar(slots[i], font[i])",
        "createChar(base+i, font[i])",
        "createChar(n, font[i])",
        "createChar(i, font[1 - i])",
        "for i, g in enumerate(font, base):\n create_char(i, g)",
    ];
    for program in loops {
        assert_eq!(doubts(&after_lists(program)), ["2: cannot tell a slot that \"font\" has to itself"], "{program}");
    }
    let keyed = "G = {3: [<1>], 5: [<2>]}\nfor n, g in G.items(): create_char(n, g)";
    assert_eq!(doubts(keyed), ["1: cannot tell a slot that \"G\" has to itself"]);
}

#[test]
fn rows_that_are_computed_or_replaced_get_a_warning() {
    let arguments = [
        "[~r & 31 for r in heart]",
        "heart[1:]",
        "[31] + heart",
        "heart + up",
        "on ? heart : up",
        "heart if on else up",
        "flip(heart)",
        "heart + 1",
        "flip([<7>])",
        "on ? [<7>] : [<8>]",
    ];
    let calls = arguments.map(|rows| format!("createChar(1, {rows})"));
    let copies = ["~heart[r]", "heart[7 - r]", "heart[r] << n"].map(|row| format!("b[r] = {row}; createChar(1, b);"));
    for program in calls.iter().chain(&copies) {
        let doubt = "3: the rows that \"createChar\" is given are an expression";
        assert_eq!(doubts(&after_lists(program)), [doubt], "{program}");
    }
    for change in ["del heart[0]", "heart = up", "heart, up = up, heart", "heart = flip(heart)", "b = heart; b[7] = 31"]
    {
        let text = after_lists(&format!("{change}\ncreate_char(1, heart)"));
        assert_eq!(doubts(&text), ["3: the list \"heart\" is changed later"], "{change}");
    }
    let derived = "a = [<1>]\nb = flip(a)\ncreate_char(0, a)\ncreate_char(1, b)";
    assert_eq!(doubts(derived), ["4: cannot tell which glyph \"create_char\" puts in slot 1"]);
}

#[test]
fn simple_forms_get_their_slots_and_no_warning() {
    let programs = [
        ("#define U (4) // up\ncreateChar(U + 1, (const uint8_t *) up);", "5=2"),
        ("int H = 3, U = 5; createChar((Slot) H, &heart[0]); createChar(U, const_cast<byte *>(up));", "3=1 5=2"),
        ("from enum import IntEnum\nU = 5\nif U < 8: create_char(U, bitmap=bytearray(up))", "5=2"),
        ("const (\nH = 3\nU = 5\n)\nCreateCharacter(H, heart[:])", "3=1"),
        ("const int base = 2; for (int i = 0; i < 2; i++) createChar(base + i, font[i]);", "2=3 3=4"),
        ("for (int i = 0; i < 2; i++) createChar(i + 1, flat + i * 8);", "1=5 2=6"),
        ("for i in range(2): create_char(i, flat[i*8:i*8+8])", "0=5 1=6"),
        ("N = 4\nfor i, g in enumerate(font, N):\n create_char(i, g)", "4=3 5=4"),
        ("lcd_create_char(&lcd, 3, up, sizeof(up));", "3=2"),
        ("b[r] = pgm_read_byte(&up[r]); createChar(2, b);", "2=2"),
        ("b = heart\nb = up\nshow(heart=1)\ncreate_char(2, heart)", "2=1"),
    ];
    for (program, slots) in programs {
        let text = after_lists(program);
        assert_eq!((placed(&text, &[], None).as_str(), doubts(&text)), (slots, vec![]), "{program}");
    }
}

#[test]
fn an_address_that_the_order_of_the_file_does_not_match_gets_a_warning() {
    let sent = |first: &str, second: &str| {
        doubts(&format!("a = [<1>]\nb = [<2>]\ncommand({first}); send(a)\ncommand({second}); send(b)"))
    };
    assert!(sent("0x40", "0x48").is_empty() && sent("0x40", "0x40 + 8").is_empty());
    let swapped = [
        "3: cannot tell which glyph \"command\" sends to slot 1",
        "4: cannot tell which glyph \"command\" sends to slot 0",
    ];
    assert_eq!(sent("0x48", "0x40"), swapped);
    for address in ["0x40 | (3<<3)", "0x40 + 8*1", "LCD_SETCGRAMADDR | 24", "8 * (i + 1) + 64"] {
        assert_eq!(sent("0x40", address), ["4: cannot tell which slot \"command\" chooses"], "{address}");
    }
    assert!(doubts("font = [[<1>], [<2>]]\nfor i in range(2):\n command(0x40 | (i << 3)); send(font[i])").is_empty());
}

#[test]
fn zeros_in_front_mean_octal_in_c_and_nothing_in_a_plain_list() {
    let (octal, padded) = ("004,016,025,004,004,004,004,000", "004,014,021,004,004,004,004,000");
    for text in [format!("byte up[] = {{{octal}}};"), format!("{{{octal}}}"), padded.into(), format!("[{padded}]")] {
        assert_eq!((names(&text).len(), doubts(&text)), (1, vec![]), "{text}");
    }
    assert_eq!(placed("byte a[8] = {010, 018};", &[], None), "0=10");
    assert_eq!(doubts(&format!("up = [{padded}]")), ["1: cannot tell whether \"014\" is octal"]);
}
