use super::*;
use crate::screen::{Call, Geometry, Owner, Patch, Place, Symbol};

/// A rotation of 5 s a page that returns after 30 s, on a clock that counts seconds.
struct Story {
    rotation: Rotation,
    scene: Scene,
    now: Moment,
}

impl Story {
    fn new(pages: &[&str], every: Option<Duration>) -> Self {
        let (rotation, now) = (Rotation { every, ..Rotation::default() }, Moment(1));
        let mut story = Self { rotation, scene: Scene::blank(Geometry::new(8, 1), now), now };
        pages.iter().for_each(|page| story.write(page, b'x'));
        story.rotation.begin(&mut story.scene, now);
        story
    }

    fn write(&mut self, page: &str, code: u8) {
        self.now.0 += 1;
        let (place, call) = (Place::Page(page.parse().unwrap()), Call { owner: Owner(self.now), now: self.now });
        let patch = Patch::row(self.scene.geometry(), 0, [Symbol::code(code)]);
        self.scene.first_pen(&place, call).unwrap().write(&patch);
    }

    fn press(&mut self) -> &str {
        self.rotation.step(&mut self.scene, Step::Forward, self.now);
        self.scene.up.as_str()
    }

    fn after(&mut self, seconds: u64) -> &str {
        self.rotation.advance(&mut self.scene, self.now);
        for _ in 0..seconds {
            self.now = self.now + Duration::from_secs(1);
            self.rotation.advance(&mut self.scene, self.now);
        }
        self.scene.up.as_str()
    }
}

#[test]
fn it_pauses_for_a_message_and_then_goes_on() {
    let mut story = Story::new(&["a", "b", "c"], Some(Rotation::EVERY));
    assert_eq!(story.after(4), "a");
    assert_eq!(story.after(1), "b");
    story.write("main", b'x');
    assert_eq!(story.after(29), "main");
    assert_eq!(story.after(1), "c");
}

#[test]
fn keys_step_through_a_command_on_main_and_it_gets_the_panel_back() {
    let mut story = Story::new(&["a", "b"], Some(Rotation::EVERY));
    story.write("main", b'x');
    story.scene.roles.take(Owner(story.now), Role::Writer(PageName::main()));
    assert_eq!(story.after(100), "main");
    assert_eq!([(); 4].map(|()| story.press().to_owned()), ["a", "b", "main", "a"]);
    assert_eq!([4, 1, 5, 19].map(|seconds| story.after(seconds).to_owned()), ["a", "b", "a", "b"]);
    assert_eq!(story.after(1), "main");
}

#[test]
fn main_shows_while_no_page_has_text() {
    let mut story = Story::new(&["a"], Some(Rotation::EVERY));
    story.write("a", b' ');
    assert_eq!(story.after(0), "main");
    assert_eq!(story.rotation.due(&story.scene, story.now), None);
    story.write("a", b'x');
    assert_eq!(story.after(0), "a");
}

#[test]
fn with_no_time_only_keys_turn_the_pages() {
    let mut story = Story::new(&["a", "b", "c"], None);
    assert_eq!(story.after(100), "a");
    assert_eq!(story.press(), "b");
    story.write("main", b'x');
    assert_eq!(story.after(30), "b");
    assert_eq!(story.rotation.due(&story.scene, story.now), None);

    story.write("hot", b'x');
    story.scene.choose(&"c".parse().unwrap(), story.now).unwrap();
    story.rotation.urgent = vec!["hot".parse().unwrap()];
    assert_eq!(story.after(1), "hot");
    story.write("hot", b' ');
    story.rotation.urgent.clear();
    assert_eq!(story.after(0), "c");
}

#[test]
fn an_urgent_page_takes_the_panel_lends_it_and_gives_it_back() {
    let mut story = Story::new(&["a", "b"], Some(Rotation::EVERY));
    story.write("hot", b'x');
    story.rotation.urgent = vec!["hot".parse().unwrap()];
    assert_eq!(story.after(0), "hot");
    assert_eq!(story.after(100), "hot");
    assert_eq!(story.press(), "a");
    assert_eq!(story.after(29), "a");
    assert_eq!(story.after(1), "hot");
    story.write("main", b'x');
    assert_eq!(story.after(29), "main");
    assert_eq!(story.after(1), "hot");
    story.write("hot", b' ');
    story.rotation.urgent.clear();
    assert_eq!(story.after(0), "a");
}
