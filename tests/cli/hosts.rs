//! Boards other than a Pi, whose lines have names of their own and lie on several chips.

use std::fs;
use std::os::unix::fs::symlink;
use std::thread;

use crate::machine::Kernel;
use crate::machine::hosts::{Host, SECOND_CHIP};
use crate::pi::{FOUR_BIT, Pi};
use crate::setup::{answered, told, unwrapped};
use crate::{FULL, with};

/// The wires, by the machine's own numbers. R/W, DB5 and DB7 are on the second chip, as its lines 11, 1 and 10.
const WIRES: &str = "[gpio]\nrs = 25\nrw = 43\ne = 24\ndata = [23, 33, 17, 42]\n";

/// The same wires, as each board's users would write them.
const WRITTEN: [(Host, &str); 6] = [
    (Host::BeagleBone, "rs = 'P8_25'\nrw = 'p9_11'\ne = 'P8_24 [hdmi]'\ndata = ['P8_23', 'P9_1', 'P8_17', 'P9_10']"),
    (
        Host::Rockchip,
        "rs = 'PIN_30'\nrw = 'GPIO3_B3'\ne = 'pin29'\ndata = ['PIN_28', 'GPIO3_A1', 'PIN_22', 'GPIO3_B2']",
    ),
    (Host::Rockchip, "chip = 0\nrs = 25\nrw = 'GPIO3_B3'\ne = 'GPIO0_D0'\ndata = [23, 'gpiochip1:1', 17, 'GPIO3_B2']"),
    (
        Host::Allwinner,
        "chip = '1c20800.pinctrl'\nrs = 'PA25'\nrw = 'PL11'\ne = 'PA24'\ndata = ['PA23', 'PL1', 17, 'PL10']",
    ),
    (Host::Allwinner, "chip = 1\nrs = 'PA25'\nrw = 11\ne = 'PA24'\ndata = ['PA23', 'PL1', 'PA17', 'PL10']"),
    (
        Host::TwinExpanders,
        "chip = 0\nrs = 'IO25'\nrw = 'gpiochip1:11'\ne = 24\ndata = [23, 'gpiochip1:1', 17, 'gpiochip1:10']",
    ),
];

fn board(host: Host) -> Pi {
    Pi::on(Kernel { host, ..Kernel::PLAIN }, "20x4", WIRES)
}

fn beaglebone(kernel: Kernel, more: &str) -> Pi {
    let board = Pi::on(Kernel { host: Host::BeagleBone, ..kernel }, "20x4", WIRES);
    wire(&board, &format!("{}\n{more}", WRITTEN[0].1));
    board
}

fn wire(board: &Pi, lines: &str) {
    board.configure(format!("[display]\nsize = \"20x4\"\n[gpio]\n{lines}\n"));
}

#[track_caller]
fn assert_speaks_of_no_pi(text: &str) {
    let words = ["Pi", "header pin", "BCM", "I2S", "raspi", "dtparam", "config.txt"];
    assert!(!words.iter().any(|word| text.replace("Pin", "").contains(word)), "{text}");
}

#[test]
fn a_panel_on_two_chips_is_drawn_repaired_and_read_by_each_board_s_own_names() {
    let kernels = [Kernel::PLAIN, Kernel { lacks_v1: true, floats: true, ..Kernel::PLAIN }];
    for ((host, lines), kernel) in WRITTEN.into_iter().zip(kernels.into_iter().cycle()) {
        let board = Pi::on(Kernel { host, ..kernel }, "20x4", WIRES);
        wire(&board, &format!("{lines}\nallow_read = true"));
        board.run(&with(&["print"], &FULL));
        board.machine().noise(true, 0x5A);
        board.run(&["print", "--row", "2", "again"]);
        let rows = [FULL[0], "again", FULL[2], FULL[3]];
        assert_eq!(board.run(&["read"]).lines().map(str::trim_end).collect::<Vec<_>>(), rows);
        let report = unwrapped(&board.run(&["doctor"]));
        assert!(report.contains("gpiochip0:25, gpiochip1:11") && report.contains("keep every bit"), "{report}");
        assert_speaks_of_no_pi(&(report + &board.run(&["wiring"])));
        board.assert_shows(&rows);
    }
}

#[test]
fn every_way_to_write_a_panel_shares_its_screen() {
    let board = board(Host::Rockchip);
    wire(&board, WRITTEN[1].1);
    board.run(&["print", "first"]);
    wire(&board, WRITTEN[2].1);
    board.run(&["print", "--row", "2", "second"]);
    board.assert_shows(&["first", "second"]);
    assert!(board.path("run/lcdctl/gpiochip0-24.state").exists());
}

#[test]
fn panels_that_share_their_data_lines_take_turns_whichever_chips_have_their_e() {
    let board = beaglebone(Kernel::PLAIN, "");
    let config = fs::read_to_string(board.path("etc/lcdctl/config.toml")).unwrap();
    let other = board.write("home/other.toml", config.replace("P8_24 [hdmi]", "P9_20"));
    let holder =
        board.start(&["--config", &other, "scroll", "--speed", "20", "a text that is too long for the other panel"]);
    thread::scope(|scope| {
        for column in ["1", "2", "3", "4"] {
            scope.spawn(|| board.run(&["--wait", "60s", "print", "--row", "1", "--col", column, column]));
        }
    });
    holder.stop();
    board.assert_shows(&["1234"]);
}

#[test]
fn a_name_that_is_on_no_chip_or_on_two_is_refused_with_the_candidates() {
    let data = "data = ['gpiochip0:23', 'gpiochip1:1', 'gpiochip0:17', 'gpiochip1:10']";
    let mistakes: [(Host, &str, i32, &[&str]); 11] = [
        (Host::BeagleBone, "rs = 'P8_255'", 2, &["config.toml:4: gpio.rs", "no line named \"P8_255\"", "\"P8_25\""]),
        (Host::BeagleBone, "chip = 0\nrs = 'P9_5'", 2, &["(gpio-0-31) has no line named", "Without chip"]),
        (Host::BeagleBone, "rs = 'P8_24'", 2, &["gpio.e", "already used for rs"]),
        (Host::BeagleBone, "rs = 25", 1, &["without its chip", "/dev/gpiochip1 (gpio-32-63, 32 lines)"]),
        (Host::BeagleBone, "rs = 'gpiochip1:32'", 2, &["has no line 32", "0 to 31"]),
        (Host::BeagleBone, "rs = 'gpiochip2:0'", 1, &["/dev/gpiochip2", "gpio-32-63"]),
        (Host::TwinExpanders, "rs = 'IO5'", 2, &["2 lines are named", "\"gpiochip0:5\"", "\"gpiochip1:5\""]),
        (Host::Rockchip, "rs = 'PIN_4'", 2, &["no line named \"PIN_4\"", "\"PIN_"]),
        (Host::Rockchip, "rs = 'GPIO2_A0'", 1, &["\"gpio2\"", "gpio3"]),
        (Host::Allwinner, "rs = 'PA25'", 2, &["set chip", "1c20800.pinctrl"]),
        (Host::Allwinner, "chip = 0\nrs = 'PC7'", 2, &["has no line 71"]),
    ];
    for (host, lines, code, words) in mistakes {
        let board = board(host);
        wire(&board, &format!("{lines}\ne = 'gpiochip0:24'\n{data}"));
        board.assert_refuses(&["print", "x"], code, words);
        assert_speaks_of_no_pi(&board.attempt(&["doctor"], "").out);
    }
}

#[test]
fn a_call_waits_for_a_chip_that_comes_late_and_names_one_that_it_may_not_open() {
    let board = beaglebone(Kernel::PLAIN, "");
    fs::remove_file(board.path("dev/gpiochip1")).unwrap();
    let mut call = board.start(&["--wait", "60s", "print", "late"]);
    board.assert_refuses(&["--wait", "100ms", "print", "x"], 2, &["no line named"]);
    assert!(call.is_running());
    board.write("dev/gpiochip1", "");
    call.assert_succeeds();
    board.assert_shows(&["late"]);
    board.machine().kernel.denies_access = true;
    board.assert_refuses(&["print", "x"], 1, &["Permission denied", "group"]);
}

#[test]
fn a_held_line_is_named_with_its_own_chip() {
    let board = beaglebone(Kernel::PLAIN, "");
    let _held = board.occupy(SECOND_CHIP + 1, "spi1 CS0");
    board.assert_refuses(&["print", "x"], 1, &["P9_1 (data (DB5)) on /dev/gpiochip1: held by \"spi1 CS0\""]);
    assert_speaks_of_no_pi(&board.attempt(&["doctor"], "").out);
}

#[test]
fn buttons_and_the_two_lines_of_a_knob_may_lie_on_different_chips() {
    for kernel in [Kernel::PLAIN, Kernel { lacks_v2: true, ..Kernel::PLAIN }] {
        let board = beaglebone(kernel, "[buttons]\nselect = 'P9_5'\nup = 'P8_5'\nencoder = ['P8_12', 'P9_12']");
        let keys = board.start_job(&["keys", "--count", "4"]);
        board.press(SECOND_CHIP + 5);
        board.turn(12, SECOND_CHIP + 12);
        board.turn(SECOND_CHIP + 12, 12);
        board.press(5);
        assert_eq!(keys.finish(), (Some(0), "select\ndown\nup\nup\n".into()));
    }
}

#[test]
fn a_button_s_name_is_looked_for_on_the_panel_s_chip_first() {
    let panel = "chip = 0\nrs = 25\ne = 24\ndata = [23, 17, 18, 22]\n[buttons]";
    for (host, buttons, line) in [
        (Host::TwinExpanders, "select = 'IO5'", 5),
        (Host::TwinExpanders, "select = 'IO5'\nchip = 1", SECOND_CHIP + 5),
        (Host::BeagleBone, "select = 'P9_5'", SECOND_CHIP + 5),
    ] {
        let board = Pi::on(Kernel { host, ..Kernel::PLAIN }, "20x4", FOUR_BIT);
        wire(&board, &format!("{panel}\n{buttons}"));
        let keys = board.start_job(&["keys", "--count", "1"]);
        board.press(line);
        assert_eq!(keys.finish(), (Some(0), "select\n".into()));
    }
    beaglebone(Kernel::PLAIN, "[buttons]\nup = 'gpiochip1:10'").assert_refuses(&["keys"], 2, &["used for data (DB7)"]);
    beaglebone(Kernel::PLAIN, "[buttons]\nchip = 0\nup = 'P9_5'").assert_refuses(&["keys"], 2, &["no line named"]);
}

#[test]
fn a_rockchip_s_buttons_are_said_to_need_resistors() {
    let board = board(Host::Rockchip);
    wire(&board, &format!("{}\n[buttons]\nselect = 'GPIO3_A5'", WRITTEN[1].1));
    for advice in [board.run(&["wiring"]), board.run(&["doctor"])].map(|text| unwrapped(&text)) {
        assert!(advice.contains("10k resistor to 3.3 V") && !advice.contains("no resistor"), "{advice}");
    }
}

#[test]
fn setup_writes_another_board_s_lines_from_options_or_answers() {
    let board = board(Host::Allwinner);
    let config = told(&board, "--size 20x4 --chip 0 --rs PA25 --e 24 --rw PL11 --data PA23,PL1,PA17,gpiochip1:10");
    assert_speaks_of_no_pi(&config);
    assert_eq!(answered(&board, "20x4\n\n0\nPA25\n\n24\nPL11\nPA23 PL1 PA17 gpiochip1:10\n"), config);
    board.configure(config);
    board.run(&["print", "mine"]);
    board.assert_shows(&["mine"]);

    for (options, words) in [
        ("--chip 0", "--rs, --e and --data"),
        ("--chip 0 --rs PX1 --e 24 --data 1,2,3,4", "no line named \"PX1\""),
        ("--chip 0 --rs PA1 --e 24 --data 1,2,3,4", "already used for rs"),
        ("--chip 0 --size 40x4 --rs 5 --e 24 --data 1,2,3,4", "--e2"),
        ("--chip 0 --bus 1", "cannot be used with"),
        ("--bus three", "not an I2C bus"),
    ] {
        board.assert_refuses(&with(&["setup", "-o", "-"], &options.split(' ').collect::<Vec<_>>()), 2, &[words]);
    }
    let unasked = told(&board, "--size 16x2");
    assert!(unwrapped(&unasked).contains("nothing without its chip"), "{unasked}");
    assert_speaks_of_no_pi(&unasked);
}

#[test]
fn advice_about_i2c_boards_suits_the_machine() {
    let board = board(Host::BeagleBone);
    assert_eq!(answered(&board, "\ny\n\n3\n\n"), told(&board, "--i2c --bus /dev/i2c-3"));
    for name in ["common", "adafruit-backpack", "adafruit-plate", "grove", "st7032"] {
        let config = told(&board, &format!("--board {name} --bus 3")).replace("# [backlight]", "[backlight]");
        assert!(config.contains("\nbus = 3 "), "{config}");
        board.configure(config.replace("# pwm", "pwm"));
        assert_speaks_of_no_pi(&(config + &board.run(&["wiring"]) + &board.attempt(&["doctor"], "").out));
    }
}

#[test]
fn a_machine_with_no_pins_goes_by_how_the_config_is_written() {
    let desk = Pi::new("16x2", FOUR_BIT);
    fs::remove_dir_all(desk.path("dev")).unwrap();
    assert!(desk.run(&["wiring"]).contains("Pi pin") && told(&desk, "--i2c").contains("header pins 3"));
    wire(&desk, WRITTEN[0].1);
    assert_speaks_of_no_pi(&desk.run(&["wiring"]));
    assert_speaks_of_no_pi(&told(&desk, "--rs PIN_30 --e PIN_29 --data PIN_7,PIN_11,PIN_13,PIN_15"));
}

#[test]
fn doctor_probes_any_bus_even_with_no_config() {
    let pi = Pi::new("16x2", "[i2c]");
    assert!(pi.run(&["doctor", "--probe", "--bus", "1"]).contains("answers at 0x27"));
    pi.reconfigure("[i2c]", "[i2c]\nbus = 3");
    for _ in ["with another bus in the config", "with no config"] {
        let report = unwrapped(&pi.attempt(&["doctor", "--probe", "--bus", "1"], "").out);
        assert!(report.contains("answers at 0x27") && report.contains("set bus = 1"), "{report}");
        let _ = fs::remove_file(pi.path("etc/lcdctl/config.toml"));
    }
    pi.assert_refuses(&["doctor", "--bus", "1"], 2, &["--probe"]);
}

#[test]
fn setup_and_doctor_find_the_pwm_chip_of_a_pi_5_s_header() {
    let pi = Pi::on(Kernel { is_pi5: true, ..Kernel::PLAIN }, "16x2", FOUR_BIT);
    let add_chip = |number: u32, device: &str| {
        for file in ["period", "duty_cycle", "enable"] {
            pi.write(&format!("sys/class/pwm/pwmchip{number}/pwm0/{file}"), "0\n");
        }
        symlink(format!("../../../{device}"), pi.path(&format!("sys/class/pwm/pwmchip{number}/device"))).unwrap();
    };
    let dimmed = || told(&pi, "").replace("# [backlight]", "[backlight]").replace("# pwm", "pwm");
    let fault = || Some(pi.attempt(&["doctor"], "")).filter(|doctor| doctor.code == Some(1)).unwrap().out;

    add_chip(0, "107d517a80.pwm");
    pi.configure(dimmed());
    assert!(unwrapped(&fault()).contains("add dtoverlay=pwm"));
    add_chip(2, "1f00098000.pwm");
    assert!(unwrapped(&fault()).contains("set pwm = \"pwmchip2/0\""));
    pi.configure(dimmed());
    assert!(pi.run(&["doctor"]).contains("can be dimmed") && dimmed().contains("pwmchip2/0"));
    pi.reconfigure("pwmchip2", "pwmchip1");
    pi.assert_refuses(&["print", "x"], 1, &["no /sys/class/pwm/pwmchip1", "pwmchip2/0"]);
}

#[test]
fn an_st7032_that_does_not_answer_is_told_about_the_pull_ups() {
    let pi = Pi::new("16x2", "[i2c]\nboard = \"st7032\"");
    pi.unplug();
    for call in [&["wiring"][..], &["print", "x"], &["doctor"], &["doctor", "--probe"]] {
        let outcome = pi.attempt(call, "");
        let text = unwrapped(&(outcome.out + &outcome.err));
        assert!(["1.8k pull-ups", "PCA9515", "i2c-gpio"].iter().all(|words| text.contains(words)), "{text}");
    }
}
