//! The remembered screen, as a file that others may have tampered with.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use crate::pi::{FOUR_BIT, Pi};

const RECORD: &str = "run/lcdctl/gpiochip0-24.json";

#[test]
fn a_damaged_record_costs_the_old_text_but_no_flicker() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["print", "old"]);
    let good = fs::read_to_string(pi.path(RECORD)).unwrap();
    let edits = [
        (r#""version":1"#, r#""version":2"#),
        (r#""columns":16"#, r#""columns":0"#),
        (r#""shift":0"#, r#""shift":999"#),
        (r#""Ddram":0"#, r#""Cgram":64"#),
        (r#""unit":0"#, r#""unit":1"#),
        (r#"{"code":32},"#, ""),
        (r#"{"code":32}"#, r#"{"code":32,"text":"\u001b"}"#),
        (r#""owners":["#, r#""owners":[1,"#),
        ("A00", "A02"),
    ];
    let edited = edits.map(|(old, new)| good.replacen(old, new, 1));
    for damaged in edited.into_iter().chain([String::new(), good[..200].into(), "[".repeat(3_000_000)]) {
        assert_ne!(damaged, good);
        pi.write(RECORD, damaged);
        pi.run(&["print", "--row", "2", "new"]);
        pi.assert_shows(&["", "new"]);
    }
    assert_eq!(pi.counts().clears, 1);
}

#[test]
fn a_record_from_another_boot_means_a_first_call() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["print", "old"]);
    pi.write(RECORD, fs::read_to_string(pi.path(RECORD)).unwrap().replace(r#""boot":""#, r#""boot":"other"#));
    pi.run(&["print", "--row", "2", "new"]);
    pi.assert_shows(&["", "new"]);
    assert_eq!(pi.counts().clears, 2);
}

#[test]
fn nothing_is_written_through_a_symlink_or_read_from_a_pipe() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let victim = pi.write("home/victim", "precious");
    symlink(&victim, pi.path(RECORD)).unwrap();
    symlink(&victim, pi.path(&format!("{RECORD}.new"))).unwrap();
    pi.run(&["print", "one"]);
    assert_eq!(fs::read_to_string(victim).unwrap(), "precious");
    fs::remove_file(pi.path(RECORD)).unwrap();
    nix::unistd::mkfifo(&pi.path(RECORD), nix::sys::stat::Mode::S_IRWXU).unwrap();
    pi.run(&["print", "two"]);
    pi.assert_shows(&["two"]);
}

#[test]
fn a_record_is_readable_by_all_and_writable_by_none_whatever_the_umask() {
    let pi = Pi::new("16x2", FOUR_BIT);
    for umask in ["077", "000"] {
        assert!(pi.program("sh").args(["-c", "umask $0 && lcdctl print x", umask]).status().unwrap().success());
        assert_eq!(fs::metadata(pi.path(RECORD)).unwrap().mode() & 0o777, 0o644);
    }
}

/// Only root makes the folder, so anyone else must find it left alone.
#[test]
fn root_gives_the_folder_to_those_who_may_open_the_device() {
    let pi = Pi::new("16x2", FOUR_BIT);
    fs::remove_dir(pi.path("run/lcdctl")).unwrap();
    fs::set_permissions(pi.path("dev/gpiochip0"), Permissions::from_mode(0o660)).unwrap();
    let is_root = std::os::unix::fs::chown(pi.path("dev/gpiochip0"), Some(0), Some(4242)).is_ok();
    pi.run(&["print", "x"]);
    let folder = fs::metadata(pi.path("run/lcdctl")).ok().map(|folder| (folder.gid(), folder.mode() & 0o7777));
    assert_eq!(folder, is_root.then_some((4242, 0o2775)));
}

#[test]
fn without_the_shared_folder_each_user_has_their_own_and_with_neither_it_still_draws() {
    let pi = Pi::new("16x2", FOUR_BIT);
    fs::remove_dir_all(pi.path("run")).unwrap();
    pi.run(&["print", "one"]);
    pi.run(&["print", "--row", "2", "two"]);
    pi.assert_shows(&["one", "two"]);
    assert!(pi.run(&["doctor"]).contains("yours alone"));
    fs::remove_dir_all(pi.path("tmp")).unwrap();
    pi.run(&["print", "three"]);
    pi.assert_shows(&["three"]);
}

#[test]
fn a_running_command_joins_the_shared_folder_once_it_is_there() {
    let pi = Pi::new("16x2", FOUR_BIT);
    fs::remove_dir_all(pi.path("run")).unwrap();
    let mut follow = pi.start(&["follow"]);
    follow.send("private\n");
    pi.await_rows(&["private"]);
    fs::create_dir_all(pi.path("run/lcdctl")).unwrap();
    pi.run(&["print", "shared"]);
    follow.assert_succeeds();
    pi.assert_shows(&["shared"]);
}

#[test]
fn a_running_command_gives_way_to_a_changed_config() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let mut follow = pi.start(&["follow", "--row", "2"]);
    follow.send("old\n");
    pi.await_rows(&["", "old"]);
    pi.reconfigure("[gpio]", "rom = \"A02\"\n[gpio]");
    pi.run(&["print", "--row", "1", "new"]);
    follow.assert_succeeds();
    pi.assert_shows(&["new"]);
}
