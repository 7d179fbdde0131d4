//! The dashboard.

use crate::boards::with_board;
use crate::pi::{FOUR_BIT, Pi, Process, eventually};

pub const FILE: &str = "etc/lcdctl/status.toml";

const DOWN: u32 = 6;
pub const SELECT: u32 = 13;

pub fn with_buttons() -> Pi {
    Pi::new("16x2", &format!("{FOUR_BIT}backlight = 4\n[buttons]\ndown = {DOWN}\nselect = {SELECT}\n"))
}

/// Stops a job, and returns all that it has said on stderr.
pub fn warnings(mut job: Process) -> String {
    let stderr = job.0.stderr.take().unwrap();
    job.stop();
    std::io::read_to_string(stderr).unwrap()
}

pub fn page(name: &str, row: &str) -> String {
    format!("[[page]]\nname = \"{name}\"\nrows = [\"{row}\"]\n")
}

#[test]
fn the_example_is_the_built_in_pages() {
    let pi = Pi::new("20x4", FOUR_BIT);
    pi.run(&["status", "--once"]);
    let (pages, host) = (pi.run(&["page", "list"]), nix::unistd::gethostname().unwrap());
    assert!(pi.rows()[0].starts_with(&host.to_str().unwrap()[..1]) && pi.rows()[3].ends_with('%'), "{:?}", pi.rows());
    pi.write(FILE, pi.run(&["status", "--example"]).replace("CPU ", "Cpu "));
    pi.run(&["status", "--once"]);
    assert!(pi.run(&["page", "list"]) == pages && pi.rows()[3].starts_with("Cpu "));
}

#[test]
fn values_stay_text_and_one_that_fails_or_hangs_holds_up_no_other() {
    let pi = Pi::new("20x4", FOUR_BIT);
    pi.write("home/probe", "21562\n");
    nix::unistd::mkfifo(&pi.path("home/stuck"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    let file = r#"
        [values]
        room = { file = "probe", scale = 0.001 }
        word = { run = ["echo", "{host} $(id)"] }
        gone = { file = "absent" }
        stuck = { file = "stuck" }
        fails = { run = ["false"] }
        hangs = { run = ["sleep", "999"] }
        [[page]]
        rows = ["Room{fill}{room:.1}°C", "{word} {{x}}", "{gone} {stuck} {fails} {hangs}", "{time:%z}"]"#;
    let utf16: Vec<u8> = "\u{FEFF}".encode_utf16().chain(file.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for saved in [file.into(), format!("\u{FEFF}{}", file.replace('\n', "\r\n")).into_bytes(), utf16] {
        pi.write(FILE, saved);
        pi.run(&["init"]);
        assert!(pi.command(&["status", "--once"]).env("TZ", "IST-5:30").status().unwrap().success());
        pi.assert_shows(&["Room          21.6°C", "{host} $(id) {x}", "-- -- -- --", "+0530"]);
    }
}

#[test]
fn a_mistake_is_refused_with_its_line_and_cure() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let pages: String = (0..32).map(|number| page(&format!("p{number}"), "x")).collect();
    let mistakes = [
        (page("a", "{hots}"), &["status.toml:3", "did you mean host?"][..]),
        (page("a", "{cpu:5}"), &["status.toml:3", ">8"]),
        (page("main", "x"), &["status.toml:2", "main"]),
        (page("a", "x") + &page("a", "y"), &["status.toml:5", "already"]),
        (page("a", "x") + "every = \"1s\"", &["status.toml:4", "top of the file", "`for`"]),
        (page("a", &"{cpu}.".repeat(51)), &["at most 100 values and texts"]),
        (page("a", "x") + "when = 'time'", &["never empty"]),
        (page("a", "{date}"), &["did you mean time:%d %b?"]),
        (page("a", r"\\g{heart}"), &["no escapes", "♥"]),
        ("[values]\nevery = \"3s\"".into(), &["status.toml:2", "braces"]),
        (page("a", "1\", \"2\", \"3"), &["more rows", "16x2"]),
        (page("a", "x").replace("[[page]]", "[page]"), &["double brackets"]),
        ("[values]\nv = { run = \"mpc current\" }".into(), &["status.toml:2", "No shell"]),
        ("[values]\nv = { file = \"f\" }".into(), &["no page"]),
        ("every = \"0s\"".into(), &["status.toml:1", "above zero"]),
        ("backlight_off_after = \"1m\"".into(), &["status.toml:1", "backlight"]),
        (pages, &["32 pages"]),
        ("#".repeat(2 << 20), &["1 MiB"]),
    ];
    for (file, words) in mistakes {
        pi.write(FILE, file);
        pi.assert_refuses(&["status"], 2, words);
    }
}

#[test]
fn a_value_that_is_written_as_for_a_shell_gets_its_cure() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.write(FILE, format!("[values]\na = {{ file = '~/a' }}\nb = {{ run = ['date +%T'] }}\n{}", page("p", "{a}{b}")));
    let said = pi.attempt(&["-v", "status", "--once"], "").err;
    assert!(said.contains("with no ~") && said.contains("its own quotes"), "{said}");
}

#[test]
fn a_page_comes_and_goes_with_its_value_among_other_scripts_pages() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.write("home/song", "");
    let values = "every = \"300ms\"\n[values]\nsong = { file = \"song\", every = \"50ms\" }\n";
    pi.write(
        FILE,
        format!("{values}{}when = \"song\"\nfor = \"1h\"\n{}", page("music", "> {song}"), page("idle", "idle")),
    );
    let status = pi.start(&["status"]);
    pi.await_rows(&["idle"]);
    pi.write("home/song", "Help");
    pi.await_rows(&["> Help"]);
    pi.run(&["print", "--page", "cron", "from cron"]);
    pi.write("home/song", "0");
    pi.await_rows(&["from cron"]);
    status.stop();
}

#[test]
fn an_edit_shows_and_a_later_mistake_keeps_the_old_pages() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.write(FILE, page("a", "one"));
    let mut status = pi.start_job(&["status"]);
    pi.await_rows(&["one"]);
    pi.write(FILE, page("b", "{hots}"));
    assert!(status.next_warning().contains("hots"));
    assert_eq!(pi.rows(), ["one"]);
    pi.write(FILE, page("b", "two"));
    pi.await_rows(&["two"]);
    assert_eq!(pi.run(&["page", "list"]), "main\nb\n");
    status.stop();

    pi.write(FILE, page("c", "three"));
    pi.run(&["status", "--once"]);
    assert_eq!(pi.run(&["page", "list"]), "main\nc\n");
}

#[test]
fn its_pages_come_back_after_init_but_not_after_removal() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.write(FILE, format!("return_after = \"1h\"\n{}{}", page("a", "one"), page("b", "two")));
    let status = pi.start(&["status"]);
    pi.await_rows(&["one"]);
    pi.run(&["init"]);
    pi.await_rows(&["one"]);
    assert_eq!(pi.run(&["page", "list"]), "main\na\nb\n");
    pi.run(&["page", "remove", "a"]);
    pi.await_rows(&["two"]);
    pi.run(&["print", "--page", "b", "mine"]);
    status.assert_succeeds();
    pi.assert_shows(&["mine"]);
}

#[test]
fn an_urgent_page_takes_the_panel_with_its_own_light() {
    let pi = with_board("grove-rgb");
    let await_light = |colour| eventually(|| pi.machine().board.light() == colour, || format!("not {colour:?}"));
    pi.set("heat", "50");
    let values = "every = 'never'\nreturn_after = '2s'\n[values]\nheat = { file = 'heat', every = '50ms' }\n";
    let hot = page("hot", "HOT {heat}") + "when = 'heat > 70'\nurgent = true\nbacklight = 'red'\n";
    pi.write(FILE, format!("{values}{}{hot}", page("calm", "calm")));
    let status = pi.start(&["status"]);
    pi.await_rows(&["calm"]);
    pi.run(&["backlight", "off"]);
    pi.set("heat", "100");
    pi.await_rows(&["HOT 100"]);
    await_light([255, 0, 0]);
    pi.run(&["print", "mine"]);
    pi.await_rows(&["HOT 100"]);
    pi.set("heat", "9");
    pi.await_rows(&["calm"]);
    await_light([0, 0, 0]);
    status.stop();
}

#[test]
fn keys_run_programs_and_the_values_are_read_afresh() {
    let pi = with_buttons();
    pi.stand_in("note", "echo \"$1\" >> log");
    let file = r#"
        every = "never"
        [values]
        last = { run = ["tail", "-n", "1", "log"], every = "1h" }
        [keys]
        select = ["note", "all"]
        select-long = ["note", "$HOME"]
        [[page]]
        rows = ["one {last}"]
        keys = { select = ["note", "own"] }
        [[page]]
        rows = ["two {last}"]"#;
    pi.write(FILE, file);
    let status = pi.start(&["status"]);
    pi.await_rows(&["one --"]);
    pi.hold(SELECT);
    pi.await_rows(&["one $HOME"]);
    pi.release(SELECT);
    pi.press(SELECT);
    pi.await_rows(&["one own"]);
    pi.press(DOWN);
    pi.await_rows(&["two own"]);
    pi.press(SELECT);
    pi.await_rows(&["two all"]);
    assert_eq!(pi.log(), "$HOME\nown\nall\n");
    status.stop();
}

#[test]
fn a_key_s_program_holds_up_nothing_runs_once_at_a_time_and_fails_in_one_line() {
    let pi = with_buttons();
    pi.pipe("gate");
    pi.stand_in("slow", "echo run >> log; cat gate; exit 7");
    let values =
        "every = 'never'\n[keys]\nselect = ['slow']\n[values]\nruns = { file = 'log', line = 2, every = '1h' }\n";
    pi.write(FILE, format!("{values}{}{}", page("a", "one {runs}"), page("b", "two {runs}")));
    pi.write("home/log", "");
    let mut status = pi.start_job(&["status"]);
    pi.await_rows(&["one --"]);
    [SELECT, SELECT, SELECT, DOWN].into_iter().for_each(|line| pi.press(line));
    pi.await_rows(&["two --"]);
    drop(pi.open_pipe("gate"));
    let warning = status.next_warning();
    assert!(warning.contains("select") && warning.contains("exit status: 7") && pi.log() == "run\n", "{warning}");
    pi.press(SELECT);
    drop(pi.open_pipe("gate"));
    pi.await_rows(&["two run"]);
    assert_eq!(warnings(status), "");
}

#[test]
fn what_another_call_has_taken_is_never_taken_back_or_removed() {
    let pi = with_buttons();
    let top = "every = 'never'\nbacklight_off_after = '1h'\n";
    pi.write(FILE, format!("{top}{}{}{}", page("a", "A"), page("b", "B"), page("c", "C")));
    let status = pi.start(&["status"]);
    pi.await_rows(&["A"]);
    let others =
        [&["backlight", "auto", "50ms"][..], &["watch", "--page", "b", "--", "echo", "mine"]].map(|it| pi.start(it));
    pi.run(&["print", "--page", "c", "also mine"]);
    let shown = |name| pi.run(&["show", "--page", name]).trim().to_owned();
    eventually(|| shown("b") == "mine", || shown("b"));
    pi.await_light(false);

    pi.write(FILE, format!("{top}{}{}", page("a", "edited"), page("b", "B")));
    pi.await_rows(&["edited"]);
    assert_eq!([shown("b"), shown("c")], ["mine", "also mine"]);
    others.into_iter().chain([status]).for_each(Process::stop);
    pi.write(FILE, page("z", "Z"));
    pi.run(&["status", "--once"]);
    assert_eq!(pi.run(&["page", "list"]), "main\nb\nc\nz\n");
}

#[test]
fn an_edit_that_found_no_room_is_tried_again() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.write(FILE, format!("every = 'never'\n{}", page("a", "old")));
    let mut status = pi.start_job(&["status"]);
    pi.await_rows(&["old"]);
    (0..30).for_each(|number| drop(pi.run(&["print", "--page", &format!("p{number}"), "x"])));
    pi.write(FILE, format!("every = 'never'\n{}{}", page("a", "new"), page("b", "more")));
    assert!(status.next_warning().contains("the old pages stay"));
    assert_eq!(pi.rows(), ["old"]);
    pi.run(&["page", "remove", "p0"]);
    pi.await_rows(&["new"]);
    assert!(!warnings(status).contains("warning"));
}
