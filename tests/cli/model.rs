//! A seeded mix of calls, batches, marquees, pages, notices, kills, suspensions, device errors and changes of
//! config. After each step the panel must show what a plain model of it says. `LCDCTL_SOAK=10m` runs it for
//! that long, and `LCDCTL_SEED` changes the mix.

use std::time::Instant;
use std::{env, thread};

use crate::batch::Batch;
use crate::pi::{BACKPACK, Pi, Process, eventually};

const STEPS: usize = 180;
const PAGES: [&str; 3] = ["main", "a", "b"];
const STATUS: &str = r#"
    return_after = "300d"
    [values]
    word = { file = "word", every = "50ms" }
    job = { run = ["echo", "job"], every = "200ms" }
    [[page]]
    name = "status"
    rows = ["{word}", "{job}"]"#;

/// A `follow`, or a marquee that rests at its beginning.
struct Follower {
    process: Process,
    is_marquee: bool,
    page: &'static str,
    row: usize,
    is_suspended: bool,
}

struct Notice {
    /// This is `None` once it has been killed, and for one of the batch.
    process: Option<Process>,
    row: usize,
    text: String,
}

struct Model {
    /// These run throughout, unless the config changes.
    lasting: Vec<(&'static str, Process)>,
    batch: Batch,
    pi: Pi,
    seed: u64,
    pages: Vec<(&'static str, [String; 2])>,
    up: &'static str,
    notices: Vec<Notice>,
    followers: Vec<Follower>,
    last_steps: Vec<String>,
}

impl Drop for Model {
    fn drop(&mut self) {
        if thread::panicking() {
            println!("the last steps: {:#?}", self.last_steps);
        }
    }
}

impl Model {
    fn new(pi: Pi, seed: u64) -> Self {
        let (lasting, batch) = Self::start_lasting(&pi);
        let (notices, followers, last_steps) = Default::default();
        Self { lasting, batch, pi, seed, pages: Self::first_pages(), up: "main", notices, followers, last_steps }
    }

    fn first_pages() -> Vec<(&'static str, [String; 2])> {
        vec![("main", Default::default()), ("status", ["first", "job"].map(String::from))]
    }

    fn start_lasting(pi: &Pi) -> (Vec<(&'static str, Process)>, Batch) {
        pi.write("home/word", "first");
        let lasting = ["status", "hold"].map(|name| (name, pi.start(&[name])));
        pi.await_rows(&["first", "job"]);
        let mut batch = Batch::start(pi);
        batch.run(&["clear"]);
        (lasting.into(), batch)
    }

    /// A call with another ROM ends everything that runs, and none of that may write its old scene back.
    fn change_config(&mut self) {
        let other = self.pi.write("home/other.toml", format!("[display]\nsize = \"16x2\"\nrom = \"A02\"\n{BACKPACK}"));
        // `hold` draws nothing that would tell that it has started.
        eventually(
            || self.lasting[1].1.open_files().iter().any(|file| file.to_string_lossy().contains("inotify")),
            String::new,
        );
        self.pi.run(&["-c", &other, "print", "other"]);
        self.end_followers(|_| true);
        self.notices.drain(..).filter_map(|notice| notice.process).for_each(Process::assert_succeeds);
        self.lasting.drain(..).for_each(|(_, process)| process.assert_succeeds());
        eventually(|| !self.batch.process.is_running(), || "the batch goes on".into());
        assert_eq!((self.pi.rows(), self.pi.run(&["-c", &other, "show"]).trim()), (vec!["other".into()], "other"));
        self.pi.run(&["init"]);
        (self.lasting, self.batch) = Self::start_lasting(&self.pi);
        (self.pages, self.up) = (Self::first_pages(), "main");
    }

    /// Calls and a line of the batch write different rows at once, so their order cannot matter.
    fn overlap(&mut self) {
        let pages: Vec<&str> = self.pages.iter().map(|&(name, _)| name).filter(|&name| name != "status").collect();
        let writes: Vec<_> =
            pages.into_iter().flat_map(|page| [(page, 0), (page, 1)]).map(|at| (at, self.word())).collect();
        let print =
            |((page, row), text): &((&str, usize), String)| format!("print --page {page} --row {} {text}", row + 1);
        let lines: Vec<String> = writes.iter().map(print).collect();
        let words: Vec<Vec<&str>> = lines.iter().map(|line| line.split(' ').collect()).collect();
        let calls: Vec<Process> = words[1..].iter().map(|words| self.pi.start(words)).collect();
        self.batch.run(&words[0]);
        calls.into_iter().for_each(Process::assert_succeeds);
        for ((page, row), text) in writes.clone() {
            self.rows_of(page)[row] = text;
        }
        writes.into_iter().for_each(|((page, row), text)| self.written(page, row, text));
    }

    fn below(&mut self, limit: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.seed >> 33) as usize % limit
    }

    /// With three letters that need a glyph, so slots are always changing hands and never run out.
    fn word(&mut self) -> String {
        (0..4 + self.below(12)).map(|_| ['a', 'b', 'c', 'd', 'é', 'ô', '€'][self.below(7)]).collect()
    }

    fn rows_of(&mut self, page: &'static str) -> &mut [String; 2] {
        if self.pages.iter().all(|(name, _)| *name != page) {
            self.pages.push((page, Default::default()));
        }
        &mut self.pages.iter_mut().find(|(name, _)| *name == page).unwrap().1
    }

    fn end_followers(&mut self, has_lost: impl Fn(&Follower) -> bool) {
        let (lost, kept) = std::mem::take(&mut self.followers).into_iter().partition::<Vec<_>, _>(has_lost);
        self.followers = kept;
        for follower in lost {
            follower.process.signal(libc::SIGCONT);
            follower.process.assert_succeeds();
        }
    }

    /// A new call has written a row.
    fn written(&mut self, page: &'static str, row: usize, text: String) {
        self.rows_of(page)[row] = text;
        self.await_page(page);
        self.end_followers(|follower| (follower.page, follower.row) == (page, row));
        if page == "main" {
            self.up = page;
        }
    }

    fn await_page(&mut self, page: &'static str) {
        let rows = self.rows_of(page).clone();
        self.await_remembered(&["show", "--page", page], &rows);
    }

    fn await_remembered(&self, show: &[&str], rows: &[String; 2]) {
        let shown = || self.pi.attempt(show, "").out;
        eventually(|| shown().lines().map(str::trim_end).eq(rows), || format!("{show:?}: {:?}, not {rows:?}", shown()));
    }

    fn feed(&mut self, index: usize, text: String) {
        let Some(follower) = self.followers.get_mut(index).filter(|it| !it.is_suspended && !it.is_marquee) else {
            return;
        };
        follower.process.send(format!("{text}\n"));
        let (page, row) = (follower.page, follower.row);
        self.rows_of(page)[row] = text;
        self.await_page(page);
    }

    fn kill(&self, process: Process) {
        // With the machine locked, it cannot die inside an emulated call.
        let _machine = self.pi.machine();
        drop(process);
    }

    /// A change of config starts the lasting commands again, so a soak does without it.
    fn step(&mut self, is_soaking: bool) {
        let (page, row, text, which) = (PAGES[self.below(3)], self.below(2), self.word(), self.below(3));
        let row_name = ["1", "2"][row];
        let action = self.below(21);
        let (long, beginning) = (text.repeat(5), text.repeat(5).chars().take(16).collect());
        let scroll = ["scroll", "--page", page, "--row", row_name, "--pause", "1d", &long];
        self.last_steps.push(format!("{action}: page {page}, row {row}, {text}, command {which}"));
        self.last_steps.drain(..self.last_steps.len().saturating_sub(12));
        match action {
            0 | 1 => {
                self.pi.run(&["print", "--page", page, "--row", row_name, &text]);
                self.written(page, row, text);
            }
            2 | 3 => {
                let mut process = self.pi.start_job(&["follow", "--page", page, "--row", row_name, "--rows", "1"]);
                process.send(format!("{text}\n"));
                self.written(page, row, text);
                self.followers.push(Follower { process, is_marquee: false, page, row, is_suspended: false });
            }
            4 | 5 => self.feed(which, text),
            6 => {
                let index = self.below(self.pages.len());
                self.up = self.pages[index].0;
                self.pi.run(&["page", "show", self.up]);
            }
            7 => self.remove_or_clear(page),
            8 if self.notices.len() < 3 => {
                let process = Some(self.pi.start(&["print", "--for", "1d", "--row", row_name, &text]));
                self.notices.push(Notice { process, row, text });
            }
            9 if which < self.notices.len() => match self.notices[which].process.take() {
                Some(process) if row == 0 => self.kill(process),
                Some(process) => {
                    process.stop();
                    self.notices.remove(which);
                }
                None => {}
            },
            10 if which < self.followers.len() => {
                let follower = self.followers.remove(which);
                self.kill(follower.process);
            }
            11 if which < self.followers.len() => {
                let follower = &mut self.followers[which];
                follower.is_suspended ^= true;
                follower.process.signal(if follower.is_suspended { libc::SIGTSTP } else { libc::SIGCONT });
                eventually(|| follower.process.is_suspended() == follower.is_suspended, || "no job control".into());
            }
            12 => {
                self.pi.write("home/word", &text);
                self.rows_of("status")[0] = text;
                self.await_page("status");
            }
            13 if row == 0 => {
                self.pi.unplug();
                assert_eq!(self.pi.attempt(&["print", "--page", page, "lost"], "").code, Some(1));
                self.feed(which, text);
                self.pi.plug_in();
            }
            14 => {
                self.pi.machine().noise(row == 0, which as u8 * 0x50);
                self.pi.run(&["display", "on"]);
            }
            15 => {
                self.batch.run(&["print", "--page", page, "--row", row_name, &text]);
                self.written(page, row, text);
            }
            16 => {
                self.batch.run(&scroll);
                self.written(page, row, beginning);
            }
            17 => {
                let process = self.pi.start_job(&scroll);
                self.written(page, row, beginning);
                self.followers.push(Follower { process, is_marquee: true, page, row, is_suspended: false });
            }
            18 if self.notices.len() < 3 => {
                self.batch.run(&["print", "--for", "1d", "--row", row_name, &text]);
                self.notices.push(Notice { process: None, row, text });
            }
            19 => self.overlap(),
            20 if which == 0 && !is_soaking => self.change_config(),
            _ => {}
        }
    }

    fn remove_or_clear(&mut self, page: &'static str) {
        if page == "main" {
            self.pi.run(&["clear"]);
            self.notices.drain(..).filter_map(|notice| notice.process).for_each(Process::assert_succeeds);
            (*self.rows_of(page), self.up) = (Default::default(), page);
        } else {
            let exists = self.pages.iter().any(|(name, _)| *name == page);
            assert_eq!(self.pi.attempt(&["page", "remove", page], "").code, Some(if exists { 0 } else { 2 }));
            self.pages.retain(|(name, _)| *name != page);
            self.up = if self.up == page { "main" } else { self.up };
        }
        self.end_followers(|follower| follower.page == page);
    }

    fn compare(&mut self) {
        let mut rows = self.rows_of(self.up).clone();
        self.notices.iter().for_each(|notice| rows[notice.row] = notice.text.clone());
        self.await_remembered(&["show"], &rows);
        let used = rows.iter().rposition(|row| !row.is_empty()).map_or(0, |last| last + 1);
        self.pi.await_rows(&rows.each_ref().map(String::as_str)[..used]);
        assert!(self.pi.run(&["page", "list"]).lines().eq(self.pages.iter().map(|&(name, _)| name)));
        assert!(self.followers.iter_mut().all(|follower| follower.process.is_running()));
    }

    fn commands(&self) -> impl Iterator<Item = (&str, &Process)> {
        self.lasting.iter().map(|(name, process)| (*name, process)).chain([("batch", &self.batch.process)])
    }

    fn report(&self, steps: usize) {
        for (name, process) in self.commands() {
            let (memory, descriptors) = (process.status_of("RssAnon"), process.open_files().len());
            println!("after {steps} steps: {name} has {memory} of its own memory and {descriptors} descriptors");
        }
    }
}

#[test]
fn the_panel_follows_the_model() {
    let soak = env::var("LCDCTL_SOAK").map(|time| humantime::parse_duration(&time).unwrap()).unwrap_or_default();
    let seed = env::var("LCDCTL_SEED").map_or(44780, |seed| seed.parse().unwrap());
    let pi = Pi::new("16x2", BACKPACK);
    pi.write("etc/lcdctl/status.toml", STATUS);
    let mut model = Model::new(pi, seed);

    let (began, mut steps) = (Instant::now(), 0);
    while steps < STEPS || began.elapsed() < soak {
        model.step(steps >= STEPS);
        model.compare();
        steps += 1;
        if steps == STEPS {
            model.report(steps);
        }
    }
    model.report(steps);
    for (name, process) in model.commands() {
        assert!(process.open_files().len() < 32, "{name} leaks descriptors");
    }
    model.lasting.drain(..).for_each(|(_, process)| process.stop());
}
