//! The datasheets' own tables and examples, as expected values.

use std::time::Duration;

use lcdctl::bus::clock::Clock;
use lcdctl::config::Colours;
use lcdctl::controller::{Condition, Instruction, Mode, Side, Times, Timing};
use lcdctl::device::Start;
use lcdctl::screen::{Cell, Geometry, Glyph, Screen};
use lcdctl::sim::Picture;
use lcdctl::sim::lcd::{Fault, Lcd, Pins};
use lcdctl::text::Rom;

use crate::{LINKS, Link, connect, painter};

#[test]
fn display_shift_follows_the_16x2_tables() {
    let left: [Vec<u8>; 2] = [(0x01..=0x10).collect(), (0x41..=0x50).collect()];
    let right = [[0x27].into_iter().chain(0x00..=0x0E).collect(), [0x67].into_iter().chain(0x40..=0x4E).collect()];
    for (side, table) in [(Side::Left, left), (Side::Right, right)] {
        // Each cell holds its own address.
        let mut screen = Screen::blank(Geometry::new(16, 2));
        screen.cells = (0x00..=0x27).chain(0x40..=0x67).map(Cell::code).collect();
        screen.registers.shift_by(side, 1);
        let (sim, mut painter) = painter(Link::Lines(4), Times::STANDARD, Timing::Fixed(Times::STANDARD));
        painter.restart(Start::Initialise, Mode::TwoLines, Condition::JustPowered).unwrap();
        painter.show(&screen).unwrap();
        let seen = |row| (0..16).map(|column| sim.board().code_at(screen.geometry(), row, column)).collect::<Vec<_>>();
        assert_eq!([seen(0), seen(1)], table);
    }
}

#[test]
fn the_sc802b_4_bit_example_shows_a_w_and_the_cursor() {
    use lcdctl::bus::Register::{Data, Instruction};
    let (sim, mut bus) = connect(Link::Lines(4), Times::FAST);
    let busy = Times::FAST.ram_access();
    bus.strobe(0, 0b0010_0000, busy).unwrap();
    for (register, byte) in
        [(Instruction, 0b0010_0000), (Instruction, 0b0000_1110), (Instruction, 0b0000_0110), (Data, 0b0101_0111)]
    {
        bus.write(0, register, byte, busy).unwrap();
    }
    let (board, geometry) = (*sim.board(), Geometry::new(8, 1));
    let picture = Picture::of(&board, geometry, Rom::A00, Colours::WHITE_ON_BLUE);
    assert_eq!((board.code_at(geometry, 0, 0), board.fault), (b'W', None));
    assert_eq!(picture.cells[0][1], Glyph::from_rows(&[0, 0, 0, 0, 0, 0, 0, 31]));
}

#[test]
fn a_cold_start_is_exactly_the_datasheet_s_chart() {
    // After the wakes come Function Set, Display Off, Clear and Entry Mode.
    let four_bit = [0x3, 0x3, 0x3, 0x2, 0x2, 0x8, 0x0, 0x8, 0x0, 0x1, 0x0, 0x6];
    let eight_bit = [0x38, 0x38, 0x38, 0x38, 0x08, 0x01, 0x06];
    for link in LINKS {
        let (sim, mut painter) = painter(link, Times::STANDARD, Timing::Fixed(Times::STANDARD));
        painter.restart(Start::Initialise, Mode::TwoLines, Condition::JustPowered).unwrap();
        painter.show(&Screen::blank(Geometry::new(16, 2))).unwrap();
        let (chart, unwired) =
            if matches!(link, Link::Lines(8) | Link::TwoChips(8)) { (&eight_bit[..], 0) } else { (&four_bit[..], 4) };
        let sent: Vec<u8> = sim.board().lcds[0].first_strobes.iter().flatten().map(|db| db >> unwired).collect();
        assert_eq!(sent[..chart.len()], *chart, "{link:?}");
    }
}

#[test]
fn initialisation_works_from_any_power_on_state() {
    for (link, seed) in LINKS.into_iter().flat_map(|link| (0..200).map(move |seed| (link, seed))) {
        let (sim, mut painter) = painter(link, Times::STANDARD, Timing::Fixed(Times::STANDARD));
        sim.board().lcds[0].power_on(sim.now() + Duration::from_millis(40), seed);
        painter.restart(Start::Initialise, Mode::TwoLines, Condition::Idle).unwrap();
        painter.show(&Screen::blank(Geometry::new(16, 2))).unwrap();
        let (m, fault) = {
            let board = sim.board();
            (board.lcds[0].memory, board.fault)
        };
        assert_eq!((m.ddram, m.address, m.shift, fault), ([b' '; 80], 0, 0, None), "{link:?}, seed {seed}");
        assert!(m.on && m.two_lines && m.increment && !(m.cursor || m.blink || m.entry_shift || m.in_cgram));
    }
}

#[test]
fn resynchronising_in_the_middle_of_any_instruction_spares_ram() {
    for nibble in 0..16 {
        let (sim, mut painter) = painter(Link::Lines(4), Times::SLOW, Timing::Fixed(Times::SLOW));
        painter.restart(Start::Initialise, Mode::TwoLines, Condition::JustPowered).unwrap();
        painter.controller.send(0, Instruction::WriteData(b'x')).unwrap();
        sim.board().lcds[0].first_nibble = Some(nibble << 4);
        painter.restart(Start::Heal, Mode::TwoLines, Condition::Idle).unwrap();
        let (lcd, fault) = {
            let board = sim.board();
            (board.lcds[0], board.fault)
        };
        assert_eq!((lcd.memory.ddram[0], lcd.memory.eight_bit, lcd.first_nibble, fault), (b'x', false, None, None));
    }
}

/// The first fault in a waveform of `(nanoseconds, RS, E, data)`.
fn judge(waveform: &[(u64, u8, u8, u8)]) -> Option<Fault> {
    let mut lcd = Lcd::new(Duration::ZERO, Duration::ZERO);
    let mut steps = waveform.iter().map(|&(at, rs, e, db)| (Pins { rs: rs == 1, rw: false, e: e == 1, db }, at));
    steps.find_map(|(pins, at)| lcd.set_pins(pins, Duration::from_secs(1) + Duration::from_nanos(at)))
}

#[test]
fn the_simulator_holds_each_bus_limit_to_the_nanosecond() {
    let at_the_limits =
        [(0, 1, 0, 0), (60, 1, 1, 0), (315, 1, 1, 7), (510, 1, 0, 7), (520, 1, 0, 0), (530, 0, 0, 0), (1060, 0, 1, 0)];
    assert_eq!(judge(&at_the_limits), None);
    let nudges = [
        (0, 1, Fault::SelectSetup),
        (2, 1, Fault::DataSetup),
        (3, -1, Fault::EnablePulse),
        (4, -1, Fault::DataHold),
        (5, -1, Fault::SelectHold),
        (6, -1, Fault::EnableCycle),
    ];
    for (step, nudge, fault) in nudges {
        let mut waveform = at_the_limits;
        waveform[step].0 = waveform[step].0.saturating_add_signed(nudge);
        assert_eq!(judge(&waveform), Some(fault));
    }
}
