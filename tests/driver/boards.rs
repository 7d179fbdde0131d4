//! Every I2C board of the catalogue, on a virtual clock.

use std::cell::Cell as Shared;
use std::io;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use lcdctl::bus::Light;
use lcdctl::bus::backpack::closed_switches;
use lcdctl::bus::clock::Clock;
use lcdctl::bus::i2c::{Adapter, Link};
use lcdctl::config::boards::BOARDS;
use lcdctl::config::{Config, Connection, I2c, LightFeature, Target};
use lcdctl::controller::{Condition, Controller, Instruction, Mode, Times, Timing};
use lcdctl::device::{Painter, Start, board_bus};
use lcdctl::screen::{Cell, Geometry, Glyph, Screen};
use lcdctl::sim::i2c::{Chips, LedDriver, MainChip, Mcp230xx};
use lcdctl::sim::{Board, Simulator};

const PLATE: &str = "board = \"adafruit-plate\"";
const MAGENTA: Light = Light { colour: [255, 0, 255], ..Light::FULL };

/// The adapter of a call that dies after so many more values.
struct Mortal<A> {
    adapter: A,
    life: Rc<Shared<usize>>,
}

impl<A> Mortal<A> {
    /// Returns how many of them it lives to send.
    fn spend(&self, values: usize) -> io::Result<usize> {
        let life = self.life.replace(self.life.get().saturating_sub(values));
        if life == 0 { Err(io::Error::other("killed")) } else { Ok(life.min(values)) }
    }
}

impl<A: Adapter> Adapter for Mortal<A> {
    fn write(&mut self, address: u8, header: Option<u8>, values: &[u8]) -> io::Result<()> {
        let count = self.spend(values.len())?;
        self.adapter.write(address, header, &values[..count])?;
        self.spend(0).map(drop)
    }

    fn read(&mut self, address: u8) -> io::Result<u8> {
        self.spend(1).and_then(|_| self.adapter.read(address))
    }

    fn read_pair(&mut self, address: u8, register: u8) -> io::Result<[u8; 2]> {
        self.spend(1).and_then(|_| self.adapter.read_pair(address, register))
    }
}

struct Bench {
    name: String,
    config: Config,
    i2c: I2c,
    hz: u32,
    sim: Simulator,
    life: Rc<Shared<usize>>,
}

impl Bench {
    fn new(section: &str, hz: u32) -> Self {
        let text = format!("[display]\nsize = \"16x2\"\n[i2c]\n{section}");
        let config = Config::parse(text.as_bytes(), Path::new("test"), Target::Hardware).unwrap();
        let Connection::I2c(i2c) = config.connection.clone() else { unreachable!() };
        let sim = Simulator::new(Board::on_i2c(&i2c.board, Times::STANDARD));
        Self { name: format!("{section} at {hz} Hz"), config, i2c, hz, sim, life: Rc::new(Shared::new(usize::MAX)) }
    }

    /// The catalogue's boards, and pin maps that span both ports or reverse the data.
    fn all(hz: u32) -> Vec<Self> {
        let own = [
            "pins = { rs = 4, rw = 5, e = 7, backlight = 6, data = [3, 2, 1, 0] }".into(),
            "chip = \"mcp23008\"\npins = { rs = 0, rw = 1, e = 2, data = [7, 6, 5, 4] }".into(),
            "chip = \"mcp23017\"\npins = { rs = 0, rw = 9, e = 8, backlight = 1, data = [6, 7, 14, 15] }".into(),
        ];
        let named = BOARDS.iter().map(|board| format!("board = \"{}\"", board.names[0]));
        named.chain(own).map(|section: String| Self::new(&section, hz)).collect()
    }

    fn link(&self) -> Link {
        let adapter = Mortal { adapter: self.sim.adapter(self.hz), life: self.life.clone() };
        Link::new(Box::new(adapter), "test", self.i2c.address, Some(self.hz))
    }

    fn connect(&self, light: Light, timing: Timing) -> Painter {
        Painter::new(Controller::new(
            board_bus(&self.i2c, self.link(), Mode::TwoLines, light, self.sim.clone()),
            1,
            timing,
        ))
    }

    fn painter(&self, light: Light) -> Painter {
        self.connect(light, Timing::Fixed(Times::STANDARD))
    }

    /// As a whole call does.
    fn heal(&self, screen: &Screen, condition: Condition) -> Result<()> {
        let mut painter = self.painter(screen.light);
        painter.restart(Start::Heal, Mode::TwoLines, condition)?;
        painter.show(screen)
    }

    fn chips(&self) -> Chips {
        self.sim.board().i2c.unwrap()
    }

    fn with_mcp(&self, change: impl FnOnce(&mut Mcp230xx)) {
        if let Some(Chips { main: MainChip::Mcp230xx(chip), .. }) = &mut self.sim.board().i2c {
            change(chip);
        }
    }

    #[track_caller]
    fn assert_shows(&self, screen: &Screen, when: impl std::fmt::Debug) {
        let (board, context) = (*self.sim.board(), format!("{}: {when:?}", self.name));
        let (lcd, memory) = (board.lcds[0], board.lcds[0].memory);
        assert_eq!(board.fault, None, "{context}");
        assert!(memory.ddram.into_iter().eq(screen.cells.iter().map(|cell| cell.code)), "{context}");
        assert!(memory.cgram[..8] == [31; 8] && memory.on && memory.two_lines && !memory.tall, "{context}");
        assert!(lcd.first_nibble.is_none() && !lcd.pins().e && !lcd.pins().rw, "{context}");
        let has_colour = self.config.connection.has(LightFeature::Colour);
        assert_eq!(board.light(), if has_colour { screen.light.colour } else { [255; 3] }, "{context}");
        match self.chips().main {
            MainChip::Mcp230xx(chip) => assert_eq!(chip.iocon, 0, "{context}"),
            MainChip::Native(chip) => {
                assert!(!chip.is_extended && chip.has_follower == self.i2c.supply.is_some(), "{context}");
            }
            MainChip::Pcf8574 => {}
        }
    }
}

fn showing(text: &str) -> Screen {
    let mut screen = Screen::blank(Geometry::new(16, 2));
    screen.cells.iter_mut().zip(text.bytes()).for_each(|(cell, code)| *cell = Cell::code(code));
    (screen.glyphs[0], screen.light) = (Some(Glyph::from_rows(&[31; 8])), MAGENTA);
    screen
}

#[test]
fn every_board_heals_from_any_power_on_state_at_every_speed() {
    for bench in [10_000, 100_000, 400_000, 1_000_000].into_iter().flat_map(Bench::all) {
        for seed in 0..8 {
            // Only a controller on pins needs waking.
            bench.sim.board().lose_power(if bench.i2c.board.pins().is_some() { seed } else { 0 }, bench.sim.now());
            bench.heal(&showing("healed"), Condition::Idle).unwrap();
            bench.assert_shows(&showing("healed"), seed);
        }
    }
}

#[test]
fn every_board_survives_a_kill_after_any_byte() {
    let (kept, lost) =
        (showing("kept"), Screen { light: Light { contrast: Some(9), ..Light::FULL }, ..showing("lost") });
    for bench in Bench::all(100_000) {
        for life in (0..).filter(|life| !(120..330).contains(life) || life % 7 == 0) {
            bench.life.set(life);
            let is_unharmed = bench.heal(&lost, Condition::Idle).is_ok();
            bench.life.set(usize::MAX);
            bench.heal(&kept, Condition::MaybeBusy).unwrap();
            bench.assert_shows(&kept, life);
            if is_unharmed {
                assert!(life > 90, "{} had only {life} bytes", bench.name);
                break;
            }
        }
    }
}

#[test]
fn a_board_that_has_rw_is_read_with_no_fight_wherever_the_read_is_killed() {
    let screen = showing("read back");
    for bench in Bench::all(400_000).into_iter().filter(|bench| bench.i2c.board.why_unreadable().is_none()) {
        for life in (0..70).chain([usize::MAX]) {
            let mut painter = bench.connect(MAGENTA, Timing::BusyFlag);
            painter.restart(Start::Heal, Mode::TwoLines, Condition::Idle).unwrap();
            painter.controller.finish().unwrap();
            bench.life.set(life);
            let dump = painter.controller.dump(0).ok();
            assert_eq!(dump.is_some_and(|dump| dump.ddram.starts_with(b"read back")), life == usize::MAX);
            bench.life.set(usize::MAX);
            bench.heal(&screen, Condition::MaybeBusy).unwrap();
            bench.assert_shows(&screen, life);
        }
    }
}

#[test]
fn healing_a_healthy_board_changes_nothing_even_for_a_moment() {
    for bench in Bench::all(100_000) {
        let screen = showing("steady");
        bench.heal(&screen, Condition::JustPowered).unwrap();
        let seen = || {
            let board = bench.sim.board();
            let counts = board.lcds[0].counts;
            let blackouts = board.i2c.unwrap().led_driver.map(|(driver, _)| driver.blackouts);
            (board.light(), blackouts, counts.cell_changes, counts.clears, counts.blankings, counts.lost_lines)
        };
        let before = seen();
        // A kill shows each moment of the takeover.
        for life in (0..40).chain([usize::MAX]) {
            let healthy = *bench.sim.board();
            bench.life.set(life);
            let _ = bench.heal(&screen, Condition::MaybeBusy);
            assert_eq!(seen(), before, "{}: {life}", bench.name);
            *bench.sim.board() = healthy;
        }
    }
}

#[test]
fn resuming_costs_next_to_nothing_and_notices_an_expander_s_reset() {
    for bench in Bench::all(100_000) {
        bench.heal(&showing("12:09"), Condition::JustPowered).unwrap();
        let (bytes, mut painter) = (bench.chips().bytes, bench.painter(MAGENTA));
        assert!(painter.resume(&showing("12:09")).unwrap());
        assert!(bench.chips().bytes - bytes <= 10, "{}", bench.name);
        painter.show(&showing("12:10")).unwrap();
        bench.assert_shows(&showing("12:10"), "resumed");

        bench.sim.board().lose_power(0, bench.sim.now());
        let is_trusted = bench.painter(MAGENTA).resume(&showing("12:10")).unwrap();
        assert_eq!(is_trusted, bench.i2c.board.pins().is_none(), "{}", bench.name);
    }
}

#[test]
fn a_plate_is_taken_over_from_any_register_map_and_its_spare_pin_is_left_alone() {
    for iocon in [0x00, 0x20, 0x80, 0xA0] {
        let bench = Bench::new(PLATE, 100_000);
        bench.with_mcp(|chip| {
            let port = &mut chip.ports[0];
            (port.ipol, port.iodir, port.olat, chip.iocon) = (0x1F, !0x20, 0x20, iocon);
        });
        bench.heal(&showing("taken over"), Condition::MaybeBusy).unwrap();
        bench.assert_shows(&showing("taken over"), iocon);
        bench.with_mcp(|chip| {
            let port = chip.ports[0];
            assert_eq!((port.ipol, port.gppu, port.iodir, port.olat & 0x20), (0, 0x1F, 0x1F, 0x20));
        });
    }
}

#[test]
fn a_plate_s_buttons_read_true_or_not_at_all_wherever_another_call_has_got_to() {
    let (bench, pins) = (Bench::new(PLATE, 100_000), [0, 1, 2, 3, 4]);
    for has_lost_power in [true, false] {
        for (life, pressed) in (0..60).flat_map(|life| [(life, 0b0_0000), (life, 0b0_0100)]) {
            bench.heal(&showing(""), Condition::MaybeBusy).unwrap();
            if has_lost_power {
                bench.sim.board().lose_power(0, bench.sim.now());
            }
            bench.life.set(life);
            bench.heal(&showing(""), Condition::Idle).unwrap_err();
            bench.life.set(usize::MAX);
            bench.with_mcp(|chip| chip.pressed = pressed);
            let closed = closed_switches(&mut bench.link(), pins).unwrap();
            assert!(closed == Some(pressed.into()) || (closed.is_none() && has_lost_power), "{life}: {closed:?}");
        }
    }
}

#[test]
fn every_version_of_a_module_s_light_is_dimmed_coloured_and_switched() {
    for (board, &(chip, address)) in BOARDS.iter().flat_map(|board| board.lights.iter().map(move |it| (board, it))) {
        let bench = Bench::new(&format!("board = \"{}\"", board.names[0]), 100_000);
        bench.sim.board().i2c.as_mut().unwrap().led_driver = Some((LedDriver::named(chip.name).unwrap(), address));
        let mut painter = bench.painter(MAGENTA);
        painter.restart(Start::Heal, Mode::TwoLines, Condition::Idle).unwrap();
        for (on, percent, level) in [(true, 100, 255), (true, 20, 51), (false, 20, 0), (true, 20, 51)] {
            painter.show(&Screen { light: Light { on, percent, ..MAGENTA }, ..showing("") }).unwrap();
            let [red, green, blue] = bench.sim.board().light();
            assert!(red.abs_diff(level) <= u8::from(on), "{}: {red} for {level}", chip.name);
            assert_eq!([green, blue], [if chip.has_colour() { 0 } else { red }, red], "{}", chip.name);
        }
    }
}

#[test]
fn a_character_is_within_a_tenth_of_the_bus_s_limit_and_no_transfer_is_long() {
    for (hz, bench) in [10_000, 100_000].into_iter().flat_map(|hz| Bench::all(hz).into_iter().map(move |it| (hz, it))) {
        let (mut painter, byte_time) = (bench.painter(MAGENTA), Duration::from_secs(9) / hz);
        painter.restart(Start::Heal, Mode::TwoLines, Condition::Idle).unwrap();
        painter.controller.finish().unwrap();
        let began = bench.sim.now();
        (0..1000).for_each(|_| painter.controller.send(0, Instruction::WriteData(b'x')).unwrap());
        painter.controller.finish().unwrap();
        let bytes = (bench.sim.now() - began).div_duration_f64(byte_time) / 1000.0;
        // A controller with I2C of its own gets an address and a control byte before every 16 characters.
        let limit = if bench.i2c.board.pins().is_some() { 4.0 } else { 18.0 / 16.0 };
        // Pins on both ports need a transfer for each.
        assert!(bytes <= 1.1 * limit || bench.name.contains("14, 15"), "{}: {bytes} bytes", bench.name);
        assert!(byte_time * bench.chips().longest_transfer as u32 <= Duration::from_millis(30), "{}", bench.name);
    }
}

#[test]
fn an_aip31068_gets_one_instruction_or_at_most_16_characters_a_transfer() {
    for hz in [10_000, 100_000] {
        let bench = Bench::new("board = \"grove\"", hz);
        let mut painter = bench.painter(MAGENTA);
        painter.restart(Start::Initialise, Mode::TwoLines, Condition::JustPowered).unwrap();
        painter.controller.finish().unwrap();
        assert_eq!(bench.chips().longest_transfer, 1 + 1);
        bench.heal(&showing("short transfers"), Condition::Idle).unwrap();
        assert_eq!(bench.chips().longest_transfer, 1 + 16);
    }
}

#[test]
fn a_board_can_be_given_one_value_a_transfer() {
    for (board, bytes_a_transfer) in [("common", 1), ("adafruit-plate", 2), ("grove", 2)] {
        for hz in [100_000, 1_000_000] {
            let bench = Bench::new(&format!("board = \"{board}\"\none_value_per_transfer = true"), hz);
            bench.heal(&showing("one by one"), Condition::JustPowered).unwrap();
            bench.assert_shows(&showing("one by one"), "one value a transfer");
            assert_eq!(bench.chips().longest_transfer, bytes_a_transfer, "{}", bench.name);
        }
    }
}
