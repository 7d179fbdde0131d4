//! From the edges of all the GPIO lines in `[buttons]` to presses.

use std::time::Duration;

use super::button::{Button, TimedPress};
use super::encoder::{Encoder, Leading};
use super::gesture::{Gestures, Press, PressKind};
use crate::bus::Active;
use crate::bus::gpio::Edge;
use crate::config::{ButtonLines, Key, Knob};

/// Lines are numbered as in [`ButtonLines::pins`]: the buttons come first, and then two lines for each knob.
pub struct Decoder {
    active: Active,
    buttons: Vec<Button>,
    encoders: Vec<(Knob, Encoder)>,
}

impl Decoder {
    /// `closed` says which switches are closed now.
    pub fn new(lines: &ButtonLines, closed: &[bool], now: Duration) -> Self {
        let (of_buttons, of_encoders) = closed.split_at(lines.buttons.len());
        let (mut buttons, mut encoders) = (Vec::new(), Vec::new());
        for (&(key, _), &is_closed) in lines.buttons.iter().zip(of_buttons) {
            buttons.push(Button::new(key, is_closed));
        }
        for (&(knob, _), closed) in lines.encoders.iter().zip(of_encoders.chunks_exact(2)) {
            encoders.push((knob, Encoder::new(lines.edges_per_detent, [closed[0], closed[1]], now)));
        }
        Self { active: lines.active, buttons, encoders }
    }

    /// When there may next be a press, unless an edge comes first.
    pub fn due(&self) -> Option<Duration> {
        let encoders = self.encoders.iter().filter_map(|(_, encoder)| encoder.due());
        self.buttons.iter().filter_map(Button::due).chain(encoders).min()
    }

    /// The presses that are complete by `now`, oldest first.
    pub fn presses(&mut self, edges: &[Edge], now: Duration, gestures: &Gestures) -> Vec<Press> {
        let mut presses = Vec::new();
        for edge in edges {
            let is_closed = edge.is_high == self.active.level(true);
            match edge.line.checked_sub(self.buttons.len()) {
                None => presses.extend(self.buttons[edge.line].edge(is_closed, edge.at, gestures)),
                Some(line) => {
                    let (knob, encoder) = &mut self.encoders[line / 2];
                    presses.extend(encoder.edge(line % 2, is_closed, edge.at).map(|detent| press_of(*knob, detent)));
                }
            }
        }
        for button in &mut self.buttons {
            presses.extend(button.wait(now, gestures));
        }
        for (knob, encoder) in &mut self.encoders {
            presses.extend(encoder.wait(now).map(|detent| press_of(*knob, detent)));
        }
        presses.sort_by_key(|&(at, _)| at);
        presses.into_iter().map(|(_, press)| press).collect()
    }
}

fn press_of(knob: Knob, (at, leading): (Duration, Leading)) -> TimedPress {
    let (key, kind) = match (knob, leading) {
        (Knob::First, Leading::First) => (Key::Down, PressKind::Detent),
        (Knob::First, Leading::Second) => (Key::Up, PressKind::Detent),
        (Knob::Second, Leading::First) => (Key::Right, PressKind::SecondDetent),
        (Knob::Second, Leading::Second) => (Key::Left, PressKind::SecondDetent),
    };
    (at, Press { key, kind })
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::config::{Config, Target};

    #[test]
    fn presses_that_are_read_late_come_in_the_order_they_were_made() {
        let config = "[display]\nsize='16x2'\n[i2c]\n[buttons]\nselect=4\nleft=5\nencoder=[6,7]\nencoder2=[8,9]";
        let lines = Config::parse(config.as_bytes(), Path::new("test"), Target::Hardware).unwrap().buttons.unwrap();
        let edge = |(ms, line, is_high)| Edge { line, is_high, at: Duration::from_millis(ms) };
        let turn = |ms, first, second| [(ms, first, false), (ms, second, false), (ms, first, true), (ms, second, true)];
        let (hold_select, tap_left) = ([(100, 0, false)], [(300, 1, false), (350, 1, true)]);
        let edges = [&hold_select[..], &turn(200, 2, 3), &tap_left, &turn(2000, 5, 4)].concat();
        let edges: Vec<Edge> = edges.into_iter().map(edge).collect();
        let gestures = Gestures { long: vec![Key::Select], long_after: Duration::from_secs(1), repeat: Vec::new() };

        let mut decoder = Decoder::new(&lines, &[false; 6], Duration::ZERO);
        let presses = decoder.presses(&edges, Duration::from_secs(60), &gestures);
        assert_eq!(presses.iter().map(Press::name).collect::<Vec<_>>(), ["down", "left", "select-long", "left"]);
        let kinds = [PressKind::Detent, PressKind::Short, PressKind::Long, PressKind::SecondDetent];
        assert_eq!(presses.iter().map(|press| press.kind).collect::<Vec<_>>(), kinds);
        assert_eq!(decoder.due(), None);
    }
}
