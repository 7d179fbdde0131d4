//! The remembered screen, as a file that others may have tampered with.

use std::fs::{self, Permissions};
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt, symlink};

use crate::pi::{BACKPACK, FOUR_BIT, Pi, eventually, outcome};
use crate::{FLAG, LONG};

const RECORD: &str = "run/lcdctl/gpiochip0-24.state";
/// Where the state file's two records begin, and where in each the boot's checksum and the scene are.
const HALVES: [u64; 2] = [16, 16 + (512 << 10)];
const BOOT: u64 = 8;
const SCENE: u64 = 20;

fn scribble(pi: &Pi, offset: u64) {
    fs::OpenOptions::new().write(true).open(pi.path(RECORD)).unwrap().write_all_at(b"junk", offset).unwrap();
}

#[test]
fn a_damaged_record_costs_the_old_text_but_no_flicker() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let damages: [&dyn Fn(); 4] = [
        &|| scribble(&pi, 0),
        &|| HALVES.into_iter().for_each(|half| scribble(&pi, half + SCENE)),
        &|| drop(pi.write(RECORD, &fs::read(pi.path(RECORD)).unwrap()[..200])),
        &|| drop(pi.write(RECORD, "[".repeat(3_000_000))),
    ];
    for damage in damages {
        pi.run(&["print", "old"]);
        damage();
        pi.run(&["print", "--row", "2", "new"]);
        pi.assert_shows(&["", "new"]);
    }
    assert_eq!(pi.counts().clears, 1);
}

#[test]
fn a_torn_write_leaves_the_record_before_it() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["print", "kept"]);
    pi.run(&["print", "torn"]);
    scribble(&pi, HALVES[1] + SCENE);
    pi.run(&["print", "--row", "2", "new"]);
    pi.assert_shows(&["kept", "new"]);
}

#[test]
fn a_record_from_another_boot_means_a_first_call() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["print", "old"]);
    scribble(&pi, HALVES[0] + BOOT);
    pi.run(&["print", "--row", "2", "new"]);
    pi.assert_shows(&["", "new"]);
    assert_eq!(pi.counts().clears, 2);
}

const VERSION_1: &str = "run/lcdctl/i2c-1-0x27.json";

/// A machine on which release 0.1.0 has left this record.
fn upgraded_from(record: &str) -> Pi {
    let pi = Pi::new("16x2", BACKPACK);
    let mut record: serde_json::Value = serde_json::from_str(record).unwrap();
    record["boot"] = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap().trim().into();
    pi.write(VERSION_1, record.to_string());
    pi
}

#[test]
fn version_1_opens_whole_as_the_page_main() {
    let pi = upgraded_from(include_str!("../fixtures/state-1/text.json"));
    assert_eq!(pi.run(&["page", "list"]), "main\n");
    pi.run(&["print", "--page", "other", "hidden"]);
    assert_eq!((pi.dots(0, 0).0[..8] == FLAG, &pi.rows()[0][3..], &*pi.rows()[1]), (true, " 21°C 5€", "Żółw"));
    assert!(!pi.machine().board.is_lit() && pi.memory().cursor && pi.counts().clears == 0);
    pi.run(&["print", "--row", "2", "-e", r"\g{flag}"]);
    assert_eq!(pi.dots(1, 0).0[..8], FLAG);

    let pi = upgraded_from(include_str!("../fixtures/state-1/shifted.json"));
    pi.run(&["backlight", "on"]);
    pi.assert_shows(&["hifted away", "i"]);
}

/// A running command of that release ends when it finds a record of another size.
#[test]
fn the_first_new_call_leaves_version_1_a_record_that_ends_its_commands() {
    let pi = upgraded_from(include_str!("../fixtures/state-1/text.json"));
    pi.run(&["print", "new"]);
    let left: serde_json::Value = serde_json::from_slice(&fs::read(pi.path(VERSION_1)).unwrap()).unwrap();
    assert_eq!((&left["version"], &left["screen"]["geometry"]["columns"]), (&2.into(), &0.into()));
    pi.run(&["print", "--row", "2", "too"]);
    pi.assert_shows(&["new", "too"]);
}

/// A machine on which release 0.2.0 has left pages, a notice, a glyph, a cursor and a coloured light.
fn upgraded_from_version_2() -> Pi {
    let (pi, record) =
        (Pi::new("16x2", "[i2c]\nboard = \"grove-rgb\"\n"), include_bytes!("../fixtures/state-2/pages.record"));
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap();
    let header = [1, 0, crc32fast::hash(boot.trim().as_bytes()), record.len() as u32, crc32fast::hash(record)];
    let mut file = [b"lcdctl state 2\n\0", header.map(u32::to_le_bytes).as_flattened(), record].concat();
    file.resize(HALVES[1] as usize + (64 << 10), 0);
    pi.write("run/lcdctl/i2c-1-0x3e.state", file);
    pi
}

#[test]
fn version_2_opens_whole() {
    let pi = upgraded_from_version_2();
    assert_eq!(pi.run(&["page", "list"]), "main\nnet\nru\ndash\nlog\n");
    pi.run(&["print", "--page", "new", "hidden"]);
    assert_eq!((pi.rows(), pi.counts().clears), (vec!["eth0".into(), "10.0.0.2 Door".into()], 0));
    for (page, text) in [("ru", "Жизнь"), ("dash", "from status"), ("log", "tail")] {
        assert_eq!(pi.run(&["show", "--page", page]).trim(), text);
    }
    pi.run(&["page", "show", "main"]);
    assert_eq!((pi.dots(0, 0).0[..8] == FLAG, &pi.rows()[0][3..], &*pi.rows()[1]), (true, " 21°C 5€", "Żółw     Door"));
    let picture = pi.command(&["show", "--png", "-"]).output().unwrap().stdout;
    for same in [&["backlight", "40%"], &["backlight", "#ff8000"]] {
        pi.run(same);
        assert!(pi.command(&["show", "--png", "-"]).output().unwrap().stdout == picture, "{same:?} was lost");
    }
    pi.run(&["clear"]);
    pi.run(&["print", "-e", r"\g{flag}"]);
    assert_eq!((pi.dots(0, 0).0[..8] == FLAG, pi.memory().cursor), (true, true));
}

#[test]
fn running_commands_carry_on_when_the_folder_is_emptied() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let marquee = pi.start(&["scroll", "--speed", "0.01", LONG]);
    pi.await_rows(&[crate::LONG_START]);
    let mut follow = pi.start(&["follow", "--row", "2"]);
    follow.send("before\n");
    pi.await_rows(&[crate::LONG_START, "before"]);
    fs::remove_file(pi.path(RECORD)).unwrap();
    follow.send("after\n");
    pi.await_rows(&[crate::LONG_START, "after"]);
    follow.stop();
    marquee.stop();
}

#[test]
fn the_first_call_after_the_record_is_removed_knows_all_that_it_held() {
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}backlight = 4\n"));
    pi.run(&["print", "--page", "a", "on a"]);
    pi.run(&["backlight", "off"]);
    let mut follow = pi.start(&["follow"]);
    let clears = pi.counts().clears;
    for call in [&["page", "show", "a"][..], &["backlight", "on"]] {
        // By its next frame it has seen what the last call did.
        follow.send(format!("{}\n", call[0]));
        eventually(|| pi.run(&["show", "--page", "main"]).contains(call[0]), || "no frame".into());
        fs::remove_file(pi.path(RECORD)).unwrap();
        pi.run(call);
    }
    follow.stop();
    pi.assert_shows(&["on a"]);
    assert_eq!((pi.counts().clears, pi.machine().board.is_lit()), (clears, true));
}

#[test]
fn without_the_shared_folder_the_device_s_group_shares_one_in_memory_unless_anyone_could_write_it() {
    let pi = Pi::new("16x2", FOUR_BIT);
    fs::remove_dir_all(pi.path("run")).unwrap();
    fs::create_dir(pi.path("dev/shm")).unwrap();
    fs::set_permissions(pi.path("dev/gpiochip0"), Permissions::from_mode(0o660)).unwrap();
    let gid = fs::metadata(pi.path("dev/gpiochip0")).unwrap().gid();
    let folder = pi.path(&format!("dev/shm/lcdctl-group-{gid}"));
    let run = |arguments: &[&str]| outcome(pi.command(arguments).env_remove("TMPDIR"), b"").out;
    run(&["print", "one"]);
    assert_eq!(fs::metadata(&folder).unwrap().mode() & 0o7777, 0o2775);
    assert_eq!(fs::metadata(folder.join("gpiochip0-24.state")).unwrap().mode() & 0o777, 0o664);
    assert!(run(&["show"]).contains("one") && run(&["doctor"]).contains("all users share"));

    for folder in [folder, pi.path(&format!("tmp/lcdctl-group-{gid}"))] {
        fs::set_permissions(folder, Permissions::from_mode(0o777)).unwrap();
    }
    assert!(!run(&["show"]).contains("one") && run(&["doctor"]).contains("yours alone"));
}

#[test]
fn nothing_is_written_through_a_symlink_or_read_from_a_pipe() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let victim = pi.write("home/victim", "precious");
    symlink(&victim, pi.path(RECORD)).unwrap();
    pi.run(&["print", "one"]);
    assert_eq!(fs::read_to_string(victim).unwrap(), "precious");
    fs::remove_file(pi.path(RECORD)).unwrap();
    nix::unistd::mkfifo(&pi.path(RECORD), nix::sys::stat::Mode::S_IRWXU).unwrap();
    pi.run(&["print", "two"]);
    pi.assert_shows(&["two"]);
}

#[test]
fn a_record_is_writable_by_the_device_s_group_whatever_the_umask() {
    let pi = Pi::new("16x2", FOUR_BIT);
    fs::set_permissions(pi.path("dev/gpiochip0"), Permissions::from_mode(0o660)).unwrap();
    fs::set_permissions(pi.path("run/lcdctl"), Permissions::from_mode(0o2775)).unwrap();
    for umask in ["077", "000"] {
        assert!(pi.program("sh").args(["-c", "umask $0 && lcdctl print x", umask]).status().unwrap().success());
        assert_eq!(fs::metadata(pi.path(RECORD)).unwrap().mode() & 0o777, 0o664);
        fs::remove_file(pi.path(RECORD)).unwrap();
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
