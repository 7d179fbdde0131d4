//! Files as people bring them.

mod warnings;

use super::*;

const ARROW: [u8; 8] = [4, 14, 21, 4, 4, 4, 4, 0];

fn names(text: &str) -> Vec<String> {
    let glyphs = parse(text.as_bytes(), Font::Dots5x8).unwrap_or_else(|problem| panic!("{problem}: {text}"));
    assert!(glyphs.iter().all(|named| named.glyph == Glyph::from_rows(&ARROW)), "{text}");
    glyphs.into_iter().map(|named| named.name.unwrap_or("-".into())).collect()
}

fn refusal(text: &str) -> String {
    parse(text.as_bytes(), Font::Dots5x8).unwrap_err().to_string()
}

#[test]
fn art() {
    let art = format("up", Glyph::from_rows(&ARROW), Font::Dots5x8);
    assert_eq!(names(&format!("# arrows\n{art}\n{}", art.replace("up:\n", ""))), ["up", "-"]);
    assert_eq!(names("__X__\r\n_XXX_\r\nX_X_X\r\n__X__\r\n__X__\r\n__X__\r\n__X__\r\n"), ["-"]);
}

#[test]
fn one_glyph_in_many_languages() {
    let forms = [
        ("4,14,21,4,4,4,4,0", "-"),
        ("--- [4,14,21,4,4,4,4,0]", "-"),
        ("0x04 0x0e 0x15 0x04 0x04 0x04 0x04", "-"),
        ("00100\n01110\n10101\n00100\n00100\n00100\n00100\n", "-"),
        ("const uint8_t up[8] PROGMEM = {\n 0b00100, // row 1\n 14, /* 3 wide */ 21, 4, 4, 4, 4, 0,\n};", "up"),
        ("0 0 1 0 0\n0 1 1 1 0\n1 0 1 0 1\n0 0 1 0 0\n0 0 1 0 0\n0 0 1 0 0\n0 0 1 0 0", "-"),
        ("byte[] up = {(byte) 4, (byte)0x0E, 21, 4, 4, 4, 4};\nbyte[][] all = {up, up, up, up, up};", "up"),
        ("const UP: [u8; 8] = [4, 14, 21, 4, 4, 4, 4, 0];", "UP"),
        ("x = 5\nlcd.create_char(0, (4, 14, 21, 4, 4, 4, 4, 0))  # slot 0", "-"),
        ("up = bytearray([0x04,0x0E,0x15,0x04,0x04,0x04,0x04,0x00])", "up"),
        (r#"up = b"\x04\x0e\x15\x04\x04\x04\x04\x00""#, "up"),
        (r#"{"up": [4, 14, 21, 4, 4, 4, 4, 0]}"#, "up"),
        (
            "chars:\n  - position: 0\n    data:\n      - 4\n      - 14\n      - 21\n      - 4\n      - 4\n      - 4\n      - 4",
            "-",
        ),
    ];
    for (text, name) in forms {
        assert_eq!(names(text), [name], "{text}");
    }
}

#[test]
fn a_whole_sketch_gives_only_its_glyphs() {
    let rows = "{ B00100, B01110, B10101, B00100, B00100, B00100, B00100, B00000 }";
    let sketch = format!(
        "#include <LiquidCrystal.h>\nLiquidCrystal lcd(12, 11, 10, 5, 4, 3, 2);\n\
         int dataPins[] = {{2, 3, 4, 5, 6, 7, 8, 9}};\nint tune[] = {{262, 294, 330, 0, 392}};\n\
         byte up[] = {rows};\nbyte spins[8] =\n{rows};\n\
         void setup() {{ lcd.begin(16, 2); lcd.print(\"1 2 3 4 5 6 7 8 // x\"); }}"
    );
    assert_eq!(names(&sketch), ["up", "spins"]);
}

#[test]
fn several_glyphs_in_one_list() {
    let (seven, eight) = ("4,14,21,4,4,4,4", "4,14,21,4,4,4,4,0");
    assert_eq!(names(&format!("{seven}\n{eight}\n")), ["-", "-"]);
    assert_eq!(names(&format!("byte walk[] = {{{eight},{eight}}};")), ["walk0", "walk1"]);
    assert_eq!(names(&format!("byte walk[2][8] = {{\n{{{eight}}},\n{{{seven}}}\n}};")), ["walk0", "walk1"]);
}

#[test]
fn a_doubtful_file_is_refused_by_line() {
    assert_eq!(refusal("1,2,3"), "line 1: a glyph has 8 rows, but this one has 3");
    assert_eq!(refusal("a = [1,2,3,4,5,6,7,8]\nb = [1,2,3,4,5,6]"), "line 2: a glyph has 8 rows, but this one has 6");
    assert_eq!(refusal("1,2,3,4,\n5,6,7,32"), "line 2: 32 is too large for a row of a glyph");
    assert_eq!(refusal("10 1C 1E 1C 10 10 10"), "line 1: \"1C\" is not a number");
    assert_eq!(refusal("a:\n.....\n..#.\n....."), "line 3: \"..#.\" is not a row of five dots");
    for list in ["{FULL,1,2,3,4,5,6,7}", "{1,2,3,FULL,4,5,6,7}", "(1,2,3,4,5,6,7,FULL\n)"] {
        assert_eq!(refusal(&format!("a = {list}")), "line 1: \"FULL\" is not a number");
    }
    assert_eq!(refusal("// nothing"), "it holds no glyph");
}

const UP: &str = "4,14,21,4,4,4,4,0";

/// Spells out `<N>` as eight rows of N.
fn spelled_out(text: &str) -> String {
    (0..32).fold(text.to_owned(), |text, row| text.replace(&format!("<{row}>"), &vec![row.to_string(); 8].join(",")))
}

/// Tells where each glyph goes, as `slot=N`.
fn placed(text: &str, only: &[&str], first: Option<usize>) -> String {
    let text = spelled_out(text);
    let only: Vec<String> = only.iter().map(|&name| name.to_owned()).collect();
    match parse(text.as_bytes(), Font::Dots5x8).and_then(|entries| place(&entries, &only, first, Font::Dots5x8)) {
        Ok(placed) => {
            placed.iter().map(|(slot, named)| format!("{slot}={}", named.glyph.0[0])).collect::<Vec<_>>().join(" ")
        }
        Err(problem) => problem.to_string(),
    }
}

#[test]
fn stars_assembler_basic_and_other_dialects() {
    let forms = [
        ("..*..\n.***.\n*.*.*\n..*..\n..*..\n..*..\n..*..", "-"),
        (r#"up = ["..#..", ".###.", "*.*.*", "..#..", "..#..", "..#..", "..#.."]"#, "up"),
        ("; 8 rows: 1 2 3 4 5\nup: DB 04H,0EH,15H,4,4,4,4,0 ; 1, 2, 3, 4, 5\n MOV A,#40H", "up"),
        ("up\t.byte $04,$0E,$15,$4\n\t.byte $04,$04,$04,$00", "up"),
        ("up:\n db %00100 ; 1\n db %01110\n db 10101b\n db 4\n db 4\n db 4\n db 4\n db 0\n", "up"),
        ("up retlw b'00100'\n retlw h'0E'\n retlw 0x15\n retlw 4\n retlw 4\n retlw 4\n retlw 4\n", "up"),
        ("10 DATA &H04, &B01110, 21, 4, 4, 4, 4, 0 ' rows 1, 2, 3, 4, 5", "-"),
        ("Deflcdchar 0 , 228 , 14 , 21 , 04 , 4 , 4 , 4 , 32  ' replace ? with number (0-7)", "-"),
        ("const up: TCharMap = (%00100, %01110, %10101, %00100, %00100, %00100, %00100, %00000);", "up"),
        (">>> up = (\n...     4, 14, 21,\n...     4, 4, 4, 4,\n... )", "up"),
        ("up: DB 4,14,21,4,4,4,4,0\nstart: DB 38H,0EH,01H,06H,80H,0", "up"),
        ("local up = {\n4, -- 1\n14, -- row 2\n21, 4, 4, 4, 4,\n}", "up"),
        ("std::array<uint8_t, 8> up = {4, 14, 21, 4, 4, 4, 4};", "up"),
        ("pins: [2, 3, 4, 5, 6, 7]\nlcd.createChar('up', [4, 14, 21, 4, 4, 4, 4]);", "up"),
        ("lcd.createChar(slot, [4, 14, 21, 4, 4, 4, 4]);", "-"),
        ("\x1b[32mup\x1b[0m = [4, 14, \x1b[1;31m21\x1b[0m, 4, 4, 4, 4]", "up"),
        ("byte mapPin[] = {4, 14, 21, 4, 4, 4, 4};", "mapPin"),
        ("uint8_t up[8] {4, 14, 21, 4, 4, 4, 4};", "up"),
        ("/*\n*\n*\n*\n*\n*/ byte up[] = {4, 14, 21, 4, 4, 4, 4};", "up"),
    ];
    for (text, name) in forms {
        assert_eq!(names(text), [name], "{text}");
    }
}

#[test]
fn an_array_of_eight_may_give_fewer_rows_and_more_bits() {
    let rows =
        |text: &str| parse(text.as_bytes(), Font::Dots5x8).unwrap().iter().map(|entry| entry.glyph).collect::<Vec<_>>();
    let (degree, full) = (Glyph::from_rows(&[6, 9, 9, 6]), Glyph::from_rows(&[31; 8]));
    assert_eq!(rows("byte deg[8]={6,9,9,6}; byte full[8]={255,255,63,255,255,255,255,255};"), [degree, full]);
    assert_eq!(rows("byte all[][8] = {{6,9,9,6}, {0x26,9,9,6,}};"), [degree, degree]);
    assert_eq!(rows("std::array<uint8_t, 8> deg = {6,9,9,6};"), [degree]);
    assert_eq!(rows("full = [255,255,255,255,255,255,255,255]"), [full]);
    assert_eq!(rows("full = [0x1F] * 8\nlcd.create_char(0, full)"), [full]);
    assert_eq!(refusal("byte half[8]={1 << 2, 3};"), "line 1: a glyph has 8 rows, but this one has 2");
    assert_eq!(refusal("byte a[8]={1,2,256};"), "line 1: 256 is too large for a row of a glyph");
}

#[test]
fn stated_slots_are_honoured() {
    let files = [
        ("byte up[8]={<1>};\nbyte dn[8]={<2>};\nlcd.createChar(0, dn); lcd.createChar(1, up);", "0=2 1=1"),
        ("lcd.create_char(3, [<1>])\nlcd.custom_char(5, bytearray([<2>]))", "3=1 5=2"),
        ("lcd.create_char(location=3, bitmap=(<1>))\nlcd.NewCharacter([<2>], 6)", "3=1 6=2"),
        (r#"lcd.create_char(2, b"\x01\x01\x01\x01\x01\x01\x01\x01")"#, "2=1"),
        ("g = [<1>]\nlcd.create_char(4, g)\ng = [<2>]\nlcd.create_char(2, g)", "2=2 4=1"),
        ("void f() { lcdCharDef(fd, 7, (uint8_t *) up); }\nconst char up[] PROGMEM = {<1>};", "7=1"),
        (
            "#define UP 3\nconst int dn = 5;\nbyte a[]={<1>}, b[]={<2>};\ncreateChar(UP, a); createChar(byte(dn), b);",
            "3=1 5=2",
        ),
        ("enum Icon { A = 2, B };\nbyte a[]={<1>};\nlcd.createChar(Icon::B, a);", "3=1"),
        ("byte a[3][8]={{<1>},{<2>},{<3>}};\nlcd.createChar(6, a[2]); lcd.createChar(1, a[0]);", "1=1 6=3"),
        ("byte a[]={<1>,<2>};\nlcd.createChar(6, &a[8]); lcd.createChar(7, a + 0);", "6=2 7=1"),
        ("byte a[][8]={{<1>},{<2>}};\nfor (int i = 0; i < 2; ++i) lcd.createChar(i + 1, a[i]);", "1=1 2=2"),
        ("byte a[]={<1>}; byte b[]={<2>}; byte *all[]={b, a};\nfor (i=0; i<2; i++) createChar(i, all[i]);", "0=2 1=1"),
        ("icons = {'a': [<1>], 'b': [<2>]}\nlcd.create_char(5, self.icons['b'])", "5=2"),
        ("user_characters:\n  - position: 5\n    data: [<1>]\n  - data: [<2>]\n    position: 2\n", "2=2 5=1"),
        (r#"[{"data": [<1>], "position": 4}, {"position": 1, "data": [<2>]}]"#, "1=2 4=1"),
        ("Deflcdchar [4] , <1>\n'Deflcdchar 5 , <3>\nDeflcdchar 2 , <2> ' 2", "2=2 4=1"),
        ("LCDOUT $FE, 1\nLCDOUT $FE,$58,<1> ' 3\nLCDOUT 254,72,<2>,<3>", "1=2 2=3 3=1"),
        ("a := [8]byte{<1>}\nlcd.CreateCharacter(3, a[:])", "3=1"),
        ("byte a[]={<1>};\nlcd->writeToCGRAM(3, a);", "3=1"),
        ("A = const(2)\nB: int = 6\ncreate_char(A, [<1>])\ncreate_char(B - 1, [<2>])", "2=1 5=2"),
        ("byte a[]={<1>};\nlcd.createChar(8, a);", "0=1"),
        ("byte a[]={<1>};\nlcd.createChar(2, a); lcd.createChar(3, a);", "2=1 3=1"),
        ("byte a[]={<1>}; byte b[]={<2>};\nlcd.createChar(1, b); lcd.createChar(1, a);", "0=1 1=2"),
    ];
    for (text, slots) in files {
        assert_eq!(placed(text, &[], None), slots, "{text}");
    }
    assert_eq!(placed(files[0].0, &[], Some(4)), "4=1 5=2");
}

#[test]
fn slots_are_followed_through_loops_and_buffers() {
    let programs = [
        ("for (i = 1; i < 3; i++) createChar(i, font[i-1]);", "1=1 2=2"),
        ("for (i = 1; i < 3; i++) createChar(i - 1, font[i - 1]);", "0=1 1=2"),
        (
            "for (i=0; i<2; i++) {\nfor (r=0; r<8; r++) b[r] = pgm_read_byte(&font[i][r]);\ncreateChar(i+1, b); }",
            "1=1 2=2",
        ),
        ("for (r=0; r<8; r++) b[r] = font[1][r];\ncreateChar(4, b);", "4=2"),
        ("memcpy_P(b, font[1], 8); createChar(0, b);\nmemcpy_P(b, font[0], 8); createChar(1, b);", "0=2 1=1"),
        ("i = 0\nfor i, rows in enumerate(font):\n  create_char(i, bytes(rows))", "0=1 1=2"),
        ("for i, rows in enumerate(self.font, start=3):\n  create_char(i, rows)", "3=1 4=2"),
        ("i = 0\nfor i in range(2):\n  create_char(i + 2, font[i])", "2=1 3=2"),
    ];
    for (program, slots) in programs {
        let text = format!("steps = [1,2,3,4,5,6]\nfont = [[<1>], [<2>]]\n{program}");
        assert_eq!(placed(&text, &[], None), slots, "{program}");
    }
    let computed = "steps = [1,2,3,4,5,6]\nb = [<1>]\nb[r] = steps[level]\ncreateChar(4, b)";
    assert_eq!(placed(computed, &[], None), "4=1");
}

#[test]
fn other_lists_neither_load_nor_get_a_file_refused() {
    let others =
        ["levels=[0,0,0,0,0,0,0,0,0,0]", "int leds[]={2,3,4,5,6,7,8,9};", r#"lcd.message="\x00\x00\x00\x00\x00\n""#];
    let telling = [
        "int ledPin[]={2,3,4,5,6,7,8};",
        "byte mac[]={0xDE,0xAD,0xBE,0xEF,0xFE,0x01};",
        "int sums[8] = {0};",
        "Point at[8] = {{1,2},{3,4}};",
    ];
    for other in others.iter().chain(&telling) {
        assert_eq!(names(&format!("{other}\nbyte up[8]={{{UP}}};\nlcd.createChar(0, up);")), ["up"]);
    }
    for other in telling {
        assert_eq!(names(&format!("{other}\nbyte up[8]={{{UP}}};")), ["up"]);
    }
}

#[test]
fn what_is_only_like_a_short_glyph_or_a_row_is_passed_over() {
    let frames = "frames = ['#....', '##...', '###..', '####.', '#####']";
    for other in ["int delays[8] = {300, 2};", "byte keys[8] = {ESC, 1, 2};", "costs $5", "rule = '.....'", frames] {
        assert_eq!(names(&format!("{other}\n{UP}")), ["-"]);
    }
}

#[test]
fn some_of_many_are_picked_by_name_or_number() {
    let many: String = (0..12).map(|number| format!("g{number} = [<{number}>]\n")).collect();
    assert_eq!(placed(&many, &[], None), "it holds 12 glyphs, but there are 8 slots");
    assert_eq!(placed(&many, &["g11", "G2", "5"], None), "0=11 1=2 2=5");
    assert_eq!(placed(&many, &["g11"], Some(7)), "7=11");
    assert_eq!(placed(&many, &["g12"], None), "it holds no glyph called \"g12\"");
    let stated = "a = [<1>]\nb = [<2>]\ncreate_char(3, a)\ncreate_char(5, b)";
    assert_eq!([placed(stated, &["b"], None), placed(stated, &["b", "a"], None)], ["5=2", "0=2 1=1"]);
}

#[test]
fn a_short_array_does_not_make_a_full_file_too_large() {
    let text = format!("int steps[8] = {{1, 2}};\n{}", "byte g[] = {<3>};\n".repeat(8));
    assert_eq!(placed(&text, &[], None), "0=3 1=3 2=3 3=3 4=3 5=3 6=3 7=3");
}
