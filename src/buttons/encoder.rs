//! From the edges of a rotary encoder's two contacts to its detents.

use std::time::Duration;

use crate::config::EdgesPerDetent;

/// A line with a capacitor on it can take this long to follow the resistor that the kernel has just switched on.
const CHARGE: Duration = Duration::from_millis(10);
/// Where every edge is a detent, only time tells one from a bounce. It must last this long.
const SETTLE: Duration = Duration::from_millis(5);

/// Which contact moved first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leading {
    First,
    Second,
}

/// The contacts go through four states, a step at a time. A bounce is a step and the same step back, so it cancels
/// out, and no speed is too fast.
#[derive(Clone, Copy, Debug)]
pub struct Encoder {
    edges_per_detent: EdgesPerDetent,
    closed: [bool; 2],
    /// The steps since the last detent, which are positive when the first contact leads.
    steps: i8,
    last_edge: Duration,
    /// Until this time, a contact that seems to open is only its line's capacitor charging.
    charged_at: Duration,
}

impl Encoder {
    pub fn new(edges_per_detent: EdgesPerDetent, closed: [bool; 2], now: Duration) -> Self {
        Self { edges_per_detent, closed, steps: 0, last_edge: now, charged_at: now + CHARGE }
    }

    /// When [`Self::wait`] will give a detent, unless an edge comes first.
    pub fn due(&self) -> Option<Duration> {
        (self.edges_per_detent == EdgesPerDetent::One && self.steps != 0).then(|| self.last_edge + SETTLE)
    }

    /// Takes note that there was no edge until `now`, and returns a detent that this completes.
    pub fn wait(&mut self, now: Duration) -> Option<(Duration, Leading)> {
        let due = self.due().filter(|&due| due <= now)?;
        Some((due, self.take_detent(1)?))
    }

    /// Takes an edge of contact 0 or 1, and returns a detent that is now complete.
    pub fn edge(&mut self, contact: usize, is_closed: bool, at: Duration) -> Option<(Duration, Leading)> {
        let settled = self.wait(at);
        if self.closed[contact] == is_closed {
            return settled;
        }
        self.closed[contact] = is_closed;
        if !is_closed && at < self.charged_at {
            return None;
        }
        (self.last_edge, self.charged_at) = (at, Duration::ZERO);
        let contacts_differ = self.closed[0] != self.closed[1];
        self.steps += if contacts_differ == (contact == 0) { 1 } else { -1 };
        let detent = match self.edges_per_detent {
            // Three steps are enough, as the shaft may have been just off its detent when we began to listen.
            EdgesPerDetent::Four if self.closed == [false, false] => self.take_detent(3),
            EdgesPerDetent::Two if !contacts_differ => self.take_detent(2),
            // A second step proves that the first was no bounce. The second has yet to settle.
            EdgesPerDetent::One if self.steps.abs() == 2 => {
                self.steps /= 2;
                Some(leading(self.steps))
            }
            _ => None,
        };
        settled.or(detent.map(|detent| (at, detent)))
    }

    /// The shaft is at rest. It has moved by a detent if that took at least `least` steps.
    fn take_detent(&mut self, least: i8) -> Option<Leading> {
        let steps = std::mem::take(&mut self.steps);
        (steps.abs() >= least).then(|| leading(steps))
    }
}

fn leading(steps: i8) -> Leading {
    if steps > 0 { Leading::First } else { Leading::Second }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::buttons::tests::seeded;

    const KINDS: [(EdgesPerDetent, i32); 3] =
        [(EdgesPerDetent::Four, 4), (EdgesPerDetent::Two, 2), (EdgesPerDetent::One, 1)];

    /// A shaft with an encoder on it, which has been at rest for a second.
    struct Shaft {
        encoder: Encoder,
        now: Duration,
        detents: Vec<Leading>,
    }

    impl Shaft {
        fn new(kind: EdgesPerDetent) -> Self {
            let encoder = Encoder::new(kind, [false, false], Duration::ZERO);
            Self { encoder, now: Duration::from_secs(1), detents: Vec::new() }
        }

        /// Reports both contacts, so one of them repeats its level.
        fn move_to(&mut self, position: i32) {
            let closed = [[false, false], [true, false], [true, true], [false, true]][position.rem_euclid(4) as usize];
            self.now += Duration::from_micros(200);
            for (contact, is_closed) in closed.into_iter().enumerate() {
                self.detents.extend(self.encoder.edge(contact, is_closed, self.now).map(|(_, detent)| detent));
            }
        }

        fn rest(&mut self) {
            self.now += SETTLE;
            self.detents.extend(self.encoder.wait(self.now).map(|(_, detent)| detent));
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn each_detent_counts_once_however_it_bounces(
            (kind, edges) in select(&KINDS),
            turns in vec((select(&[1, -1]), vec([0..5, 0..5, 0..5, 0..5], 1..6)), 0..12),
        ) {
            let (mut shaft, mut position, mut expected) = (Shaft::new(kind), 0, Vec::new());
            for (step, detents) in turns {
                for bounces in detents {
                    for &bounces in &bounces[..edges as usize] {
                        for _ in 0..bounces {
                            shaft.move_to(position + step);
                            shaft.move_to(position);
                        }
                        position += step;
                        shaft.move_to(position);
                    }
                    expected.push(leading(step as i8));
                }
                shaft.rest();
            }
            prop_assert_eq!(shaft.detents, expected);
            prop_assert_eq!(shaft.encoder.due(), None);
        }

        #[test]
        fn the_detents_add_up_to_where_a_wavering_hand_left_the_shaft(
            (kind, edges) in select(&KINDS),
            steps in vec(select(&[1, -1]), 0..400),
        ) {
            let (mut shaft, mut position) = (Shaft::new(kind), 0);
            for step in steps {
                position += step;
                shaft.move_to(position);
            }
            shaft.rest();
            let detents: i32 = shaft.detents.iter().map(|&detent| if detent == Leading::First { 1 } else { -1 }).sum();
            prop_assert!((position - edges * detents).abs() < edges);
        }
    }

    #[test]
    fn lines_that_rise_with_their_pull_ups_are_no_detent() {
        for (kind, _) in KINDS {
            for contacts in [[0, 1], [1, 0]] {
                let mut encoder = Encoder::new(kind, [true, true], Duration::ZERO);
                assert_eq!(contacts.map(|contact| encoder.edge(contact, false, CHARGE / 2)), [None, None]);
                assert_eq!(encoder.due(), None);
            }
        }
    }
}
