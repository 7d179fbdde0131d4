//! Where in a program a token stands: inside which brackets, and after whose name.

use super::tokens::Token;
use crate::screen::NamedGlyph;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracket {
    Call,
    /// It stands straight after a name, as in `up[ROWS]`.
    Size,
    List,
}

/// The variable, key or label that a list was given to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Name<'a> {
    pub text: &'a str,
    /// This tells apart two assignments to one variable.
    pub place: usize,
}

/// The sizes in a declaration such as `walk[2][8]`.
#[derive(Clone, Copy, Default)]
struct Sizes {
    count: usize,
    last: Option<u32>,
}

#[derive(Default)]
pub struct Context<'a> {
    brackets: Vec<Bracket>,
    /// Line ends do not count as the previous token.
    pub previous: Option<Token<'a>>,
    /// An `=` would assign to this.
    target: Option<&'a str>,
    /// This line has had its `name:`, so words are now its type or value.
    after_colon: bool,
    pub name: Option<Name<'a>>,
    /// So many brackets were open at the name.
    depth: usize,
    sizes: Sizes,
    /// The value of a `name:` key is kept for the `data:` key beside it.
    label: Option<&'a str>,
    /// A word that is all of its line so far may be an assembler's label.
    first_word: Option<&'a str>,
    pub line_has_begun: bool,
}

impl<'a> Context<'a> {
    pub fn bracket(&self) -> Option<Bracket> {
        self.brackets.last().copied()
    }

    pub fn begins_list(&self) -> bool {
        self.bracket() == Some(Bracket::List) && matches!(self.previous, Some(Token::Mark('(' | '[' | '{')))
    }

    pub fn begins_item(&self) -> bool {
        self.begins_list() || self.bracket() == Some(Bracket::List) && self.previous == Some(Token::Mark(','))
    }

    /// Whether the list that is open was declared with eight elements.
    pub fn is_array_of_eight(&self) -> bool {
        self.sizes.last == Some(8) && self.brackets.len() == self.depth + self.sizes.count
    }

    /// Whether a list that begins here is in C's braces, and not a table of Lua, which has a name but no size.
    pub fn begins_c_array(&self) -> bool {
        self.previous == Some(Token::Mark('{')) && (self.sizes.count > 0 || self.name.is_none())
    }

    pub fn follow(&mut self, token: Token<'a>, place: usize) {
        match token {
            Token::LineEnd | Token::BlankLine => return self.end_line(),
            Token::Word(word) if self.after_colon && self.name.is_some_and(|name| name.text == "name") => {
                (self.label, self.name, self.after_colon) = (Some(word), None, false);
            }
            Token::Word(word) => {
                if !self.after_colon && word != "PROGMEM" && self.bracket() != Some(Bracket::Size) {
                    self.target = Some(word);
                }
            }
            Token::Directive if self.first_word.is_some() => self.assign(self.first_word, place),
            Token::Mark(mark) => self.follow_mark(mark, place),
            Token::Directive | Token::Number(..) => {}
        }
        self.first_word = match token {
            Token::Word(word) if !self.line_has_begun => Some(word),
            Token::Mark('.') => self.first_word,
            _ => None,
        };
        (self.previous, self.line_has_begun) = (Some(token), true);
    }

    fn follow_mark(&mut self, mark: char, place: usize) {
        let after_word = matches!(self.previous, Some(Token::Word(_)));
        let after_size = self.previous == Some(Token::Mark(']')) && self.sizes.count > 0;
        // What is added to a list, as in `box += [31]` or `box + [31]`, is not what its name stands for.
        if self.previous == Some(Token::Mark('+')) && "=[".contains(mark) {
            (self.name, self.target) = (None, None);
        }
        match mark {
            '=' | ':' => {
                let is_anonymous = mark == ':' && self.target.is_some_and(|key| ["data", "rows"].contains(&key));
                let name = if is_anonymous { self.label.take() } else { self.target };
                self.assign(name, place);
                self.after_colon = mark == ':';
            }
            '(' if after_word => self.brackets.push(Bracket::Call),
            '[' if after_word || after_size => {
                self.sizes = Sizes { count: if after_word { 1 } else { self.sizes.count + 1 }, last: None };
                self.brackets.push(Bracket::Size);
            }
            '(' | '[' | '{' => {
                // C++ needs no `=`.
                if after_size && self.name.is_none() {
                    self.assign(self.target, place);
                }
                self.after_colon &= mark != '{';
                self.brackets.push(Bracket::List);
            }
            ')' | ']' | '}' => {
                if let (Some(Bracket::Size), Some(Token::Number(_, size))) = (self.brackets.pop(), self.previous) {
                    self.sizes.last = size;
                }
            }
            // C++ gives the size as in `std::array<uint8_t, 8>`.
            '>' if matches!(self.previous, Some(Token::Number("8", _))) => {
                self.sizes = Sizes { count: 1, last: Some(8) }
            }
            ',' => self.after_colon = false,
            ';' if self.brackets.len() <= self.depth => (self.name, self.sizes) = (None, Sizes::default()),
            _ => {}
        }
    }

    fn assign(&mut self, name: Option<&'a str>, place: usize) {
        // The name must leave room for the number that tells namesakes apart.
        let name = name.filter(|name| NamedGlyph::is_name(name) && name.len() <= 48);
        self.name = name.map(|text| Name { text, place });
        self.depth = self.brackets.len();
    }

    fn end_line(&mut self) {
        (self.after_colon, self.line_has_begun, self.first_word) = (false, false, None);
        let is_inside = self.brackets.len() > self.depth;
        if !is_inside && !matches!(self.previous, Some(Token::Mark('=' | ':' | ','))) {
            self.name = None;
            // The brace of `byte up[8]` may be on the next line.
            if self.previous != Some(Token::Mark(']')) {
                self.sizes = Sizes::default();
            }
        }
    }
}
