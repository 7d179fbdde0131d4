//! What holds for any scene that commands can make.

use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;
use crate::controller::Side;

const GEOMETRY: Geometry = Geometry::new(16, 2);
const TICK: Duration = Duration::from_secs(1);

#[derive(Clone, Debug)]
enum Act {
    Write(Place, Patch),
    Show(PageName),
    Step(Step),
    Remove(PageName),
    Shift(usize),
    Mark(PageName, Lifetime, PageLight),
}

fn symbol() -> impl Strategy<Value = Symbol> {
    let drawn = |shape: u8| {
        let look = Look::Drawn { glyph: Glyph::from_rows(&[shape]), stand_in: b'A' + shape, loss: Loss::Accent };
        Symbol { look, text: None, latin: None }
    };
    prop_oneof![(b'a'..=b'z').prop_map(Symbol::code), (1..14_u8).prop_map(drawn)]
}

fn patch() -> impl Strategy<Value = Patch> {
    (0..2_usize, 0..16_usize, vec(symbol(), 1..12))
        .prop_map(|(row, start, symbols)| Patch::field(GEOMETRY, row, start..16.min(start + symbols.len()), symbols))
}

fn calls() -> impl Strategy<Value = Vec<Act>> {
    let name = || select(vec!["main", "a", "b"]).prop_map(|name| name.parse::<PageName>().unwrap());
    let call = prop_oneof![
        4 => (name(), patch()).prop_map(|(name, patch)| Act::Write(Place::Page(name), patch)),
        2 => (1..6_u32, patch()).prop_map(|(ticks, patch)| Act::Write(Place::Notice(Some(TICK * ticks)), patch)),
        1 => name().prop_map(Act::Show),
        1 => select(vec![Step::Forward, Step::Back]).prop_map(Act::Step),
        1 => name().prop_map(Act::Remove),
        1 => (1..40_usize).prop_map(Act::Shift),
        1 => (name(), 1..9_u32, 0..=100_u8, any::<bool>()).prop_map(|(name, ticks, level, is_urgent)| {
            Act::Mark(name, Lifetime::For(TICK * ticks), PageLight { setting: Some(LightSetting::Level(level)), is_urgent })
        }),
    ];
    vec(call, 0..16)
}

/// The scene after a call each tick, and the time of the last. `wanted` says which are made.
fn play(calls: &[Act], wanted: impl Fn(&Act) -> bool) -> (Scene, Moment) {
    let (mut scene, mut now) = (Scene::blank(GEOMETRY, Moment(0)), Moment(0));
    for call in calls {
        now = now + TICK;
        let before = scene.clone();
        let outcome = match call {
            _ if !wanted(call) => Ok(()),
            Act::Write(place, patch) => {
                scene.first_pen(place, Call { owner: Owner(now), now }).map(|mut pen| pen.write(patch))
            }
            Act::Show(name) => scene.choose(name, now),
            Act::Remove(name) => scene.remove(name),
            Act::Step(step) => {
                scene.step(*step, now);
                Ok(())
            }
            Act::Mark(name, lifetime, light) => {
                scene.pen(&Place::Page(name.clone()), Call { owner: Owner(now), now }).map(|mut pen| {
                    pen.renew(Some(*lifetime));
                    pen.set_light(*light);
                })
            }
            Act::Shift(cells) => {
                scene.registers.shift_by(Side::Left, *cells);
                Ok(())
            }
        };
        assert!(scene.is_sound(GEOMETRY) && (outcome.is_ok() || scene == before));
    }
    (scene, now)
}

/// Worked out the slow way: the newest notice that has the cell, or else the page.
fn meant_at(scene: &Scene, position: Position, now: Moment) -> Symbol {
    let mut covering = scene.notices.iter().rev().filter(|notice| notice.is_showing(now)).flat_map(|it| &it.cells);
    let shift = if scene.up.is_main() { scene.registers.shift } else { 0 };
    let beneath = scene.page(&scene.up).unwrap().cells[GEOMETRY.index(position, shift)].symbol;
    covering.find(|(index, _)| *index == GEOMETRY.index(position, 0)).map_or(beneath, |&(_, symbol)| symbol)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(44780), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_cell_shows_what_was_meant_or_its_stand_in_once_the_slots_are_full(calls in calls()) {
        let (scene, now) = play(&calls, |_| true);
        let screen = scene.compose(now, &[]);
        for position in GEOMETRY.positions() {
            let code = screen.seen_at(position).code;
            match meant_at(&scene, position, now).look {
                Look::Code(meant) => prop_assert_eq!(code, meant),
                Look::Drawn { glyph, .. } if code < 8 => prop_assert_eq!(screen.glyphs[usize::from(code)], Some(glyph)),
                Look::Drawn { glyph, stand_in, .. } => {
                    prop_assert!(code == stand_in && !screen.glyphs.contains(&None) && !screen.glyphs.contains(&Some(glyph)));
                }
            }
        }
    }

    #[test]
    fn notices_leave_no_trace(calls in calls()) {
        let (with, now) = play(&calls, |_| true);
        let (without, _) = play(&calls, |call| !matches!(call, Act::Write(Place::Notice(_), _)));
        prop_assert_eq!(with.compose(now + 6 * TICK, &[]), without.compose(now, &[]));
    }

    #[test]
    fn a_page_that_is_not_up_changes_nothing(calls in calls(), patch in patch()) {
        let (mut scene, now) = play(&calls, |_| true);
        let before = scene.compose(now, &[]);
        scene.first_pen(&Place::Page("new".parse().unwrap()), Call { owner: Owner(now), now }).unwrap().write(&patch);
        prop_assert_eq!(scene.compose(now, &before.glyphs), before);
    }

    #[test]
    fn the_screen_stands_still_until_its_next_change(calls in calls()) {
        let (mut scene, now) = play(&calls, |_| true);
        let is_overdue = scene.next_change(now).is_some_and(|change| change <= now);
        let unswept = scene.clone();
        scene.sweep(now, |_| true);
        prop_assert_eq!(is_overdue, scene != unswept);
        let screen = scene.compose(now, &[]);
        let just_before = scene.next_change(now).map_or(Moment(u64::MAX), |Moment(micros)| Moment(micros - 1));
        prop_assert_eq!(scene.compose(just_before, &screen.glyphs), screen);
    }

    #[test]
    fn a_scene_is_stored_whole(calls in calls()) {
        let (scene, _) = play(&calls, |_| true);
        let (stored, annex) = postcard::from_bytes(&postcard::to_stdvec(&scene.to_stored()).unwrap()).unwrap();
        prop_assert_eq!(Scene::from_stored(stored, annex), scene);
    }
}
