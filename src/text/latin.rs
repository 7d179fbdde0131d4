//! Transliteration into ASCII.

use deunicode::deunicode_char;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_script::{Script, UnicodeScript};

/// The letters for which `deunicode` has only a sign, a digit or nothing, and a few that it gets wrong.
const LETTERS: [(&str, &str); 13] = [
    ("əǝɚ", "e"),
    ("ƏƎ", "E"),
    ("ʌәӛאעاأآٱةۃىع", "a"),
    ("ɅӘӚ", "A"),
    ("إ", "i"),
    ("ک", "k"),
    ("อອ", "o"),
    ("ƨƽ", "s"),
    ("ƧƼ", "S"),
    ("ƅ", "h"),
    ("Ƅ", "H"),
    ("ǀǁǂǃ", "q"),
    // The shadda doubles a letter.
    ("\u{651}", ""),
];

/// A letter gives only letters, and none if it is silent. What is spelled as a word ends in a space.
pub fn of(character: char) -> Option<String> {
    let is_like_punctuation = ('ʰ'..='˿').contains(&character);
    if !(character.is_alphabetic() || is_combining_mark(character)) || is_like_punctuation {
        return known(character).map(str::to_owned);
    }
    // Arabic's joined forms and ligatures come apart.
    let mut latin: String = character.nfkc().map(known).collect::<Option<_>>()?;
    latin.retain(|c| c.is_ascii_alphabetic() || c == ' ');
    // A capital marks the start of a Chinese syllable. In other scripts without case it would only puzzle.
    let keeps_case =
        character.to_lowercase().ne([character]) || matches!(character.script(), Script::Han | Script::Common);
    Some(if keeps_case { latin } else { latin.to_ascii_lowercase() })
}

fn known(character: char) -> Option<&'static str> {
    let own = LETTERS.iter().find(|(letters, _)| letters.contains(character)).map(|&(_, latin)| latin);
    own.or_else(|| deunicode_char(character).filter(|text| !text.contains("[?]")))
}

/// Spells a word twice: in full, and in just as many cells as it has letters.
pub fn word(letters: &[char]) -> (String, String) {
    let is_capitals = letters.len() > 1 && !letters.iter().any(|letter| letter.is_lowercase());
    let is_capitals = is_capitals && letters.iter().any(|letter| letter.is_uppercase());
    let spell = |&letter: &char| {
        let latin = of(letter).unwrap_or_else(|| "?".into());
        if is_capitals { latin.trim().to_ascii_uppercase() } else { latin.trim().to_owned() }
    };
    let parts: Vec<String> = letters.iter().map(spell).collect();
    // A silent letter gives its cell to one that takes two: `дождь` is `dozhd`.
    let mut spare = parts.iter().filter(|part| part.is_empty()).count();
    let mut short = String::new();
    for part in parts.iter().filter(|part| !part.is_empty()) {
        let more = spare.min(part.len() - 1);
        short.push_str(&part[..=more]);
        spare -= more;
    }
    short.extend(std::iter::repeat_n(' ', spare));
    (parts.concat(), short)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_has_a_full_form_and_one_of_its_own_length() {
        let forms = |text: &str| word(&text.chars().collect::<Vec<_>>());
        assert_eq!(forms("Жучка"), ("Zhuchka".into(), "Zucka".into()));
        assert_eq!(forms("ДОЖДЬ"), ("DOZHD".into(), "DOZHD".into()));
        assert_eq!(forms("соль"), ("sol".into(), "sol ".into()));
    }

    #[test]
    fn no_letter_becomes_punctuation() {
        for letter in ('\u{300}'..='\u{FFFF}').chain('À'..'ʰ').filter(|c| c.is_alphabetic()) {
            let latin = of(letter).unwrap_or_default();
            assert!(latin.chars().all(|c| c.is_ascii_alphabetic() || c == ' '), "{letter} as {latin}");
        }
    }
}
