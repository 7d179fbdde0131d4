//! Glyph files: dot art, or numbers as generators and libraries write them.

mod art;
mod numbers;
mod tokens;

pub use self::tokens::number;
use super::decode;
use crate::controller::Font;
use crate::problem::Problem;
use crate::screen::{Glyph, NamedGlyph};

/// At least one glyph, or a refusal that names the line.
pub fn parse(bytes: &[u8], font: Font) -> Result<Vec<NamedGlyph>, Problem> {
    let text = decode::file(bytes);
    let glyphs = if art::is_art(&text) { art::parse(&text, font) } else { numbers::parse(&text, font) }?;
    if glyphs.is_empty() {
        return Err(Problem::refusal("it holds no glyph")
            .hint("a glyph is 8 rows of art such as ..#.., or a list of 8 numbers from 0 to 31"));
    }
    Ok(glyphs)
}

/// A glyph as art that [`parse`] takes.
pub fn format(name: &str, glyph: Glyph, font: Font) -> String {
    (0..font.height()).fold(format!("{name}:\n"), |art, row| art + &glyph.art(row) + "\n")
}

/// The numbers of rows that make a glyph. The cursor's row may be left out.
fn heights(font: Font) -> &'static [usize] {
    if font == Font::Dots5x8 { &[7, 8] } else { &[7, 8, 10, 11] }
}

/// A glyph from its rows, wherever they were written.
pub fn from_numbers(rows: &[u32], font: Font) -> Result<Glyph, Problem> {
    if !heights(font).contains(&rows.len()) {
        let height = font.height();
        return Err(Problem::refusal(format!("a glyph has {height} rows, but this one has {}", rows.len()))
            .hint(format!("give {height} rows from the top, or {} to leave the cursor's row blank", height - 1)));
    }
    Ok(Glyph::from_rows(&rows.iter().map(|&row| checked_row(row)).collect::<Result<Vec<_>, _>>()?))
}

fn checked_row(row: u32) -> Result<u8, Problem> {
    u8::try_from(row).ok().filter(|&row| row <= Glyph::FULL_ROW).ok_or_else(|| {
        Problem::refusal(format!("{row} is too large for a row of a glyph")).hint("a row is five dots: 0 to 31")
    })
}

fn at_line(line: usize) -> impl Fn(Problem) -> Problem {
    move |problem| problem.at(format!("line {line}"))
}

#[cfg(test)]
mod tests {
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
        assert_eq!(
            refusal("a = [1,2,3,4,5,6,7,8]\nb = [1,2,3,4,5,6]"),
            "line 2: a glyph has 8 rows, but this one has 6"
        );
        assert_eq!(refusal("1,2,3,4,\n5,6,7,32"), "line 2: 32 is too large for a row of a glyph");
        assert_eq!(refusal("10 1C 1E 1C 10 10 10"), "line 1: \"1C\" is not a number");
        assert_eq!(refusal("a:\n.....\n..#.\n....."), "line 3: \"..#.\" is not a row of five dots");
        for list in ["{FULL,1,2,3,4,5,6,7}", "{1,2,3,FULL,4,5,6,7}", "(1,2,3,4,5,6,7,FULL\n)"] {
            assert_eq!(refusal(&format!("a = {list}")), "line 1: \"FULL\" is not a number");
        }
        assert_eq!(refusal("// nothing"), "it holds no glyph");
    }
}
