//! One button, from its edges to its presses.

use std::time::Duration;

use super::debounce::{Change, Debouncer};
use super::gesture::{Gestures, Hold, Press, PressKind};
use crate::config::Key;

/// A press, and when it was made.
pub type TimedPress = (Duration, Press);

#[derive(Clone, Copy, Debug)]
pub struct Button {
    key: Key,
    switch: Debouncer,
    hold: Hold,
}

impl Button {
    /// A button that is down already gives nothing until it is pressed again.
    pub fn new(key: Key, is_closed: bool) -> Self {
        Self { key, switch: Debouncer::new(is_closed), hold: Hold::Nothing }
    }

    /// Whether the switch has opened, and may yet turn out to have only bounced.
    pub fn is_releasing(&self) -> bool {
        self.switch.releasing_since().is_some()
    }

    /// When [`Self::wait`] may next give a press, unless an edge comes first.
    pub fn due(&self) -> Option<Duration> {
        match self.hold {
            Hold::Nothing | Hold::RepeatAt(_) if self.is_releasing() => None,
            hold => self.switch.due().or(hold.due()),
        }
    }

    /// Takes an edge, and returns the presses that were complete before it.
    pub fn edge(&mut self, is_closed: bool, at: Duration, gestures: &Gestures) -> Vec<TimedPress> {
        let presses = self.wait(at, gestures);
        self.switch.edge(is_closed, at);
        presses
    }

    /// Takes note that there was no edge until `now`, and returns the presses that this completes.
    pub fn wait(&mut self, now: Duration, gestures: &Gestures) -> Vec<TimedPress> {
        // The time that it takes to be sure of a release must not lengthen the hold.
        let held_until = self.switch.releasing_since().unwrap_or(now);
        let change = self.switch.wait(now);
        let mut kinds: Vec<(Duration, PressKind)> = Vec::new();
        if let Some(Change::Pressed(at)) = change {
            let (hold, at_once) = Hold::begin(self.key, gestures, at);
            self.hold = hold;
            kinds.extend(at_once.map(|kind| (at, kind)));
        }
        while let Some(earned) = self.hold.take_due(held_until) {
            kinds.push(earned);
        }
        if let Some(Change::Released(at)) = change {
            kinds.extend(self.hold.release().map(|kind| (at, kind)));
        }
        kinds.into_iter().map(|(at, kind)| (at, Press { key: self.key, kind })).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::PressKind::{Long, Repeat, Short};
    use super::*;
    use crate::buttons::debounce::PRESS;
    use crate::buttons::tests::seeded;

    const KEY: Key = Key::Select;
    const START: Duration = Duration::from_secs(1);

    /// Whether the switch is closed, and for how many microseconds.
    type Spell = (bool, u64);

    fn ms(millis: u64) -> Duration {
        Duration::from_millis(millis)
    }

    fn long_after(millis: u64) -> Gestures {
        Gestures { long: vec![KEY], long_after: ms(millis), repeat: vec![KEY] }
    }

    fn repeating() -> Gestures {
        Gestures { repeat: vec![KEY], ..Gestures::default() }
    }

    fn any_gestures() -> impl Strategy<Value = Gestures> {
        select(vec![Gestures::default(), long_after(0), long_after(700), repeating()])
    }

    /// A movement is some bounces of up to 20 ms each, and then a level that lasts.
    fn movement(is_closed: bool) -> impl Strategy<Value = Vec<Spell>> {
        (vec((1..20_000u64, 1..20_000u64), 0..12), 30_000..2_000_000u64).prop_map(move |(bounces, rest)| {
            let bounces = bounces.into_iter().flat_map(|(there, back)| [(is_closed, there), (!is_closed, back)]);
            bounces.chain([(is_closed, rest)]).collect()
        })
    }

    /// The presses that a reader gets who looks at each edge and, if it `is_prompt`, whenever it is asked to.
    fn presses(mut button: Button, spells: &[Spell], gestures: &Gestures, is_prompt: bool) -> Vec<TimedPress> {
        let (mut now, mut presses) = (START, Vec::new());
        for &(is_closed, length) in spells {
            let before_the_edge = button.edge(is_closed, now, gestures);
            assert!(!is_prompt || before_the_edge.is_empty(), "the button did not ask for a look in time");
            presses.extend(before_the_edge);
            let end = now + Duration::from_micros(length);
            while let Some(due) = button.due().filter(|&due| is_prompt && due <= end) {
                presses.extend(button.wait(due.max(now), gestures));
            }
            now = end;
        }
        presses.extend(button.wait(now, gestures));
        assert_eq!(button.due(), None, "a button at rest asks for no look");
        presses
    }

    /// What a clean press of so many milliseconds gives, and how long after it counted as pressed.
    fn held_for(millis: u64, gestures: &Gestures) -> Vec<(Duration, PressKind)> {
        let spells = [(true, (PRESS + ms(millis)).as_micros() as u64), (false, 100_000)];
        let presses = presses(Button::new(KEY, false), &spells, gestures, true);
        presses.into_iter().map(|(at, press)| (at - START - PRESS, press.kind)).collect()
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn each_press_counts_once_whenever_it_is_looked_at(
            pushes in vec((movement(true), movement(false)), 0..8),
            gestures in any_gestures(),
        ) {
            let spells: Vec<Spell> = pushes.iter().flat_map(|(down, up)| down.iter().chain(up)).copied().collect();
            let seen_late = presses(Button::new(KEY, false), &spells, &gestures, false);
            prop_assert_eq!(seen_late.iter().filter(|(_, press)| press.kind != Repeat).count(), pushes.len());
            prop_assert!(seen_late.is_sorted_by_key(|&(at, _)| at));
            prop_assert_eq!(presses(Button::new(KEY, false), &spells, &gestures, true), seen_late);
        }

        #[test]
        fn a_press_is_long_as_soon_as_its_time_is_over_and_else_short_at_its_release(held in 900..1100u64) {
            let expected = if held >= 1000 { (ms(1000), Long) } else { (ms(held + 30), Short) };
            prop_assert_eq!(held_for(held, &long_after(1000)), [expected]);
        }

        #[test]
        fn a_held_key_repeats_ten_times_a_second_until_it_is_let_go(held in 0..3000u64) {
            let repeats = (500..=held).step_by(100).map(|at| (ms(at), Repeat));
            let expected: Vec<_> = [(ms(0), Short)].into_iter().chain(repeats).collect();
            prop_assert_eq!(held_for(held, &repeating()), expected);
        }

        #[test]
        fn spikes_are_no_presses(spikes in vec((1..5_000u64, 1..100_000u64), 0..30), gestures in any_gestures()) {
            let spells: Vec<Spell> = spikes.iter().flat_map(|&(spike, gap)| [(true, spike), (false, gap)]).collect();
            prop_assert_eq!(presses(Button::new(KEY, false), &spells, &gestures, true), []);
        }

        #[test]
        fn a_button_that_was_down_at_the_start_gives_nothing(release in movement(false), gestures in any_gestures()) {
            prop_assert_eq!(presses(Button::new(KEY, true), &release, &gestures, true), []);
        }
    }

    #[test]
    fn a_press_keeps_the_gestures_that_it_began_with() {
        for (first, later, expected) in
            [(long_after(700), repeating(), Long), (Gestures::default(), long_after(1), Short)]
        {
            let mut button = Button::new(KEY, false);
            let mut presses = button.edge(true, ms(0), &first);
            presses.extend(button.wait(ms(100), &first));
            presses.extend(button.edge(false, ms(2000), &later));
            presses.extend(button.wait(ms(3000), &later));
            assert_eq!(presses.iter().map(|(_, press)| press.kind).collect::<Vec<_>>(), [expected]);
        }
    }
}
