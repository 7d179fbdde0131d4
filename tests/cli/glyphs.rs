//! Glyph slots, as text and the `glyph` commands share them.

use lcdctl::screen::Glyph;

use crate::pi::{FOUR_BIT, Pi};
use crate::{FLAG, SET_FLAG};

fn pin(pi: &Pi, slots: std::ops::Range<u8>) {
    slots.for_each(|slot| drop(pi.run(&["glyph", "set", &slot.to_string(), &format!("{},0,0,0,0,0,1", slot + 1)])));
}

#[test]
fn a_loaded_glyph_is_printed_by_name_or_code() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.feed(&["glyph", "load", "-", "--slot", "3"], "byte flag[] = {16, 28, 30, 28, 16, 16, 16};");
    pi.run(&["print", "-e", r"\g{flag}\x03\x0B"]);
    pi.assert_shows(&["③③③"]);
    assert_eq!(pi.dots(0, 0), Glyph::from_rows(&FLAG));
    let list = pi.run(&["glyph", "list"]);
    assert!(list.contains("3 pinned") && list.contains("flag") && list.contains("####."), "{list}");
    assert!(pi.run(&["glyph", "list", "--built-in"]).contains("thermometer"));
}

#[test]
fn a_sketch_s_glyphs_go_where_it_says_unless_a_slot_is_given() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let sketch = "byte up[8] = {1}, dn[8] = {2};\nlcd.createChar(5, dn); lcd.createChar(6, up);";
    let top_rows = || pi.memory().cgram.chunks(8).map(|rows| rows[0]).collect::<Vec<_>>();
    pi.feed(&["glyph", "load", "-"], sketch);
    assert_eq!(top_rows()[5..7], [2, 1]);
    pi.feed(&["glyph", "load", "-", "--slot", "0"], sketch);
    assert_eq!(top_rows()[..2], [1, 2]);
}

#[test]
fn what_may_have_been_misread_is_said_when_loading_and_listing() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let program = "box = [31, 17, 17, 17, 17, 17, 17]\nbox.append(31)\nlcd.create_char(2, box)";
    for action in ["load", "list"] {
        let outcome = pi.attempt(&["glyph", action, "-"], program);
        assert_eq!(outcome.code, Some(0));
        assert!(outcome.err.contains("warning: line 2: the list \"box\" is changed later"), "{}", outcome.err);
    }
    assert_eq!(pi.memory().cgram[16..24], [31, 17, 17, 17, 17, 17, 17, 0]);
}

#[test]
fn a_large_file_is_listed_and_then_picked_from() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let file = pi.write("home/many.py", (0..12).map(|n| format!("g{n} = {:?}\n", [n; 8])).collect::<String>());
    pi.assert_refuses(&["glyph", "load", &file], 2, &["many.py", "12 glyphs", "--only"]);
    let list = pi.run(&["--config", "absent.toml", "glyph", "list", &file]);
    assert!(list.contains("g11") && list.contains(".#.##"), "{list}");
    pi.assert_refuses(&["glyph", "load", &file, "--only", "g1l"], 2, &["\"g1l\"", "glyph list"]);
    pi.run(&["glyph", "load", &file, "--only", "g11,g2"]);
    assert_eq!(pi.memory().cgram[..16], [[11; 8], [2; 8]].concat());
}

#[test]
fn slots_are_taken_back_when_their_cells_are_overwritten() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["print", "\\~€Ä"]);
    for word in ["Żółć", "éèêë", "ЖЩЮЯ"] {
        pi.run(&["print", "--row", "2", word]);
        pi.assert_shows(&["\\~€Ä", word]);
    }
    pi.run(&["print", "--row", "2", "żółwią"]);
    pi.assert_shows(&["\\~€Ä", "żółwią"]);
    pi.run(&["print", "--row", "2", "--col", "8", "ę"]);
    pi.assert_shows(&["\\~€Ä", "żółwią e"]);
    pi.assert_refuses(&["print", "--strict", "--row", "2", "--col", "8", "ę"], 2, &["slot", "ę"]);
}

#[test]
fn pinning_moves_drawn_characters_or_lets_them_fall_back() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["print", "é♥"]);
    pin(&pi, 0..6);
    pi.assert_shows(&["é♥"]);
    pin(&pi, 6..8);
    pi.assert_shows(&["e*"]);
    pi.run(&["print", "é"]);
    pi.assert_shows(&["e"]);
    pi.run(&["glyph", "unload", "4"]);
    pi.run(&["print", "éè"]);
    pi.assert_shows(&["ée"]);
}

#[test]
fn an_unloaded_glyph_stays_while_it_is_on_screen() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&SET_FLAG);
    pi.run(&["print", "-e", r"\x00"]);
    pi.run(&["glyph", "unload"]);
    pi.run(&["print", "--row", "2", "àáâãåèéê"]);
    pi.assert_shows(&["⓪", "àáâãåèée"]);
    assert_eq!(pi.dots(0, 0), Glyph::from_rows(&FLAG));
}

#[test]
fn the_config_s_characters_win() {
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}[characters]\n\"Б\" = 0xA0\n\"⚑\" = {FLAG:?}\n\"°\" = 111\n"));
    pi.run(&["print", "Б°⚑"]);
    assert_eq!((&pi.memory().ddram[..2], pi.dots(0, 2)), (&b"\xA0o"[..], Glyph::from_rows(&FLAG)));
    assert!(pi.run(&["show"]).starts_with("Б°⚑ "));
}

#[test]
fn the_config_may_give_text_in_a_character_s_place() {
    let characters = "[characters]\n'ą' = 'a'\n'ß' = 'ss'\n'²' = '2'\n'Б' = '0x42'\n'~' = ' '\n";
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}{characters}"));
    pi.run(&["print", "--strict", "mąka~Maß~m²~Б"]);
    assert_eq!(&pi.memory().ddram[..14], b"maka Mass m2 B");
    pi.reconfigure("'ss'", "'the sharp s of German'");
    pi.assert_refuses(&["print", "x"], 2, &["\"ß\"", "16 characters"]);
}

#[test]
fn the_tall_font_has_four_slots_of_eleven_rows() {
    let pi = Pi::new("16x1\nfont = \"5x10\"", FOUR_BIT);
    pi.run(&["glyph", "set", "1", "1,2,3,4,5,6,7,8,9,10"]);
    pi.run(&["print", "-e", r"\x02àáâã"]);
    pi.assert_shows(&["①àáâa"]);
    assert_eq!(pi.memory().cgram[16..27], [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0]);
    pi.assert_refuses(&["glyph", "set", "4", "1,2,3,4,5,6,7"], 2, &["slot 4", "0 to 3"]);
}

#[test]
fn bad_glyphs_are_refused() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let two = pi.write("home/two.txt", "1 2 3 4 5 6 7 8\n1 2 3 4 5 6 7 8");
    pi.assert_refuses(&["glyph", "load", &two, "--slot", "7"], 2, &["two.txt", "2 glyphs"]);
    pi.assert_refuses(&["glyph", "load", &pi.write("home/short.txt", "\n1 2 3")], 2, &["short.txt: line 2"]);
    pi.assert_refuses(&["glyph", "load", "absent.txt"], 2, &["absent.txt"]);
    pi.assert_refuses(&["glyph", "set", "0", "1,2,3,4,5,6,32"], 2, &["32", "0 to 31"]);
    pi.assert_refuses(&["glyph", "unload", "8"], 2, &["slot 8"]);
}
