//! The dashboard on data as it really comes: documents, streams, ports and units.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;

use crate::pi::{FOUR_BIT, Pi, Process};
use crate::status::{FILE, page, warnings};

impl Pi {
    /// Puts a shell script first in the PATH, in place of a real program.
    pub fn stand_in(&self, name: &str, script: &str) {
        let path = self.write(&format!("bin/{name}"), format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// Opens a pipe in the home folder, and returns once something reads it.
    pub fn open_pipe(&self, name: &str) -> File {
        File::options().write(true).open(self.pipe(name)).unwrap()
    }

    /// Makes a pipe in the home folder, unless it is there.
    pub fn pipe(&self, name: &str) -> PathBuf {
        let path = self.path("home").join(name);
        if !path.exists() {
            nix::unistd::mkfifo(&path, nix::sys::stat::Mode::S_IRWXU).unwrap();
        }
        path
    }

    /// Replaces a file in the home folder in one step, so that no read finds it empty.
    pub fn set(&self, name: &str, text: &str) {
        fs::rename(self.write("home/new", text), self.path("home").join(name)).unwrap();
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.path("home/log")).unwrap_or_default()
    }
}

#[test]
fn one_run_feeds_every_value_that_comes_from_it() {
    let pi = Pi::new("20x4", FOUR_BIT);
    pi.stand_in("api", r#"echo run >> log; echo '{"queries":'; echo '{"blocked": 2381}, "pm2.5": 12.25}'"#);
    pi.write("sys/bus/w1/devices/28-0a1b/w1_slave", "72 01 : crc=57 YES\n72 01 t=21500\n");
    let file = r#"
        [values]
        api = { run = ["api"], every = "1h" }
        dust = { from = ["api", "pm2.5"] }
        room = { file = "/sys/bus/w1/devices/28-*/w1_slave", match = 't=(-?\d+)', scale = 0.001 }
        room_f = { from = "room", scale = 1.8, offset = 32 }
        web = { run = ["sh", "-c", "echo inactive; exit 3"], ignore_exit = true }
        load = { from = "load", scale = 0, offset = 7 }
        flood = { run = ["yes"], line = -1 }
        [[page]]
        rows = ["{api.queries.blocked} {dust:.1} {api.gone}", "{room} {room_f}", "{web} {flood} {load}"]"#;
    pi.write(FILE, file);
    pi.run(&["status", "--once"]);
    pi.assert_shows(&["2381 12.3 --", "21.5 70.7", "inactive -- 7"]);
    assert_eq!(pi.log(), "run\n");
}

#[test]
fn verbose_once_follows_each_value_from_its_output() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let values = r#"[values]
        a = { run = ["printf", "one\nt=1,013 \\033[2J\n"], match = 't=(\S+)' }
        b = { from = "a", field = 2 }
        c = { run = ["yes"], field = 1 }
        d = { run = ["sleep", "999"] }
        e = { run = ["echo", "3 of 4"] }
    "#;
    pi.write(FILE, values.to_owned() + &page("p", "{a:.0}{b}{c}{d}{e:bar}{e.key}"));
    let said = pi.attempt(&["-v", "status", "--once"], "").err;
    let expected = [
        r#"a: got "one\nt=1,013 ", picked "1,013", is "1,013""#,
        r#"decimal = ".""#,
        "it has no field 2",
        "longer than 1 MiB",
        "d: is -- because no reading has come yet",
        "does not hold exactly one number",
        "is not JSON",
    ];
    assert!(expected.iter().all(|words| said.contains(words)) && !said.contains('\x1b'), "{said}");
}

#[test]
fn a_mistake_in_a_value_or_a_page_is_refused_with_its_line_and_cure() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let value = |keys: &str| format!("[values]\nv = {{ {keys} }}\n{}", page("p", "{v:bar}"));
    let mistakes = [
        (value("file = 'f', match = '('"), &["status.toml:2", "match", "single quotes"][..]),
        (value("file = 'f', match = '(a{999}){999}'"), &["status.toml:2", "size limit"]),
        (value("file = 'f', line = 0"), &["status.toml:2", "from -1"]),
        (value("file = 'f', decimal = 'comma'"), &["status.toml:2", r#""." or ",""#]),
        (value("file = 'f', min = 5, max = 5"), &["status.toml:2", "above min"]),
        (value("file = 'f', min = 220"), &["status.toml:5", "both min and max"]),
        (value("file = 'f', map = { 1.5 = 'x' }"), &["status.toml:2", "needs quotes"]),
        (value("file = 'f', stream = ['cat']"), &["status.toml:2", "exactly one"]),
        (value("stream = ['cat'], every = '1s'"), &["status.toml:2", "as it prints"]),
        (value("from = 'hots'"), &["status.toml:2", "did you mean host?"]),
        (value("from = 'host.'"), &["status.toml:2", "empty part"]),
        (value("from = 'w' }\nw = { from = 'x.a' }\nx = { from = 'w'"), &["circle: w from x from w"]),
        (page("p", "x") + "urgent = true", &["status.toml:4", "when ="]),
        (page("p", "x") + "backlight = 'red'", &["status.toml:4", "only one colour"]),
        (page("p", "x") + "backlight = 'pink'", &["status.toml:4", "magenta"]),
        (page("p", "x") + "keys = { selct = ['true'] }", &["status.toml:4", "did you mean select?"]),
        ("[keys]\nup = 'mpc next'".into(), &["status.toml:2", "No shell"]),
    ];
    for (file, words) in mistakes {
        pi.write(FILE, file);
        pi.assert_refuses(&["status"], 2, words);
    }
}

#[test]
fn a_stream_outlasts_a_flood_an_endless_line_and_its_program_s_end() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.pipe("feed");
    pi.write(FILE, format!("[values]\ndoor = {{ stream = ['cat', 'feed'] }}\n{}", page("p", "Door {door.state}")));
    let status = pi.start_job(&["status"]);
    let mut feed = pi.open_pipe("feed");
    pi.await_rows(&["Door --"]);
    let line = |state: &str| format!("{{\"state\": \"{state}\"}}\n");
    feed.write_all((line("flood").repeat(20_000) + &line("last")).as_bytes()).unwrap();
    pi.await_rows(&["Door last"]);
    feed.write_all(&vec![b' '; 1 << 21]).unwrap();
    pi.await_rows(&["Door --"]);
    feed.write_all((line("tail") + line("unended").trim_end()).as_bytes()).unwrap();
    drop(feed);
    pi.await_rows(&["Door unended"]);
    let mut feed = pi.open_pipe("feed");
    assert_eq!(pi.rows(), ["Door unended"]);
    feed.write_all(line("back").as_bytes()).unwrap();
    pi.await_rows(&["Door back"]);
    let said = warnings(status);
    assert!(said.contains("1 MiB") && said.matches("it ended").count() == 1, "{said}");
}

#[test]
fn a_reading_expires_and_main_returns_when_no_page_is_left() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["print", "my text"]);
    pi.pipe("feed");
    let values = "return_after = '1h'\n[values]\nnote = { stream = ['cat', 'feed'], expire = '2s' }\n";
    pi.write(FILE, format!("{values}{}when = 'note'", page("p", "{note}")));
    let status = pi.start(&["status"]);
    let mut feed = pi.open_pipe("feed");
    for note in ["Tea", "Dinner"] {
        writeln!(feed, "{note}").unwrap();
        pi.await_rows(&[note]);
        pi.await_rows(&["my text"]);
    }
    status.stop();
}

#[test]
fn a_serial_port_that_hangs_up_does_not_end_the_dashboard() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let mut device = nix::pty::posix_openpt(nix::fcntl::OFlag::O_RDWR | nix::fcntl::OFlag::O_CLOEXEC).unwrap();
    nix::pty::unlockpt(&device).unwrap();
    let port = nix::pty::ptsname_r(&device).unwrap();
    pi.write(FILE, format!("[values]\nt = {{ file = '{port}', field = 2, every = '50ms' }}\n{}", page("p", "T {t}")));
    // As a service does, it leads a session that has no terminal.
    let status = Process(pi.program("setsid").args(["lcdctl", "-q", "status"]).spawn().unwrap());
    pi.await_rows(&["T --"]);
    device.write_all(b"temp 21.5\n").unwrap();
    pi.await_rows(&["T 21.5"]);
    drop(device);
    pi.await_rows(&["T --"]);
    status.stop();
}

#[test]
fn slow_values_leave_descriptors_for_the_panel_and_for_files() {
    let pi = Pi::new("20x4", FOUR_BIT);
    let slow: String = (0..40).map(|n| format!("v{n} = {{ run = ['sleep', '999'] }}\n")).collect();
    let all: String = (0..40).map(|n| format!("{{v{n}}}")).collect();
    let quick = "quick = { file = 'quick', every = '50ms' }\n";
    pi.write(FILE, format!("[values]\n{slow}{quick}[[page]]\nrows = ['{all}', '{{quick}}']"));
    let mut command = pi.program("sh");
    let status = Process(command.args(["-c", "ulimit -n 64; exec lcdctl -q status"]).spawn().unwrap());
    for text in ["one", "two"] {
        pi.set("quick", text);
        pi.await_rows(&[&"-".repeat(20), text]);
    }
    status.stop();
}

#[test]
fn an_inherited_sigchld_setting_loses_no_exit_status() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let values = "[values]\ngood = { run = ['echo', 'yes'] }\nbad = { run = ['sh', '-c', 'echo no; exit 1'] }\n";
    pi.write(FILE, format!("{values}{}", page("p", "{good} {bad}")));
    let mut command = pi.command(&["status", "--once"]);
    let ignore = || {
        // SAFETY: ignoring a signal runs no code of ours.
        unsafe { libc::signal(libc::SIGCHLD, libc::SIG_IGN) };
        Ok(())
    };
    // SAFETY: signal may be called between fork and exec.
    assert!(unsafe { command.pre_exec(ignore) }.status().unwrap().success());
    pi.assert_shows(&["yes --"]);
}

#[test]
fn a_new_time_zone_shows() {
    let pi = Pi::new("16x2", FOUR_BIT);
    // This is a whole zone file of the first version, with one offset and no changes.
    let zone = |hours: i32| {
        let counts = [0, 0, 0, 0, 1, 4].map(i32::to_be_bytes).concat();
        [&b"TZif"[..], &[0; 16], &counts, &(hours * 3600).to_be_bytes(), b"\0\0ZZZ\0"].concat()
    };
    pi.write(FILE, page("p", "{time:%z}"));
    let status = Process(pi.command(&["status"]).env("TZ", pi.write("home/zone", zone(1))).spawn().unwrap());
    pi.await_rows(&["+0100"]);
    pi.write("home/zone", zone(9));
    pi.await_rows(&["+0900"]);
    status.stop();
}
