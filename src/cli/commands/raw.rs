//! `raw`.

use crate::bus::Register;
use crate::cli::Context;
use crate::cli::context::Caller;
use crate::controller::Instruction;
use crate::device::{RawBytes, Start};
use crate::host::{Edit, Effect};
use crate::problem::Problem;
use crate::screen::{Image, Moment, Owner, PageName, Scene};
use crate::stop;

/// Send instruction and data bytes; what they leave on the screen is remembered
#[derive(clap::Args)]
#[command(after_help = "Example (Hi, on the second row):
  lcdctl raw i:C0 d:48 d:69")]
pub struct Raw {
    /// i:NN is an instruction and d:NN is data, in hexadecimal
    #[arg(value_name = "TOKEN", required = true, value_parser = token)]
    tokens: Vec<Token>,
}

#[derive(Clone, Copy)]
struct Token {
    register: Register,
    byte: u8,
}

fn token(text: &str) -> Result<Token, &'static str> {
    let parse = |text: String| {
        let (register, digits) = match text.split_once(':')? {
            ("i", digits) => (Register::Instruction, digits),
            ("d", digits) => (Register::Data, digits),
            _ => return None,
        };
        let digits = Some(digits.strip_prefix("0x").unwrap_or(digits)).filter(|digits| !digits.starts_with('+'))?;
        Some(Token { register, byte: u8::from_str_radix(digits, 16).ok()? })
    };
    parse(text.to_lowercase()).ok_or("expected i: or d: and a byte in hexadecimal, such as i:0C or d:41")
}

impl Token {
    fn meaning(self) -> Option<Instruction> {
        match self.register {
            Register::Instruction => Instruction::decode(self.byte),
            Register::Data => Some(Instruction::WriteData(self.byte)),
        }
    }

    /// Whether all that it does shows in the scene. Clones give other meanings to spare bits and to Function Set.
    fn is_plain(self) -> bool {
        self.meaning()
            .is_some_and(|meaning| meaning.byte() == self.byte && !matches!(meaning, Instruction::FunctionSet(..)))
    }
}

impl Raw {
    pub fn edit(self, context: &Context) -> Result<Edit<'_>, Problem> {
        let width = context.config.connection.width();
        let changes_width =
            |token: &&Token| matches!(token.meaning(), Some(Instruction::FunctionSet(to, _)) if to != width);
        if let Some(Token { byte, .. }) = self.tokens.iter().find(changes_width) {
            return Err(Problem::refusal(format!("i:{byte:02X} would change the bus width, which the wiring decides"))
                .hint(format!("send i:{:02X} instead", byte ^ 0x10)));
        }
        // A batch sends only the cells that change, unless the bytes may do more than the scene can tell.
        let is_sent = context.caller == Caller::Shell || !self.tokens.iter().all(|token| token.is_plain());
        Ok(Edit::new(move |scene, call| {
            scene.choose(&PageName::main(), call.now)?;
            let raw = self.follow(scene, call.owner, call.now)?;
            // The bytes would write over a notice. What they do is remembered, and shows when that ends.
            Ok(Effect::after(if is_sent && !scene.has_notice() { Start::Raw(raw.into()) } else { Start::Heal }))
        }))
    }

    /// Does to the scene what the tokens will do to the panel.
    fn follow(&self, scene: &mut Scene, caller: Owner, now: Moment) -> Result<RawBytes, Problem> {
        let (before, unit) = (scene.compose(now, &[]), scene.registers.unit);
        let (mut ram, mut mode_changed) = (before.image(unit), false);
        for token in &self.tokens {
            let Some(instruction) = token.meaning() else { continue };
            ram.follow_in_ram(instruction, scene.registers.address);
            scene.follow(instruction, caller).map_err(|problem| problem.at(format_args!("i:{:02X}", token.byte)))?;
            mode_changed |= scene.registers.mode != before.registers.mode;
        }
        let after = Image { ddram: ram.ddram, cgram: ram.cgram, ..scene.compose(now, &[]).image(unit) };
        let bytes = self.tokens.iter().map(|token| (token.register, token.byte)).collect();
        // The datasheets do not say where DDRAM's contents are after a change of mode.
        Ok(RawBytes { before, bytes, after: (!mode_changed).then_some(after), is_stopped: stop::is_requested })
    }
}
