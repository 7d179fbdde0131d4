//! GPIO lines that are set and read together, though they may lie on several chips.

use std::io;
use std::rc::Rc;

use super::gpio::{Chip, Direction, Lines, Offset};

/// A line of an open chip.
#[derive(Clone)]
pub struct ChipLine {
    pub chip: Rc<dyn Chip>,
    pub offset: Offset,
}

/// Up to eight lines, where bit n of any levels belongs to the nth. Once a method returns, its effect is at the pins.
///
/// Lines on different chips change one chip after the other. The panel cannot tell, because it looks at them only
/// when E moves, and E is never in a group with another line.
pub struct LineGroup {
    requests: Vec<Request>,
    direction: Direction,
}

/// Those of a group's lines that are on one chip.
struct Request {
    lines: Box<dyn Lines>,
    /// Each line's place in the group.
    places: Vec<usize>,
    /// The levels that the lines were last given, if they are outputs.
    levels: Option<u8>,
    /// On some chips, only reading the lines back makes sure that a write has arrived.
    needs_flush: bool,
}

impl LineGroup {
    pub fn request(lines: &[ChipLine], direction: Direction) -> io::Result<Self> {
        let mut requests: Vec<Request> = Vec::new();
        for (first, ChipLine { chip, .. }) in lines.iter().enumerate() {
            if requests.iter().any(|request| request.places.contains(&first)) {
                continue;
            }
            let places: Vec<usize> = (first..lines.len()).filter(|&at| Rc::ptr_eq(&lines[at].chip, chip)).collect();
            let offsets: Vec<Offset> = places.iter().map(|&place| lines[place].offset).collect();
            let levels =
                if let Direction::Output { levels } = direction { Some(gather(levels, &places)) } else { None };
            let lines = chip.request(&offsets, levels.map_or(direction, |levels| Direction::Output { levels }))?;
            let mut request = Request { lines, places, levels, needs_flush: chip.info().bunches_writes() };
            request.flush()?;
            requests.push(request);
        }
        Ok(Self { requests, direction })
    }

    pub fn is_input(&self) -> bool {
        self.direction == Direction::Input
    }

    pub fn holds(&self, levels: u8) -> bool {
        self.direction == Direction::Output { levels }
    }

    /// A chip whose lines already have their levels is left alone.
    pub fn set(&mut self, levels: u8) -> io::Result<()> {
        for request in &mut self.requests {
            let own = gather(levels, &request.places);
            if request.levels != Some(own) {
                request.lines.set(own)?;
                request.levels = Some(own);
                request.flush()?;
            }
        }
        self.direction = Direction::Output { levels };
        Ok(())
    }

    pub fn get(&mut self) -> io::Result<u8> {
        let mut levels = 0;
        for request in &mut self.requests {
            let own = request.lines.get()?;
            for (bit, place) in request.places.iter().enumerate() {
                levels |= (own >> bit & 1) << place;
            }
        }
        Ok(levels)
    }
}

impl Request {
    fn flush(&mut self) -> io::Result<()> {
        if self.needs_flush { self.lines.get().map(drop) } else { Ok(()) }
    }
}

/// The bits of `levels` at these places, packed together.
fn gather(levels: u8, places: &[usize]) -> u8 {
    places.iter().enumerate().map(|(bit, place)| (levels >> place & 1) << bit).sum()
}
