//! `Panel`'s frames and buttons.

use super::interpreter::Python;
use crate::pi::{FOUR_BIT, Pi};

const UP: u32 = 5;
const DOWN: u32 = 6;
const SELECT: u32 = 13;
const LEFT: u32 = 19;

fn start() -> (Pi, Python) {
    let buttons = format!("[buttons]\nup = {UP}\ndown = {DOWN}\nselect = {SELECT}\nleft = {LEFT}");
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}{buttons}"));
    let python = Python::start(&pi, "import lcdctl, os, support\nlcd = lcdctl.Panel()\nlcd.print('steady', 0)");
    (pi, python)
}

/// Presses the keys while the statement runs, and returns what it printed.
fn answer(pi: &Pi, python: &mut Python, statement: &str, keys: &[u32]) -> String {
    python.begin(statement);
    keys.iter().for_each(|&key| pi.press(key));
    python.output()
}

#[test]
fn a_call_shows_before_it_returns_and_a_frame_is_painted_as_one() {
    let (pi, mut python) = start();
    assert_eq!(pi.rows(), ["steady", "0"]);
    let changes = pi.counts().cell_changes;
    python.run("with lcd.frame():\n  for n in range(3000): lcd.clear(); lcd.print('steady', n % 2)");
    assert_eq!(pi.counts().cell_changes, changes + 1);
    python.end();
    pi.assert_shows(&["steady", "1"]);
}

#[test]
fn a_menu_returns_the_item_itself_or_none() {
    let (pi, mut python) = start();
    let choose = "print(repr(lcd.choose(['-x', 7, '7', 'two\\nlines'], title='--')))";
    assert_eq!(answer(&pi, &mut python, choose, &[SELECT]), "'-x'");
    assert_eq!(answer(&pi, &mut python, choose, &[DOWN, SELECT]), "7");
    assert_eq!(answer(&pi, &mut python, choose, &[DOWN, DOWN, SELECT]), "'7'");
    assert_eq!(answer(&pi, &mut python, choose, &[UP, SELECT]), r"'two\nlines'");
    assert_eq!(answer(&pi, &mut python, choose, &[LEFT]), "None");
    assert_eq!(
        python.run("print(lcd.choose([1, 0], timeout=0.1), lcd.choose([1, 0], default=0, timeout=0.1))"),
        "None 0"
    );
    pi.await_rows(&["steady", "0"]);
}

#[test]
fn adjust_returns_a_number_and_tells_of_each_change() {
    let (pi, mut python) = start();
    assert_eq!(answer(&pi, &mut python, "print(lcd.adjust(-5, 5, unit='°C'))", &[UP, SELECT]), "-4");
    let live = "print(lcd.adjust(0, 1, step=0.25, default=0.5, live=print))";
    assert_eq!(answer(&pi, &mut python, live, &[DOWN, SELECT]), "0.25\n0.25");
    assert_eq!(answer(&pi, &mut python, live, &[SELECT]), "0.5");
    assert_eq!(answer(&pi, &mut python, live, &[UP, LEFT]), "0.75\nNone");
}

#[test]
fn keys_come_as_they_are_pressed_and_leaving_the_loop_ends_the_command() {
    let (pi, mut python) = start();
    let program = "for key in lcd.keys():\n  print(key)\n  lcd.print(key)\n  if key == 'select': break";
    assert_eq!(answer(&pi, &mut python, program, &[UP, SELECT]), "up\nselect");
    assert_eq!(python.run("print(len(support.children(os.getpid())), list(lcd.keys(timeout=0.1)))"), "1 []");
    assert_eq!(pi.rows(), ["select"]);
}

#[test]
fn a_menu_goes_when_python_is_killed() {
    let (pi, mut python) = start();
    python.begin("lcd.choose(['Radio', 'CD'])");
    pi.await_rows(&[">Radio", " CD"]);
    python.process.signal(libc::SIGKILL);
    pi.await_rows(&["steady", "0"]);
}
