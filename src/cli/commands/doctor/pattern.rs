//! The test pattern, which tells a panel's ROM and the layout of its rows.

use crate::config::catalogue::list;
use crate::controller::Control;
use crate::problem::Problem;
use crate::screen::{Call, Patch, Place, Scene, Symbol};

/// The first two tell the two common ROMs apart at a glance, and the third differs in all five.
const TELLING_CODES: [u8; 3] = [0x5C, 0x7E, 0xE4];

/// What each ROM shows for the third.
const THIRD_SIGNS: [(char, &str); 5] =
    [('µ', "A00"), ('ä', "A02"), ('ф', "russian"), ('ζ', "european"), ('¢', "st7032")];

/// Each row is its number, letters and a bar. The first has the telling codes too.
pub fn write(scene: &mut Scene, call: Call) -> Result<(), Problem> {
    let geometry = scene.geometry();
    let mut pen = scene.first_pen(&Place::main(), call)?;
    for row in geometry.all_rows() {
        let mut codes = vec![b'1' + row as u8];
        if row == 0 {
            codes.extend(TELLING_CODES);
        }
        codes.extend((b'A'..=b'Z').chain(b'a'..=b'z').cycle().take(geometry.columns));
        codes.truncate(geometry.columns - 1);
        codes.push(b'|');
        pen.write(&Patch::row(geometry, row, codes.into_iter().map(Symbol::code)));
    }
    scene.end_notices();
    (scene.registers.control, scene.light.on, scene.last_event) = (Control::ON, true, call.now);
    Ok(())
}

/// How to read it.
pub fn key() -> String {
    let signs = list(THIRD_SIGNS.map(|(sign, rom)| format!("{sign} \"{rom}\"")));
    format!(
        "each row of the pattern begins with its number and ends with |.\n\
         If not, check size and split in the config.\n\
         The sign before the first A tells which rom to set under [display]:\n{signs}"
    )
}

#[test]
fn the_key_agrees_with_the_charts() {
    use crate::text::Rom;
    for &(name, rom) in Rom::NAMES {
        let is_listed =
            |&(sign, own): &(char, &str)| Rom::NAMES.contains(&(own, rom)) && rom.code(sign) == Some(TELLING_CODES[2]);
        assert!(THIRD_SIGNS.iter().any(is_listed), "{name}");
    }
}
