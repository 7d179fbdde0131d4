//! The boards that the machine can be: their GPIO chips, and what their kernels call the lines.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    Pi,
    BeagleBone,
    /// Its first chip names some lines `PIN_7` and so on, and its second names none.
    Rockchip,
    Allwinner,
    /// Both of its chips call their lines `IO0` and so on.
    TwinExpanders,
}

/// On any host but a Pi, chip 0 has the machine's lines up to this one, and chip 1 has as many from here on.
pub const SECOND_CHIP: u32 = 32;

pub struct Chip {
    pub label: &'static str,
    pub lines: u32,
    /// The machine's number for its line 0, unless its lines are wired to nothing and all belong to the kernel.
    pub first_line: Option<u32>,
}

impl Host {
    pub fn chip(self, number: u32, is_pi5: bool) -> Chip {
        let labels = match (self, is_pi5, number) {
            (Self::Pi, false, 0) => return Chip { label: "pinctrl-bcm2711", lines: 58, first_line: Some(0) },
            (Self::Pi, true, 4) => return Chip { label: "pinctrl-rp1", lines: 58, first_line: Some(0) },
            (Self::Pi, ..) => return Chip { label: "raspberrypi-exp-gpio", lines: 8, first_line: None },
            (Self::BeagleBone, ..) => ["gpio-0-31", "gpio-32-63"],
            (Self::Rockchip, ..) => ["gpio0", "gpio3"],
            (Self::Allwinner, ..) => ["1c20800.pinctrl", "1f02c00.pinctrl"],
            (Self::TwinExpanders, ..) => ["1-0020", "1-0021"],
        };
        Chip { label: labels[number as usize], lines: SECOND_CHIP, first_line: Some(number * SECOND_CHIP) }
    }

    /// A line's offset on its own chip.
    pub fn offset(self, line: u32) -> u32 {
        if self == Self::Pi { line } else { line % SECOND_CHIP }
    }

    pub fn line_name(self, line: u32) -> String {
        let offset = self.offset(line);
        match (self, line) {
            (Self::Pi, 2) => "SDA1".into(),
            (Self::Pi, _) => format!("GPIO{line}"),
            (Self::BeagleBone, ..20) => format!("P8_{offset}"),
            (Self::BeagleBone, ..SECOND_CHIP) => format!("P8_{offset} [hdmi]"),
            (Self::BeagleBone, _) => format!("P9_{offset}"),
            (Self::Rockchip, ..SECOND_CHIP) => format!("PIN_{}", offset + 5),
            (Self::Rockchip | Self::Allwinner, _) => String::new(),
            (Self::TwinExpanders, _) => format!("IO{offset}"),
        }
    }
}
