//! A simulated panel behind the same pins and clock as a real one, and its drawing.

mod board;
pub mod i2c;
pub mod lcd;
mod picture;
pub mod png;
pub mod terminal;

use std::cell::{Cell, RefCell, RefMut};
use std::io;
use std::rc::Rc;
use std::time::Duration;

use nix::errno::Errno;

pub use self::board::{Board, Drive, LINES};
pub use self::picture::Picture;
use crate::bus::clock::Clock;
use crate::bus::gpio::{Chip, ChipInfo, Direction, LineInfo, Lines, Offset};
use crate::bus::i2c::Adapter;
use crate::bus::line_group::ChipLine;
use crate::bus::parallel::Wiring;

/// A board on a virtual clock, which moves only when the driver waits. That is the
/// fastest host there could be, and so the strictest test. Clones share one board.
#[derive(Clone)]
pub struct Simulator {
    board: Rc<RefCell<Board>>,
    time: Rc<Cell<Duration>>,
}

impl Simulator {
    pub fn new(board: Board) -> Self {
        Self { board: Rc::new(RefCell::new(board)), time: Rc::new(Cell::new(Duration::from_secs(1))) }
    }

    pub fn board(&self) -> RefMut<'_, Board> {
        self.board.borrow_mut()
    }

    /// The wiring's lines, all on one chip.
    pub fn lines(&self, wiring: &Wiring) -> Wiring<ChipLine> {
        let chip: Rc<dyn Chip> = Rc::new(self.clone());
        wiring.map(|&offset| ChipLine { chip: chip.clone(), offset })
    }

    /// A bus of this speed, with the board's I2C chips on it.
    pub fn adapter(&self, clock_hz: u32) -> impl Adapter + use<> {
        SimulatedAdapter { simulator: self.clone(), byte_time: Duration::from_secs(9) / clock_hz }
    }
}

impl Clock for Simulator {
    fn now(&self) -> Duration {
        self.time.get()
    }

    fn wait_until(&self, deadline: Duration) {
        self.time.set(self.now().max(deadline));
    }
}

impl Chip for Simulator {
    fn info(&self) -> &ChipInfo {
        static INFO: ChipInfo = ChipInfo { name: String::new(), label: String::new(), lines: LINES as u32 };
        &INFO
    }

    fn line(&self, _: Offset) -> io::Result<LineInfo> {
        Ok(LineInfo { name: String::new(), holder: None })
    }

    fn request(&self, offsets: &[Offset], direction: Direction) -> io::Result<Box<dyn Lines>> {
        let mut lines = SimulatedLines { simulator: self.clone(), offsets: offsets.to_vec() };
        match direction {
            Direction::Output { levels } => lines.set(levels)?,
            Direction::AsIs => {}
            Direction::Input => self.board().drive(offsets.iter().map(|&line| (line, Drive::Released)), self.now()),
        }
        Ok(Box::new(lines))
    }
}

struct SimulatedLines {
    simulator: Simulator,
    offsets: Vec<Offset>,
}

impl Lines for SimulatedLines {
    fn set(&mut self, levels: u8) -> io::Result<()> {
        let changes = self.offsets.iter().enumerate().map(|(bit, &line)| (line, (levels >> bit & 1 == 1).into()));
        self.simulator.board().drive(changes, self.simulator.now());
        Ok(())
    }

    fn get(&mut self) -> io::Result<u8> {
        let (mut board, now) = (self.simulator.board(), self.simulator.now());
        Ok(self.offsets.iter().enumerate().map(|(bit, &line)| u8::from(board.sample(line, now)) << bit).sum())
    }
}

struct SimulatedAdapter {
    simulator: Simulator,
    byte_time: Duration,
}

impl SimulatedAdapter {
    fn clock_a_byte(&self) -> Duration {
        self.simulator.wait_until(self.simulator.now() + self.byte_time);
        self.simulator.now()
    }

    fn start(&self, address: u8, is_read: bool) -> io::Result<()> {
        self.clock_a_byte();
        if self.simulator.board().i2c_start(address, is_read) { Ok(()) } else { Err(Errno::EREMOTEIO.into()) }
    }
}

impl Adapter for SimulatedAdapter {
    fn write(&mut self, address: u8, header: Option<u8>, values: &[u8]) -> io::Result<()> {
        self.start(address, false)?;
        header.iter().chain(values).for_each(|&byte| self.simulator.board().i2c_write(byte, self.clock_a_byte()));
        Ok(())
    }

    fn read(&mut self, address: u8) -> io::Result<u8> {
        self.start(address, true)?;
        Ok(self.simulator.board().i2c_read(self.clock_a_byte()))
    }

    fn read_pair(&mut self, address: u8, register: u8) -> io::Result<[u8; 2]> {
        self.write(address, Some(register), &[])?;
        Ok([self.read(address)?, self.simulator.board().i2c_read(self.clock_a_byte())])
    }
}
