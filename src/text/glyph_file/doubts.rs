//! What a file does that may make its glyphs, or their slots, other than they were read.
//! A program is not run, so all that can be done about these is to say so.

use std::collections::{BTreeSet, HashMap};

use super::Entry;
use super::constants::Value;
use super::list::List;
use super::program::{Program, Rows, Target};
use super::statements::{self, Statement};
use super::tokens::Token::{self, Mark, Number, Word};
use super::tokens::Tokens;
use crate::problem::quoted;

const CHECK_PICTURE: &str = "check it with `glyph list FILE`, or write its rows out";
const CHECK_SLOT: &str = "place it with --only and --slot if that is wrong";

/// Each is a line's number and what is doubtful there.
pub type Doubts = BTreeSet<(u32, String)>;

pub fn find(text: &str, program: &Program, glyphs: &[Entry]) -> Doubts {
    let mut search = Search { program, glyphs, loaded: HashMap::new(), doubts: Doubts::new() };
    for (number, glyph) in glyphs.iter().enumerate() {
        search.loaded.entry(glyph.list).or_insert(number);
    }
    search.changed_lists(text);
    search.known_calls(text);
    statements::unknown_calls(text).for_each(|call| search.unknown_call(&call));
    search.doubts
}

struct Search<'a> {
    program: &'a Program<'a>,
    glyphs: &'a [Entry],
    /// For each list that gave glyphs, this is the number of its first.
    loaded: HashMap<usize, usize>,
    doubts: Doubts,
}

impl<'a> Search<'a> {
    /// Returns the names of the lists that gave glyphs, each with the first such list.
    fn loaded_names(&self) -> HashMap<&'a str, &'a List<'a>> {
        let lists = self.glyphs.iter().rev().map(|glyph| &self.program.lists[glyph.list]);
        lists.filter_map(|list| Some((list.name?.text, list))).collect()
    }

    fn changed_lists(&mut self, text: &str) {
        for list in self.loaded.keys().map(|&list| &self.program.lists[list]).filter(|list| list.is_in_expression) {
            let doubt = format!("{} is part of an expression, which is not worked out; {CHECK_PICTURE}", named(list));
            self.doubts.insert((list.items[0].line, doubt));
        }
        let mut names = self.loaded_names();
        let (mut tokens, mut before) = (Tokens::new(text), [Token::LineEnd; 2]);
        while let Some(token) = tokens.next() {
            if let Word(name) = token {
                if names.get(name).is_some_and(|list| list.place < tokens.place) && is_change(before, name, &tokens) {
                    let doubt = format!("the list {} is changed later, and is read as first written", quoted(name));
                    self.doubts.insert((tokens.line, format!("{doubt}; {CHECK_PICTURE}")));
                    names.remove(name);
                }
            }
            before = [before[1], token];
        }
    }

    fn known_calls(&mut self, text: &'a str) {
        let (mut states_slots, mut has_lost_rows) = (false, false);
        for statement in statements::find(text) {
            match self.program.read(&statement) {
                Some((_, target)) => states_slots |= matches!(target, Target::Slot(_)),
                None => has_lost_rows = true,
            }
        }
        for glyph in self.glyphs.iter().filter(|glyph| states_slots && glyph.slots.is_empty()) {
            let list = &self.program.lists[glyph.list];
            let doubt = format!("cannot tell a slot that {} has to itself, so it takes a free one", named(list));
            self.doubts.insert((list.items[0].line, format!("{doubt}; {CHECK_SLOT}")));
        }
        let names = self.loaded_names();
        for (index, list) in self.program.lists.iter().enumerate() {
            let namesake = list.name.and_then(|name| names.get(name.text));
            let may_be_meant = namesake.map_or(has_lost_rows, |loaded| loaded.name != list.name);
            if may_be_meant && !self.loaded.contains_key(&index) && list.has_rows_of_glyph() {
                let doubt = format!("cannot tell whether the program uses {}, so it is left out", named(list));
                self.doubts.insert((list.items[0].line, doubt));
            }
        }
    }

    fn unknown_call(&mut self, call: &Statement<'a>) {
        let is_stated = |slot| self.glyphs.iter().any(|glyph| glyph.slots.contains(&slot));
        let function = quoted(call.function);
        if let Some(slot) = addressed_slot(call).filter(|&slot| slot >= self.glyphs.len() && !is_stated(slot)) {
            let doubt = format!("cannot tell which glyph {function} sends to slot {slot}; {CHECK_SLOT}");
            self.doubts.insert((call.line, doubt));
        }
        let Some((rows, Target::Slot(Value::Fixed(slot @ ..8)))) = self.program.read(call) else { return };
        let (list, number) = (&self.program.lists[rows.lists().start], self.loaded.get(&rows.lists().start));
        let is_there_anyway = number == Some(&slot) && self.glyphs.iter().all(|glyph| glyph.slots.is_empty());
        let is_one_row = matches!(rows, Rows::Variable { index: Value::Fixed(1..), ref lists } if lists.len() == 1);
        if list.has_rows_of_glyph() && !is_one_row && !is_there_anyway && !is_stated(slot) {
            let doubt = format!("cannot tell whether {function} puts {} in slot {slot}", named(list));
            let outcome = if number.is_some() { CHECK_SLOT } else { "it is left out" };
            self.doubts.insert((call.line, format!("{doubt}; {outcome}")));
        }
    }
}

fn named(list: &List) -> String {
    list.name.map_or_else(|| format!("the list on line {}", list.items[0].line), |name| quoted(name.text))
}

/// Whether the use of a name that stands between these tokens changes its list.
fn is_change(before: [Token; 2], name: &str, after: &Tokens) -> bool {
    const METHODS: &str = "append extend insert push push_back add unshift shift splice pop remove reverse sort fill";
    const FUNCTIONS: &str = "reversed reverse append insert push memcpy memcpy_P memset bitSet bitClear bitWrite";
    let is_in = |words: &str, word| words.split(' ').any(|known| known == word);
    let ahead: Vec<Token> = after.clone().take_while(|&token| token != Token::LineEnd).take(24).collect();
    // The indices of `font[i][7] = 31` are passed over.
    let mut rest = &ahead[..];
    while let [Mark('['), inside @ ..] = rest {
        if let [Mark('.'), Number("-1", _), ..] = inside {
            return true;
        }
        rest = inside.iter().position(|&token| token == Mark(']')).map_or(&[], |end| &inside[end + 1..]);
    }
    match rest {
        [Mark('.'), Word(method), ..] => is_in(METHODS, *method),
        // These are a comparison and a new declaration.
        [Mark('='), Mark('=' | '{'), ..] => false,
        [Mark('='), value @ ..] => rest.len() < ahead.len() || value.contains(&Word(name)) && before[1] != Mark(','),
        [Mark('+' | '-' | '*' | '|' | '&' | '^'), Mark('='), ..] => true,
        [Mark(first @ ('+' | '-' | '<' | '>')), Mark(second), ..] if first == second => {
            "+-".contains(*first) || rest.get(2) == Some(&Mark('='))
        }
        _ => matches!(before, [Word(function), Mark('(')] if is_in(FUNCTIONS, function)),
    }
}

/// Returns the slot whose address a call such as `lcd.command(0x48)` sets.
fn addressed_slot(call: &Statement) -> Option<usize> {
    let function = call.function.to_ascii_lowercase();
    let sends = ["cmd", "com", "instr", "write"].iter().any(|part| function.contains(part));
    match call.arguments.first()?.tokens[..] {
        [Number(_, Some(address @ 0x48..0x80))] if sends && address % 8 == 0 => Some(address as usize / 8 - 8),
        _ => None,
    }
}
