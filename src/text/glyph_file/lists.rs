//! Finds the lists in a file.

use super::MOST_GLYPHS;
use super::context::{Bracket, Context};
use super::list::{Form, Item, List};
use super::tokens::{Token, Tokens};

/// Returns the lists that could be glyphs, or name them. Their number is bounded, whatever the file.
pub fn find(text: &str) -> Vec<List<'_>> {
    let mut found = Vec::new();
    let mut open: Option<List> = None;
    let mut context = Context::default();
    let mut tokens = Tokens::new(text);
    while let Some(token) = tokens.next() {
        // A name or a slip among the rows must be reported: skipping it would shift the picture.
        let token = match token {
            Token::Word(word) if context.begins_item() && ends_item(&tokens) => Token::Number(word, None),
            Token::Number(text, _) if is_aside(text, &context, &tokens) => Token::Word(text),
            other => other,
        };
        match token {
            Token::Number(text, value) => {
                let value = value.map(|value| value.try_into().unwrap_or(u16::MAX));
                let list = open.get_or_insert_with(|| begin(&context, tokens.place));
                list.items.push(Item { line: tokens.line, text, value });
            }
            Token::Mark(',' | '-') | Token::LineEnd => {}
            Token::BlankLine if context.bracket().is_some() => {}
            _ => {
                if let Some(mut list) = open.take() {
                    let form = final_form(&list, token, &tokens);
                    (list.is_in_expression, list.form) = (form == Form::Loose && list.form != form, form);
                    keep(list, &mut found);
                }
            }
        }
        context.follow(token, tokens.place);
    }
    open.into_iter().for_each(|list| keep(list, &mut found));
    found
}

fn ends_item(tokens: &Tokens) -> bool {
    matches!(tokens.ahead().next(), Some(Token::Mark(',' | ')' | ']' | '}')))
}

/// The end of a line such as `costs $5` or `rule = "....."` is not the first row of what follows.
fn is_aside(number: &str, context: &Context, tokens: &Tokens) -> bool {
    !number.starts_with(char::is_alphanumeric)
        && context.line_has_begun
        && matches!(context.previous, Some(Token::Word(_) | Token::Mark('=')))
        && tokens.clone().next() == Some(Token::LineEnd)
}

fn begin<'a>(context: &Context<'a>, place: usize) -> List<'a> {
    let form = match context.bracket() {
        _ if context.previous == Some(Token::Directive) => Form::Directive,
        Some(Bracket::Call) => Form::Arguments,
        _ if !context.begins_list() => Form::Loose,
        _ if context.is_array_of_eight() && context.previous == Some(Token::Mark('{')) => Form::Eight,
        _ => Form::Whole,
    };
    List {
        items: Vec::new(),
        name: context.name,
        form,
        is_in_expression: false,
        is_c_array: context.begins_c_array(),
        place,
        index: 0,
    }
}

/// A list that began after a bracket is whole only if it ends at one, and is no part of an expression or a type.
fn final_form(list: &List, end: Token, tokens: &Tokens) -> Form {
    use Token::{Mark, Number, Word};
    if !matches!(list.form, Form::Whole | Form::Eight) {
        return list.form;
    }
    let mut ahead = tokens.clone();
    let is_single = list.items.len() == 1;
    match (end, [ahead.next(), ahead.next(), ahead.next()]) {
        (Mark(']'), [Some(Mark('*')), Some(Number("8", _)), next]) if is_single && next != Some(Mark('+')) => {
            Form::Repeated
        }
        (Mark(';'), [Some(Number("8", _)), Some(Mark(']')), _]) if is_single => Form::Repeated,
        (Mark(']'), [Some(Mark('*' | '+' | '[')), ..]) => Form::Loose,
        (Mark(']'), [Some(Word(_)), ..]) if is_single => Form::Loose,
        (Mark(')' | ']' | '}'), _) => list.form,
        _ => Form::Loose,
    }
}

fn keep<'a>(mut list: List<'a>, found: &mut Vec<List<'a>>) {
    if let Some(last) = found.last_mut().filter(|last| continues(last, &list)) {
        return last.items.append(&mut list.items);
    }
    list.read_octal();
    list.join_dots();
    list.items.shrink_to_fit();
    let has_room = found.len() < MOST_GLYPHS || found.len() <= 2 * MOST_GLYPHS && list.looks_like_glyph();
    if has_room && (!list.is_scalar() || found.is_empty()) {
        found.push(List { index: found.len(), ..list });
    }
}

/// Assembler often gives each row, or each few, a directive of its own.
fn continues(last: &List, next: &List) -> bool {
    let Some(end) = last.items.last() else { return false };
    let on_last_line = last.items.iter().rev().take_while(|item| item.line == end.line).take(5).count();
    let is_same_table = next.name.is_none() || next.name == last.name;
    let are_directives = last.form == Form::Directive && next.form == Form::Directive;
    are_directives
        && is_same_table
        && on_last_line < 5
        && next.items.len() < 5
        && last.items.len() < 8
        && next.items[0].line == end.line + 1
}
