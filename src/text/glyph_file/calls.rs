//! The names under which libraries define a glyph.

/// These names follow no pattern.
const ODD_ONES: [&str; 5] = ["custombitmap", "setudc", "characterbitmap", "cgchar", "chargen"];

const THINGS: [&str; 4] = ["char", "character", "glyph", "symbol"];
/// These words are found in names such as `createChar`, `custom_char` and `Deflcdchar`.
const BEFORE: [&str; 15] = [
    "create", "custom", "def", "define", "defined", "new", "build", "load", "set", "store", "user", "make", "special",
    "register", "cust",
];
/// These words are found in names such as `lcdCharDef`.
const AFTER: [&str; 6] = ["def", "define", "create", "build", "load", "custom"];
/// These words are found in names such as `lcd_load_custom_chars` and `createChar_P`.
const ENDINGS: [&str; 12] = ["", "s", "p", "map", "data", "pattern", "at", "init", "lcd", "set", "write", "progmem"];

/// A name may begin with anything, such as `lcd_`, but its end must be known: `setChargeLevels` defines no glyph.
pub fn defines_glyph(function: &str) -> bool {
    let name: String = function.chars().filter(char::is_ascii_alphabetic).map(|c| c.to_ascii_lowercase()).collect();
    name.contains("cgram") || ENDINGS.iter().filter_map(|ending| name.strip_suffix(ending)).any(is_known)
}

fn is_known(name: &str) -> bool {
    let ends_in = |text: &str, words: &[&str]| words.iter().any(|word| text.ends_with(word));
    let is_verb = |text: &str| ends_in(text.trim_end_matches("lcd"), &BEFORE) && !ends_in(text, &["reset", "offset"]);
    ends_in(name, &ODD_ONES)
        || THINGS.iter().filter_map(|thing| name.strip_suffix(thing)).any(is_verb)
        || AFTER.iter().filter_map(|verb| name.strip_suffix(verb)).any(|rest| ends_in(rest, &THINGS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn libraries_names_are_known_and_their_look_alikes_are_not() {
        let known = "createChar HD44780_createChar createChar_P create_char CreateCharacter custom_char lcdCharDef \
            store_custom_bitmap setUDC defineChar Deflcdchar lcd_load_custom_chars lcd_create_glyph writeToCGRAM \
            LCD_CustomCharacterCreate setCharacterBitmap upload_character";
        known.split(' ').for_each(|name| assert!(defines_glyph(name), "{name}"));
        let others = "setChargeLevels createChart loadCharacterStats setSymbolRate resetChar defaultChars putchar";
        others.split(' ').for_each(|name| assert!(!defines_glyph(name), "{name}"));
    }
}
