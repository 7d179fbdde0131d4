//! What a file does that may make its glyphs, or their slots, other than they were read.
//! A program is not run, so all that can be done about these is to say so.

use std::collections::{BTreeSet, HashMap};

use super::Entry;
use super::addresses::{self, Address};
use super::constants::Value;
use super::context::{Bracket, Context};
use super::expressions::is_among;
use super::list::{Form, List};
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
    let mut search = Search { program, glyphs, loaded: HashMap::new(), mentions: Vec::new(), doubts: Doubts::new() };
    for (number, glyph) in glyphs.iter().enumerate() {
        search.loaded.entry(glyph.list).or_insert(number);
    }
    search.written_lists();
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
    /// These are the places at which a glyph is named, in order, each with that glyph's number.
    mentions: Vec<(usize, usize)>,
    doubts: Doubts,
}

impl<'a> Search<'a> {
    /// Returns the names of the lists that gave glyphs, each with the first such list.
    fn loaded_names(&self) -> HashMap<&'a str, &'a List<'a>> {
        let lists = self.glyphs.iter().rev().map(|glyph| &self.program.lists[glyph.list]);
        lists.filter_map(|list| Some((list.name?.text, list))).collect()
    }

    fn written_lists(&mut self) {
        for (&list, &number) in &self.loaded {
            let list = &self.program.lists[list];
            if list.is_in_expression {
                let doubt =
                    format!("{} is part of an expression, which is not worked out; {CHECK_PICTURE}", named(list));
                self.doubts.insert((list.items[0].line, doubt));
            }
            let is_code = list.form == Form::Whole && (list.name.is_some() || !self.glyphs[number].slots.is_empty());
            if let Some(row) = list.octal_row().filter(|_| is_code) {
                let doubt = format!("cannot tell whether {} is octal, so it is read as decimal", quoted(row.text));
                self.doubts.insert((row.line, format!("{doubt}; write the rows without zeros in front")));
            }
        }
    }

    fn changed_lists(&mut self, text: &'a str) {
        let mut names = self.loaded_names();
        let (mut tokens, mut context, mut before) = (Tokens::new(text), Context::default(), [Token::LineEnd; 2]);
        let mut changed = BTreeSet::new();
        while let Some(token) = tokens.next() {
            let name = if let Word(name) = token { name } else { "" };
            if let Some(&list) = names.get(name) {
                let is_in_call = context.bracket() == Some(Bracket::Call);
                let is_own_name = list.name.is_some_and(|own| own.text == name);
                let is_changed = is_change(before, &tokens)
                    || is_own_name && !is_in_call && self.is_replaced(before[1], name, &tokens);
                if list.place < tokens.place && is_changed && changed.insert(list.index) {
                    let doubt = format!("the list {} is changed later, and is read as first written", named(list));
                    self.doubts.insert((tokens.line, format!("{doubt}; {CHECK_PICTURE}")));
                }
                let mut ahead = tokens.clone();
                let mut number = self.loaded[&list.index];
                match (before, ahead.next(), ahead.next()) {
                    // After `other = heart`, a change to either is a change to both.
                    ([Word(other), Mark('=')], Some(Mark(';') | Token::LineEnd), _) => {
                        names.entry(other).or_insert(list);
                    }
                    (_, Some(Mark('[')), Some(Number(_, Some(index)))) => {
                        let other = self.loaded.get(&list.index.saturating_add(index as usize));
                        number = *other.filter(|&&other| self.list_of(other).name == list.name).unwrap_or(&number);
                    }
                    _ => {}
                }
                self.mentions.push((tokens.place, number));
            }
            context.follow(token, tokens.place);
            before = [before[1], token];
        }
    }

    fn list_of(&self, glyph: usize) -> &'a List<'a> {
        &self.program.lists[self.glyphs[glyph].list]
    }

    /// Whether a name is given something other than a new list of rows, as in `heart = up`.
    fn is_replaced(&self, before: Token, name: &str, after: &Tokens) -> bool {
        let mut ahead = after.clone();
        let mut next = ahead.next();
        // Several names may be given values at once, as in `heart, up = up, heart`.
        for _ in 0..8 {
            if next == Some(Mark(',')) && before != Mark('=') {
                next = ahead.nth(1);
            }
        }
        let is_assigned = next == Some(Mark('=')) && ahead.next() != Some(Mark('='));
        let is_declaration = matches!(before, Word(word) if word != "else");
        let next = self.program.lists.partition_point(|list| list.place < after.place);
        let given = self.program.lists.get(next).and_then(|list| list.name);
        let is_new_list = given.is_some_and(|given| given.text == name && given.place == after.place + 1);
        is_assigned && !is_declaration && !is_new_list
    }

    fn known_calls(&mut self, text: &'a str) {
        let (mut states_slots, mut has_lost_rows, mut lost_calls) = (false, false, Doubts::new());
        for statement in statements::find(text) {
            let (line, function) = (statement.line, quoted(statement.function));
            let Some((_, target)) = self.program.read(&statement) else {
                has_lost_rows = true;
                if let [.., slot, _] = &statement.arguments[..] {
                    states_slots = true;
                    if let (Value::Fixed(slot), 1..) = (self.program.constants.value(&slot.tokens), line) {
                        lost_calls.insert((line, format!("cannot tell which glyph {function} puts in slot {slot}")));
                    }
                }
                continue;
            };
            states_slots |= matches!(target, Target::Slot(_));
            let is_told = self.doubts.range((line, String::new())..).next().is_some_and(|doubt| doubt.0 == line);
            if self.program.computes_rows(&statement) && !is_told {
                let doubt = format!("the rows that {function} is given are an expression, which is not worked out");
                self.doubts.insert((line, format!("{doubt}; {CHECK_PICTURE}")));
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
                // That says more of the same doubt.
                lost_calls.clear();
            }
        }
        self.doubts.append(&mut lost_calls);
    }

    /// Whether the glyph that is named soon after a call is not in the slot whose address the call sets.
    fn is_misplaced(&self, call: &Statement, slot: usize) -> bool {
        const NEAR: usize = 48;
        let end = call.arguments[0].places.end;
        let next = self.mentions.get(self.mentions.partition_point(|&(place, _)| place < end));
        match next.filter(|(place, _)| *place < end + NEAR) {
            Some(&(_, number)) if self.glyphs[number].slots.is_empty() => {
                // Glyphs that lie end to end have one name.
                self.glyphs.get(slot).is_none_or(|there| there.list != self.glyphs[number].list)
            }
            // With no rows near it, `write(0x48)` is more likely the letter H.
            None if call.function.ends_with("write") && slot < self.glyphs.len() => false,
            _ => slot > 0 && !self.glyphs.iter().any(|glyph| glyph.slots.contains(&slot)),
        }
    }

    fn unknown_call(&mut self, call: &Statement<'a>) {
        let is_stated = |slot| self.glyphs.iter().any(|glyph| glyph.slots.contains(&slot));
        let function = quoted(call.function);
        let doubt = match addresses::set_by(call, &self.program.constants) {
            Some(Address::Slot(slot)) if self.is_misplaced(call, slot) => {
                Some(format!("cannot tell which glyph {function} sends to slot {slot}; {CHECK_SLOT}"))
            }
            Some(Address::Computed) if self.glyphs.iter().any(|glyph| glyph.slots.is_empty()) => {
                Some(format!("cannot tell which slot {function} chooses; {CHECK_SLOT}"))
            }
            _ => None,
        };
        self.doubts.extend(doubt.map(|doubt| (call.line, doubt)));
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
fn is_change(before: [Token; 2], after: &Tokens) -> bool {
    const METHODS: &str =
        "append extend insert push push_back add unshift shift splice pop remove reverse sort fill clear";
    const FUNCTIONS: &str = "reversed reverse append insert push memcpy memcpy_P memset bitSet bitClear bitWrite";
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
        _ if before[1] == Word("del") => rest.len() < ahead.len(),
        [Mark('.'), Word(method), ..] => is_among(METHODS, method),
        // These are a comparison and a new declaration.
        [Mark('='), Mark('=' | '{'), ..] => false,
        [Mark('='), ..] => rest.len() < ahead.len(),
        [Mark('+' | '-' | '*' | '/' | '%' | '|' | '&' | '^'), Mark('='), ..] => true,
        [Mark(first @ ('+' | '-' | '<' | '>')), Mark(second), ..] if first == second => {
            "+-".contains(*first) || rest.get(2) == Some(&Mark('='))
        }
        _ => matches!(before, [Word(function), Mark('(')] if is_among(FUNCTIONS, function)),
    }
}
