//! Making a panel show a screen, given what is known about the panel.

use anyhow::Result;

use crate::bus::dimmer::Dimmer;
use crate::bus::{Light, Register, Unit};
use crate::controller::{Condition, Control, Controller, Instruction, Mode};
use crate::screen::{Image, Screen};

/// How a repaint begins.
#[derive(Clone, Debug)]
pub enum Start {
    /// Only what differs from the last screen is sent.
    Update,
    /// The bus is resynchronised and every cell is overwritten, with no clear that could be seen.
    Heal,
    Clear,
    /// The datasheet's whole initialisation comes first.
    Initialise,
    /// A heal comes first, and then a user's own bytes.
    Raw(Box<RawBytes>),
}

#[derive(Clone, Debug)]
pub struct RawBytes {
    /// What the panel must show when they are sent.
    pub before: Screen,
    pub bytes: Vec<(Register, u8)>,
    /// What they leave in the unit with the cursor, if that can be known.
    pub after: Option<Image>,
    /// There may be minutes of them, so they end early once this says so.
    pub is_stopped: fn() -> bool,
}

pub struct Painter {
    pub controller: Controller,
    /// What each unit is known to hold.
    images: Vec<Image>,
    /// If there is a dimmer, it sets the level, and the bus only switches and colours the light.
    dimmer: Option<Dimmer>,
    /// What the dimmer is known to have.
    dimmed: Option<Light>,
}

impl Painter {
    pub fn new(controller: Controller) -> Self {
        Self { images: vec![Image::UNKNOWN; controller.units().len()], controller, dimmer: None, dimmed: None }
    }

    pub fn with_dimmer(self, dimmer: Option<Dimmer>) -> Self {
        Self { dimmer, ..self }
    }

    /// Carries on from a screen that another call has painted. Returns false if the bus shows that it cannot.
    pub fn resume(&mut self, shown: &Screen) -> Result<bool> {
        self.images = self.controller.units().map(|unit| shown.image(unit)).collect();
        self.dimmed = Some(shown.light);
        self.controller.resume()
    }

    /// Gets back in step with a panel in any state, and assumes nothing about what it holds. An update skips this.
    pub fn restart(&mut self, start: Start, mode: Mode, condition: Condition) -> Result<()> {
        let (condition, steps, image): (_, &[_], _) = match start {
            Start::Update => return Ok(()),
            Start::Heal => (condition, &[], Image::UNKNOWN),
            Start::Clear => (condition, &[Instruction::ClearDisplay], Image::CLEARED),
            Start::Initialise => {
                let steps = &[Instruction::DisplayControl(Control::OFF), Instruction::ClearDisplay];
                (Condition::JustPowered, steps, Image::CLEARED)
            }
            Start::Raw(raw) => return self.send_raw(*raw, mode, condition),
        };
        self.dimmed = None;
        self.controller.resynchronise(mode, condition)?;
        for &step in steps {
            self.controller.units().try_for_each(|unit| self.controller.send(unit, step))?;
        }
        self.images.fill(image);
        Ok(())
    }

    fn send_raw(&mut self, raw: RawBytes, mode_after: Mode, condition: Condition) -> Result<()> {
        let RawBytes { before, bytes, after, is_stopped } = raw;
        let (unit, mode) = (before.registers.unit, before.registers.mode);
        self.restart(Start::Heal, mode, condition)?;
        self.paint(unit, before.image(unit), mode)?;
        for (register, byte) in bytes.into_iter().take_while(|_| !is_stopped()) {
            self.controller.write(unit, register, byte)?;
        }
        self.controller.finish()?;
        match after {
            Some(image) if !is_stopped() => self.images[unit] = image,
            _ => self.restart(Start::Heal, mode_after, Condition::Idle)?,
        }
        Ok(())
    }

    /// Sends whatever differs, and waits until the panel has taken it.
    pub fn show(&mut self, screen: &Screen) -> Result<()> {
        self.controller.units().try_for_each(|unit| self.paint(unit, screen.image(unit), screen.registers.mode))?;
        self.controller.light(if self.dimmer.is_some() { screen.light.undimmed() } else { screen.light })?;
        self.controller.finish()?;
        if let Some(dimmer) = self.dimmer.as_ref().filter(|_| self.dimmed != Some(screen.light)) {
            dimmer.set(screen.light)?;
            self.dimmed = Some(screen.light);
        }
        Ok(())
    }

    pub fn paint(&mut self, unit: Unit, goal: Image, mode: Mode) -> Result<()> {
        let path = self.images[unit].path_to(&goal, mode);
        path.into_iter().try_for_each(|step| self.controller.send(unit, step))?;
        self.images[unit] = goal;
        Ok(())
    }
}
