//! Programs that set a slot's address themselves, as with `lcd.command(0x48)`, and then send its rows.

use super::constants::{Constants, Value};
use super::expressions::{times_eight, without_casts};
use super::statements::Statement;
use super::tokens::Token::{self, Mark, Number, Word};

pub enum Address {
    Slot(usize),
    /// It is a slot's address, in a form that is not worked out.
    Computed,
}

/// Returns the address that a call sets. One such as `0x40 + i * 8` serves every slot, and so names none.
pub fn set_by<'a>(call: &Statement<'a>, constants: &Constants<'a>) -> Option<Address> {
    let function = call.function.to_ascii_lowercase();
    let is_command = ["cmd", "com", "instr"].iter().any(|part| function.contains(part));
    if !is_command && !function.contains("write") {
        return None;
    }
    let tokens = &call.arguments.first()?.tokens;
    if let Value::Fixed(address) = constants.value(tokens) {
        // What is merely written may be an I2C address, or the control byte 0x40.
        let is_meant = is_command || address != 0x40 && matches!(tokens[0], Number(..));
        let is_slot = (0x40..0x80).contains(&address) && address % 8 == 0;
        return (is_meant && is_slot).then(|| Address::Slot(address / 8 - 8));
    }
    let is_base = |token: &Token<'a>| {
        matches!(token, Word(name) if name.to_ascii_lowercase().contains("cgram"))
            || constants.value(&[*token]) == Value::Fixed(0x40)
    };
    let tokens = without_casts(tokens);
    let offset = match &tokens[..] {
        [base, Mark('+' | '|'), offset @ ..] | [offset @ .., Mark('+' | '|'), base] if is_base(base) => offset,
        _ => return None,
    };
    let is_for_any = times_eight(offset).is_some_and(|name| matches!(constants.value(&[name]), Value::Counter(..)));
    (!is_for_any).then_some(Address::Computed)
}
