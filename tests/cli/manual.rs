//! The examples that are shipped, and the recipes in the docs.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use crate::machine::Kernel;
use crate::pi::{FOUR_BIT, Pi, eventually};

fn files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect()
}

#[test]
fn every_example_config_drives_its_panel() {
    let examples = files("config");
    assert!(examples.len() >= 7);
    for example in examples {
        let pi = Pi::with_config(Kernel::PLAIN, &fs::read_to_string(example).unwrap());
        pi.run(&["print", "Hello", "5 €"]);
        pi.run(&["doctor"]);
        assert!(pi.run(&["wiring"]).contains("Contrast"));
        pi.assert_shows(&["Hello", "5 €"]);
    }
}

#[test]
fn every_glyph_set_loads_and_its_first_glyph_prints_by_name() {
    let pi = Pi::new("16x2", FOUR_BIT);
    for set in files("config/glyphs") {
        let text = fs::read_to_string(&set).unwrap();
        let name = text.lines().find_map(|line| line.strip_suffix(':')).unwrap();
        pi.run(&["glyph", "load", set.to_str().unwrap()]);
        pi.run(&["print", "-e", &format!("\\g{{{name}}}")]);
        assert!(pi.memory().ddram[0] == 0 && text.contains(&pi.dots(0, 0).art(1)), "{set:?}");
    }
}

/// The code blocks of a page as shell scripts, with a crontab's lines as cron would run them.
fn scripts(page: &str) -> Vec<String> {
    let script = |block: &str| match block.split_once('\n').unwrap() {
        ("crontab", lines) => {
            lines.lines().map(|line| line.splitn(6, ' ').last().unwrap().replace("\\%", "%") + "\n").collect()
        }
        (_, script) => script.to_owned(),
    };
    page.split("```").skip(1).step_by(2).map(script).collect()
}

#[test]
fn every_recipe_shows_what_it_should() {
    let stand_ins = [
        ("date", "exec /usr/bin/env PATH=/usr/bin:/bin date -u -d '2026-03-02 11:41:07' \"$@\""),
        ("hostname", "echo '192.0.2.7 2001:db8::7 '"),
        ("vcgencmd", "echo \"temp=50.0'C\""),
        ("mpc", "echo 'Dvořák – Symphony No. 9 in E minor'"),
        ("journalctl", "echo 'Started cron.'; sleep 999"),
    ];
    let expected: [fn(&[String]) -> bool; 5] = [
        |rows| rows == ["Mon 02 Mar 11:41", "192.0.2.7"],
        |rows| rows.len() == 2 && rows[1].starts_with("50.0°C ████"),
        |rows| rows.len() == 2 && rows[0] == "▶ Now playing" && rows[1].contains("ák - Symphony"),
        |rows| {
            rows.last().is_some_and(|row| row.match_indices('█').count() == 4)
                && rows[0].match_indices('█').count() == 5
        },
        |rows| rows == ["    11:41:07", "Started cron."],
    ];
    let scripts = scripts(include_str!("../../docs/recipes.md"));
    assert_eq!(scripts.len(), expected.len());
    for (script, is_right) in scripts.iter().zip(expected) {
        let pi = Pi::new("16x2", FOUR_BIT);
        for (name, body) in stand_ins {
            let path = pi.write(&format!("bin/{name}"), format!("#!/bin/sh\n{body}\n"));
            fs::set_permissions(path, Permissions::from_mode(0o755)).unwrap();
        }
        // The shell outlives the recipe, and takes its background jobs with it when its input closes.
        let whole = format!("set -e\ntrap 'kill 0' EXIT\n{script}\nread -r _");
        let mut shell = pi.program("sh");
        shell.args(["-c", &whole]).stdin(Stdio::piped()).stdout(Stdio::piped()).process_group(0);
        let shell = shell.spawn().unwrap();
        eventually(|| is_right(&pi.rows()), || format!("{script}shows {:?}", pi.rows()));
        // The output ends only when the last job has.
        assert_eq!(shell.wait_with_output().unwrap().stdout, b"");
    }
}
