//! Faults in the life of a running command.

use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt};
use std::process::Stdio;

use crate::batch::Batch;
use crate::pi::{BACKPACK, FOUR_BIT, Pi, Process, eventually, outcome};
use crate::{LONG, LONG_START};

#[test]
fn a_command_that_is_replaced_never_writes_the_record_again() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let marquee = pi.start_job(&["--sim=16x2", "scroll", "--speed", "100", LONG]);
    eventually(|| !pi.run(&["--sim=16x2", "show"]).trim().is_empty(), || "it never drew".into());
    pi.run(&["--sim=20x4", "print", "hello"]);
    marquee.assert_succeeds();
    assert_eq!(pi.run(&["--sim=20x4", "show"]).trim(), "hello");

    let marquee = pi.start_job(&["scroll", "--pause", "1h", LONG]);
    pi.await_rows(&[LONG_START]);
    let mut follow = pi.start_job(&["follow", "--row", "2"]);
    follow.send("last\n");
    pi.await_rows(&[LONG_START, "last"]);
    // While they are suspended they cannot see the call, so all that they do about it comes after it.
    for process in [&marquee, &follow] {
        process.signal(libc::SIGTSTP);
        eventually(|| process.is_suspended(), || "it did not stop".into());
    }
    pi.run(&["print", "mine"]);
    let record = fs::read(pi.path("run/lcdctl/gpiochip0-24.state")).unwrap();
    for process in [marquee, follow] {
        process.signal(libc::SIGCONT);
        process.assert_succeeds();
    }
    assert!(fs::read(pi.path("run/lcdctl/gpiochip0-24.state")).unwrap() == record);
}

#[test]
fn running_commands_move_to_a_new_node_even_if_a_call_gets_there_first() {
    let pi = Pi::new("16x4", BACKPACK);
    let mut followers = ["1", "2"].map(|row| pi.start_job(&["follow", "--row", row, "--rows", "1"]));
    followers.iter_mut().for_each(|follower| follower.send("before\n"));
    pi.await_rows(&["before", "before"]);
    let mut batch = Batch::start(&pi);
    batch.run(&["print", "--for", "1d", "--row", "4", "notice"]);
    for follower in &followers {
        follower.signal(libc::SIGTSTP);
        eventually(|| follower.is_suspended(), || "it did not stop".into());
    }
    fs::rename(pi.write("dev/new", ""), pi.path("dev/i2c-1")).unwrap();
    pi.run(&["print", "--row", "2", "taken"]);

    let [mut kept, replaced] = followers;
    [&kept, &replaced].into_iter().for_each(|follower| follower.signal(libc::SIGCONT));
    replaced.assert_succeeds();
    kept.send("after\n");
    batch.run(&["print", "--row", "3", "batch"]);
    pi.await_rows(&["after", "taken", "batch", "notice"]);
    assert!(kept.open_files().iter().all(|file| !file.to_string_lossy().contains("i2c-1 (deleted)")));
    pi.run(&["print", "mine"]);
    kept.assert_succeeds();
}

#[test]
fn a_last_frame_that_cannot_be_painted_is_a_failure_unless_a_signal_ended_the_command() {
    let pi = Pi::new("16x2", BACKPACK);
    for (is_signalled, code) in [(false, 1), (true, 0)] {
        pi.plug_in();
        let mut follow = pi.start_job(&["follow"]);
        follow.send(format!("{is_signalled}\n"));
        pi.await_rows(&[&is_signalled.to_string()]);
        pi.unplug();
        follow.send("lost\n");
        assert!(follow.next_warning().contains("trying again"));
        if is_signalled {
            follow.signal(libc::SIGTERM)
        } else {
            drop(follow.0.stdin.take())
        }
        assert_eq!(follow.finish().0, Some(code));
    }
}

#[test]
fn a_signal_ends_a_command_whose_terminal_is_stopped_and_its_last_frame_is_painted() {
    let (pi, terminal) = (Pi::new("16x2", FOUR_BIT), nix::pty::openpty(None, None).unwrap());
    pi.run(&["print", "beneath"]);
    let mut keyboard = File::from(terminal.master);
    keyboard.write_all(b"\x13").unwrap();
    // The text is too long, so the notice has a warning to write.
    let notice = Process(pi.command(&["print", "--for", "1d", LONG]).stderr(terminal.slave).spawn().unwrap());
    pi.await_rows(&[LONG_START]);
    pi.run(&["--wait", "1m", "print", "--row", "2", "free"]);
    notice.stop();
    pi.assert_shows(&["beneath", "free"]);
}

#[test]
fn the_state_file_has_room_for_the_largest_scene_from_the_start() {
    let pi = Pi::new("40x4", "[gpio]\nrs = 25\ne = 24\ne2 = 16\ndata = [23, 17, 18, 22]");
    pi.run(&["print", "small"]);
    let blocks = || fs::metadata(pi.path("run/lcdctl/gpiochip0-24.state")).unwrap().blocks();
    let (before, rows) = (blocks(), vec!["Ж".repeat(40); 4].join(" "));
    let mut batch = Batch::start(&pi);
    for number in 0..32 {
        batch
            .process
            .send(format!("print --for 1d {rows}\nprint --page {}{number} --expire 300d {rows}\n", "Ж".repeat(30)));
    }
    eventually(|| pi.run(&["page", "list"]).lines().count() == 32, || "pages are missing".into());
    assert_eq!(blocks(), before);
}

#[test]
fn logging_out_loses_nothing() {
    for mode in [0o660, 0o600] {
        let pi = Pi::new("16x2", FOUR_BIT);
        fs::remove_dir_all(pi.path("run")).unwrap();
        fs::create_dir(pi.path("dev/shm")).unwrap();
        fs::set_permissions(pi.path("dev/gpiochip0"), Permissions::from_mode(mode)).unwrap();
        let run = |arguments: &[&str]| outcome(pi.command(arguments).env_remove("TMPDIR"), b"").out;
        run(&["print", "--page", "a", "--expire", "1h", "page"]);
        run(&["print", "kept"]);
        fs::remove_dir_all(pi.path("dev/shm")).unwrap();
        fs::create_dir(pi.path("dev/shm")).unwrap();
        run(&["print", "--row", "2", "new"]);
        pi.assert_shows(&["kept", "new"]);
        assert_eq!((run(&["page", "list"]), pi.counts().clears), ("main\na\n".into(), 1));

        let mut follow =
            Process(pi.command(&["follow", "--row", "2"]).env_remove("TMPDIR").stdin(Stdio::piped()).spawn().unwrap());
        follow.send("running\n");
        eventually(|| run(&["show"]).contains("running"), || "it never drew".into());
        fs::rename(pi.path("dev/shm"), pi.path("dev/gone")).unwrap();
        fs::create_dir(pi.path("dev/shm")).unwrap();
        run(&["print", "--row", "1", "cron"]);
        assert_eq!(pi.rows(), ["cron", "running"]);
        follow.stop();
    }
}

#[test]
fn a_running_command_leaves_a_newer_format_alone_and_a_new_call_replaces_it() {
    for bus in [FOUR_BIT, BACKPACK] {
        let pi = Pi::new("16x2", bus);
        let mut follow = pi.start(&["follow"]);
        follow.send("old\n");
        eventually(|| pi.run(&["show"]).contains("old"), || "it never drew".into());
        let path = fs::read_dir(pi.path("run/lcdctl")).unwrap().next().unwrap().unwrap().path();
        File::options().write(true).open(&path).unwrap().write_all_at(b"lcdctl state 12\n", 0).unwrap();
        // It may have seen the file already, and gone.
        let _ = follow.0.stdin.as_mut().unwrap().write_all(b"more\n");
        follow.assert_succeeds();
        assert!(fs::read(&path).unwrap().starts_with(b"lcdctl state 12\n"));
        pi.run(&["print", "new"]);
        assert_eq!(pi.run(&["show"]).trim(), "new");
    }
}

#[test]
fn no_message_passes_a_control_character_to_the_terminal() {
    const EVIL: &str = "\x1b]0;title\x07\r\u{9b}";
    let pi = Pi::new("16x2", FOUR_BIT);
    let (option, sim) = (format!("--{EVIL}"), format!("--sim={EVIL}"));
    let config = pi.write(&format!("home/{EVIL}.toml"), format!("[display]\nsize = \"16x2\"\n{FOUR_BIT}"));
    let calls: [&[&str]; 11] = [
        &[EVIL],
        &["bar", EVIL],
        &["bar", &format!("-1{EVIL}")],
        &["print", &option],
        &["print", "--align", EVIL, "x"],
        &["home", EVIL],
        &[&sim, "home"],
        &["-c", EVIL, "home"],
        &["-c", &config, "doctor"],
        &["show", "--png", &format!("absent/{EVIL}")],
        &["watch", "--", EVIL],
    ];
    for call in calls {
        // clap strips escapes from what goes to a pipe, so only a terminal shows the fault.
        let terminal = nix::pty::openpty(None, None).unwrap();
        let streams = [terminal.slave.try_clone().unwrap(), terminal.slave].map(Stdio::from);
        let [stdout, stderr] = streams;
        let mut child = pi.command(call).env("NO_COLOR", "1").stdout(stdout).stderr(stderr).spawn().unwrap();
        let mut shown = Vec::new();
        // A terminal ends with an error, not an end of file.
        let _ = File::from(terminal.master).read_to_end(&mut shown);
        child.wait().unwrap();
        let shown = String::from_utf8(shown).unwrap().replace("\r\n", " ");
        assert!(shown.contains("title") && !shown.contains(char::is_control), "{call:?}: {shown:?}");
    }
}

#[test]
fn a_command_that_ends_by_itself_repairs_what_noise_has_done_meanwhile() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["print", "kept"]);
    for (command, line) in [(&["follow", "--row", "2"][..], "last"), (&["batch"], "print --row 2 last")] {
        pi.run(&["clear", "--row", "2"]);
        let mut process = pi.start(command);
        process.send(format!("{line}\n"));
        eventually(|| pi.run(&["show"]).contains("last"), || "it never drew".into());
        pi.machine().lose_power(0);
        drop(process.0.stdin.take());
        process.assert_succeeds();
        pi.assert_shows(&["kept", "last"]);
    }
}

#[test]
fn ctrl_z_works_while_output_is_blocked() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let mut deaf = Batch::start(&pi);
    deaf.run(&["print", "before"]);
    deaf.process.send("glyph list --built-in\n".repeat(100) + "print never\n");
    pi.run(&["--wait", "1m", "print", "free"]);
    deaf.process.signal(libc::SIGTSTP);
    eventually(|| deaf.process.is_suspended(), || "it did not stop".into());
    pi.run(&["print", "still free"]);
}

#[test]
fn faults_of_one_kind_keep_a_line_each() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let _held = [24, 25].map(|line| pi.occupy(line, "other"));
    pi.assert_refuses(&["print", "x"], 1, &["\"other\"\ncannot use GPIO"]);
}
