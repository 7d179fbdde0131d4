//! Runs each section's examples on an emulated Pi of its own, which must then show the section's pictures in turn.
//! A picture's text is its rows, with a slash between them, and `...` stands for any row.
//! `LCDCTL_REDRAW=1` draws the pictures anew.

use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Stdio};
use std::{env, thread};

use lcdctl::config::{Config, Target};
use lcdctl::sim::{Picture, png};

use super::{Page, Part, links, parts};
use crate::pi::{FOUR_BIT, Pi, eventually};
use crate::python::interpreter;

const DOWN: u32 = 6;
const SELECT: u32 = 13;
const KNOB: [u32; 2] = [20, 21];

/// The programs that the examples use. `sudo` only takes note.
const STAND_INS: [(&str, &str); 10] = [
    ("date", "exec /usr/bin/env PATH=/usr/bin:/bin date -u -d '2026-03-02 11:41:07' \"$@\""),
    ("hostname", "echo '192.0.2.7 2001:db8::7 '"),
    ("vcgencmd", "echo \"temp=50.0'C\""),
    ("mpc", "echo 'Symphony No. 9 in E minor'"),
    ("journalctl", "echo 'Started cron.'; sleep 999"),
    ("sudo", "echo \"$@\" >> sudo.log"),
    ("amixer", "echo \"$@\" >> amixer.log"),
    ("systemctl", "echo active"),
    ("curl", "case $* in *meteo*) cat weather.json ;; *) cat pihole.json ;; esac"),
    (
        "mosquitto_sub",
        r#"case $* in *notify) echo Washing is done ;; *) echo '{"temperature":21.5,"humidity":48}' ;; esac; sleep 999"#,
    ),
];

struct Reader {
    pi: Pi,
    /// One for each example. It outlives that, and takes its background jobs with it when its input closes.
    shells: Vec<Child>,
}

impl Reader {
    fn new() -> Self {
        let pi = Pi::new(
            "16x2",
            &format!("{FOUR_BIT}backlight = 4\n[buttons]\ndown = {DOWN}\nselect = {SELECT}\nencoder = {KNOB:?}\n"),
        );
        for (name, body) in STAND_INS {
            pi.stand_in(name, body);
        }
        pi.write("sys/bus/w1/devices/28-0000/temperature", "21562\n");
        pi.write("sys/bus/w1/devices/28-0000/w1_slave", "59 01 4b 46 : crc=57 YES\n59 01 4b 46 t=21562\n");
        pi.write("home/pihole.json", include_str!("../../fixtures/status/pihole.json"));
        pi.write("home/weather.json", include_str!("../../fixtures/status/weather.json"));
        pi.write("etc/lcdctl/messages.conf", include_str!("../../../systemd/messages.conf"));
        pi.write("home/errors", "");
        Self { pi, shells: Vec::new() }
    }

    fn follow(&mut self, page: &Page, section: &str) {
        let mut has_picture = false;
        for part in parts(section) {
            match part {
                Part::Code { language: "toml", code } if code.contains("[[page]]") => {
                    self.pi.write("etc/lcdctl/status.toml", code);
                }
                Part::Code { language: "toml", code } => assert_is_config(code),
                Part::Code { language: "crontab", code } => self.start(&as_cron_runs_it(code)),
                Part::Code { language: "sh", code } if is_for_the_panel(code) => self.start(code),
                Part::Code { language: "perl", code } => {
                    self.start(&format!("perl {}", self.pi.write("home/example.pl", code)))
                }
                Part::Code { language: "python", code } => self.start(&interpreter::as_shell_script(code)),
                Part::Code { .. } => {}
                Part::Prose(prose) => {
                    for (text, file) in links(prose).into_iter().filter(|(_, file)| file.starts_with("screens/")) {
                        self.await_picture(text, &page.resolve(file));
                        has_picture = true;
                    }
                }
            }
        }
        // A picture may be of a call that is still waiting, such as a menu.
        if !has_picture {
            self.await_end();
        }
        assert_eq!(self.read("errors"), "", "in {section}");
    }

    fn start(&mut self, script: &str) {
        self.await_end();
        let whole = format!("set -e\ntrap 'kill 0' EXIT\n{script}\necho >> ended\nread -r _");
        let errors = File::options().append(true).open(self.pi.path("home/errors")).unwrap();
        let mut shell = self.pi.program("sh");
        shell.args(["-c", &whole]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(errors).process_group(0);
        self.shells.push(shell.spawn().unwrap());
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.pi.path("home").join(file)).unwrap_or_default()
    }

    fn await_end(&self) {
        eventually(|| self.read("ended").len() == self.shells.len(), || format!("failed: {}", self.read("errors")));
    }

    fn await_picture(&self, text: &str, file: &Path) {
        let rows: Option<Vec<&str>> = text.contains('/').then(|| text.split('/').map(str::trim).collect());
        if rows.is_none() {
            self.await_end();
        }
        let has_rows = || {
            let shown = self.pi.rows();
            let row = |number| shown.get(number).map_or("", |row: &String| row.trim());
            rows.iter().flatten().enumerate().all(|(number, wanted)| row(number) == *wanted || *wanted == "...")
        };
        let redraws = env::var_os("LCDCTL_REDRAW").is_some();
        let is_shown = || {
            let Some(picture) = has_rows().then(|| self.picture()).filter(|_| has_rows()) else { return false };
            if redraws { fs::write(file, picture).is_ok() } else { fs::read(file).is_ok_and(|old| old == picture) }
        };
        eventually(is_shown, || format!("{file:?} is not {:?}. {}", self.pi.rows(), self.read("errors")));
    }

    fn picture(&self) -> Vec<u8> {
        let (board, display) = (self.pi.machine().board, &self.pi.config.display);
        png::encode(&Picture::of(&board, display.geometry, display.rom, display.colours())).unwrap()
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        for shell in self.shells.drain(..) {
            // SAFETY: killpg has no preconditions.
            unsafe { libc::killpg(shell.id() as i32, libc::SIGKILL) };
            // The output ends only when the last job has.
            let _ = shell.wait_with_output();
        }
    }
}

/// The other examples build or install.
fn is_for_the_panel(script: &str) -> bool {
    script.contains("lcdctl ") && !script.contains("cargo ") && !script.starts_with("sudo ")
}

/// A lone section is tried beside those that every config needs.
fn assert_is_config(code: &str) {
    let rest =
        if code.contains("[display]") { String::new() } else { format!("[display]\nsize = \"16x2\"\n{FOUR_BIT}") };
    Config::parse((rest + code).as_bytes(), Path::new("the example"), Target::Hardware).unwrap();
}

fn as_cron_runs_it(table: &str) -> String {
    let mut script = String::new();
    for line in table.lines().filter(|line| !line.starts_with("PATH=")) {
        let times = if line.starts_with('@') { 1 } else { 5 };
        let command = line.splitn(times + 1, ' ').last().unwrap();
        assert_eq!(command.matches('%').count(), command.matches("\\%").count(), "cron would cut this: {line}");
        script += &(command.replace("\\%", "%") + "\n");
    }
    script
}

#[test]
fn every_example_runs_and_shows_its_pictures() {
    let pages = Page::all();
    thread::scope(|scope| {
        for page in &pages {
            scope.spawn(|| page.text.split("\n## ").for_each(|section| Reader::new().follow(page, section)));
        }
    });
}

/// A reader who has started a recipe, and sees its picture.
fn recipe(title: &str) -> Reader {
    let page = Page::all().into_iter().find(|page| page.path.ends_with("recipes.md")).unwrap();
    let mut reader = Reader::new();
    reader.follow(&page, page.text.split("\n## ").find(|section| section.starts_with(title)).unwrap());
    reader
}

#[test]
fn the_knob_sets_the_volume_at_once_and_the_thermostat_on_select() {
    let [volume, thermostat] = ["A volume knob", "A thermostat's setting"].map(|title| {
        let reader = recipe(title);
        (0..3).for_each(|_| reader.pi.turn(KNOB[0], KNOB[1]));
        reader.pi.press(SELECT);
        reader.await_end();
        reader
    });
    assert_eq!(volume.read("amixer.log"), ["45", "50", "55"].map(|level| format!("-q set Master {level}%\n")).concat());
    assert_eq!(thermostat.read("target"), "21.5\n");
}

#[test]
fn the_shutdown_menu_does_what_is_chosen() {
    for (steps, expected) in [(0, ""), (1, "reboot\n"), (2, "poweroff\n")] {
        let reader = recipe("A shutdown menu");
        (0..steps).for_each(|_| reader.pi.press(DOWN));
        reader.pi.press(SELECT);
        reader.await_end();
        assert_eq!(reader.read("sudo.log"), expected);
    }
}
