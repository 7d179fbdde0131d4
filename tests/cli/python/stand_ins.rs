//! What the stand-ins do beyond the libraries that they replace, and the one for the pasted driver.

use super::interpreter::Python;
use super::with_no_config;
use crate::FLAG;
use crate::machine::Kernel;
use crate::pi::{BACKPACK, FOUR_BIT, Pi, eventually};

const ON_A_BACKPACK: &str = "from lcdctl.rplcd.i2c import CharLCD\nlcd = CharLCD('PCF8574', 0x27)";
const PASTED: &str = "from lcdctl import I2C_LCD_driver\nlcd = I2C_LCD_driver.lcd()";

fn backpack() -> Pi {
    with_no_config(Kernel::PLAIN, "20x4", BACKPACK)
}

#[test]
fn the_gpio_class_works_on_a_pi_5_and_draws_what_its_charmap_lacks() {
    let pi = with_no_config(Kernel { is_pi5: true, ..Kernel::PLAIN }, "16x2", FOUR_BIT);
    let mut python = Python::start(
        &pi,
        "from lcdctl.rplcd.gpio import BOARD, CharLCD\n\
         lcd = CharLCD(BOARD, pin_rs=22, pin_e=18, pins_data=[16, 11, 12, 15], cols=16, rows=2, charmap='A00')",
    );
    python.run(r"lcd.write_string('5€ 21°C a\\b\t\ud800北…!')");
    assert_eq!(pi.rows(), [r"5€ 21°C a\b  B.!"]);
    python.run("lcd.shift_display(-1)\nlcd.write_string(' é')\nlcd.close()");
    pi.assert_shows(&[r"€ 21°C a\b  B.!", "é"]);
}

#[test]
fn the_degree_sign_is_right_though_the_default_charmap_is_not_the_panels() {
    let pi = backpack();
    Python::start(&pi, &format!("{ON_A_BACKPACK}\nlcd.write_string('°')")).end();
    assert!(pi.memory().ddram[0] < 8 && pi.dots(0, 0).0[..4] == [12, 18, 18, 12]);
}

#[test]
fn a_clear_waits_for_the_text_that_follows_it() {
    let pi = backpack();
    let mut python = Python::start(&pi, ON_A_BACKPACK);
    // A loaded machine could stop the program for longer than the real pauses.
    python.run("from lcdctl import _screen as s\ns._PAUSE_WHILE_BLANK = s._PAUSE_AFTER_TEXT = s._LONGEST_HOLD = 2");
    let screen = "lcd.clear(); lcd.write_string('Price'); lcd.cursor_pos = (3, 1); lcd.write_string('5€')";
    python.run(screen);
    pi.assert_shows(&["Price", "", "", " 5€"]);
    let counts = pi.counts();
    python.run(&format!("for _ in range(20): {screen}"));
    assert_eq!((pi.counts().cell_changes, pi.counts().clears), (counts.cell_changes, counts.clears));

    python.run("lcd.clear(); lcd.write_string('Price')");
    pi.await_rows(&["Price"]);
    python.run("lcd.clear()");
    python.end();
    pi.assert_shows(&[]);
}

#[test]
fn other_calls_share_the_screen_whatever_the_charmap_and_the_config_files_form() {
    let utf_16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let configs = [
        b"[display]\nsize = \"20x4\"\n# rom = \"A02\"\n[i2c]\n".to_vec(),
        b"display = { size = '20x4', ROM = 'european' }\n[i2c]\n".to_vec(),
        utf_16("\u{FEFF}[display]\r\nsize = \"20x4\"\r\nrom=\"Russian\" # not \"A00\"\r\n[i2c]\r\n"),
    ];
    for config in configs {
        let pi = Pi::new("20x4", BACKPACK);
        pi.configure(config);
        let mut python = Python::start(&pi, &format!("{ON_A_BACKPACK}\nlcd.write_string('one')"));
        pi.run(&["print", "--row", "3", "other"]);
        python.run("lcd.write_string(' two')");
        pi.assert_shows(&["one two", "", "other"]);

        // The same text again takes its cells back.
        pi.run(&["print", "--row", "1", "taken"]);
        python.run("lcd.home()\nlcd.write_string('one two')");
        pi.assert_shows(&["one two", "", "other"]);
    }
}

#[test]
fn each_thread_writes_where_it_put_the_cursor() {
    let pi = backpack();
    let threads = "
import threading, time
def count(row):
    for number in range(30):
        lcd.cursor_pos = (row, row)
        time.sleep(0.001)
        lcd.write_string(f'{row}:{number}')
threads = [threading.Thread(target=count, args=[row]) for row in range(4)]
for thread in threads: thread.start()
for thread in threads: thread.join()";
    Python::start(&pi, &format!("{ON_A_BACKPACK}{threads}")).end();
    pi.assert_shows(&["0:29", " 1:29", "  2:29", "   3:29"]);
}

#[test]
fn a_program_may_write_after_closing_or_from_a_second_object_or_a_child() {
    let pi = backpack();
    let mut python = Python::start(&pi, &format!("{ON_A_BACKPACK}\nlcd.write_string('old')\nlcd.close()"));
    python.run("lcd.write_string('er')");
    pi.assert_shows(&["older"]);
    python.run("lcd.clear()\nlcd = CharLCD('PCF8574', 0x27)\nlcd.write_string('newest')");
    python.run("import multiprocessing as m\nchild = m.get_context('fork').Process(target=lcd.clear)");
    pi.assert_shows(&["newest"]);
    python.run("child.start()\nchild.join()");
    pi.assert_shows(&[]);
    python.end();
}

#[test]
fn last_words_show_when_a_service_stops_and_from_a_destructor() {
    let pi = backpack();
    let mut python = Python::start(&pi, &format!("{ON_A_BACKPACK}\nlcd.write_string('running')"));
    python.run(
        "import os, signal, support\n\
         [batch] = support.children(os.getpid())\nos.kill(batch, signal.SIGTERM)\nsupport.await_end(batch)",
    );
    python.run("lcd.write_string(', stopping')");
    pi.assert_shows(&["running, stopping"]);
    python.run("class App:\n  def __del__(self): self.lcd.clear(); self.lcd.write_string('Bye')\nimport sys");
    python.run("sys.modules['__main__'].app = App()\nsys.modules['__main__'].app.lcd = lcd");
    python.end();
    pi.assert_shows(&["Bye"]);
}

#[test]
fn a_wrong_address_is_an_os_error_and_a_wrong_pin_is_named() {
    let pi = backpack();
    let mut python = Python::start(&pi, "import lcdctl\nfrom lcdctl.rplcd import gpio, i2c");
    let message = python.run("try: i2c.CharLCD('PCF8574', 0x3f)\nexcept OSError as error: print(error)");
    assert!(message.contains("0x3f"), "{message}");
    let message =
        python.run("try: gpio.CharLCD(10, 6, None, 18, [16, 11, 12, 15])\nexcept lcdctl.Error as error: print(error)");
    assert!(message.contains("pin") && message.contains('6') && !message.contains("/proc"), "{message}");
}

#[test]
fn a_refused_constructor_does_not_spoil_the_next() {
    let pi = backpack();
    let mut python = Python::start(&pi, ON_A_BACKPACK);
    for (size, named) in [("cols=0", "0x4"), ("rows=5", "20x5")] {
        python.begin(&format!("CharLCD('PCF8574', 0x27, {size})"));
        assert!(python.answer().1.is_some_and(|(kind, message)| kind == "Error" && message.contains(named)));
    }
    python.run("CharLCD('PCF8574', 0x27).write_string('fine')");
    pi.assert_shows(&["fine"]);
}

#[test]
fn a_stand_in_outlives_a_power_cut() {
    let pi = backpack();
    let mut python = Python::start(&pi, &format!("{ON_A_BACKPACK}\nlcd.write_string('before')"));
    pi.unplug();
    python.run("import logging\nlogging.disable()\nlcd.write_string(' and after')");
    pi.plug_in();
    pi.await_rows(&["before and after"]);
}

#[test]
fn the_pasted_driver_writes_codes_glyphs_and_instructions() {
    let pi = backpack();
    let mut python = Python::start(&pi, PASTED);
    python.run("lcd.lcd_display_string('21' + chr(223) + 'C €\\\\')\nlcd.lcd_display_string('x', 4, 19)");
    python.run(&format!("lcd.lcd_load_custom_chars([[0] * 8, {FLAG:?}])\nlcd.lcd_write(0xC0)\nlcd.lcd_write_char(1)"));
    python.run("lcd.lcd_write(ord('!'), I2C_LCD_driver.Rs)");
    pi.assert_shows(&["21°C €¥", "①!", "", "                   x"]);
    assert_eq!(pi.dots(1, 0).0[..8], FLAG);

    // A long first line runs on into the third, as it does with the pasted file.
    python.run("lcd.lcd_clear()\nlcd.lcd_display_string('abcdef', 1, 17)");
    pi.await_rows(&["                 abc", "", "def"]);
    python.run("lcd.lcd_write(I2C_LCD_driver.LCD_DISPLAYCONTROL | I2C_LCD_driver.LCD_DISPLAYOFF)");
    eventually(|| !pi.memory().on, || "the display is on".into());
}

#[test]
fn the_pasted_drivers_light_comes_back_with_the_next_write() {
    let pi = with_no_config(Kernel::PLAIN, "16x2", "[i2c]\naddress = 0x3f");
    let opening = "from lcdctl import I2C_LCD_driver as d\nd.ADDRESS = 0x3f\nlcd = d.lcd(cols=16, rows=2)";
    let mut python = Python::start(&pi, opening);
    python.run("lcd.lcd_display_string('one')\nlcd.backlight(0)");
    assert!(!pi.machine().board.is_lit());
    python.run("lcd.lcd_display_string('two', 2)\nlcd.lcd_display_string('unseen', 3)");
    assert!(pi.machine().board.is_lit());
    pi.assert_shows(&["one", "two"]);
    python.run("lcd.lcd_device.write_cmd(d.LCD_NOBACKLIGHT)");
    assert!(!pi.machine().board.is_lit());
}
