//! The names that boards' makers and kernels give their lines.

use super::pin::pin_number;
use crate::bus::gpio::Offset;

/// A kernel's name without a remark such as the one in `P8_45 [hdmi]`.
pub fn without_remark(name: &str) -> &str {
    name.split(['[', '(']).next().map(str::trim).filter(|short| !short.is_empty()).unwrap_or(name)
}

/// Whether what the user wrote means the line that the kernel calls `own`.
pub fn matches(written: &str, own: &str) -> bool {
    let short = without_remark(own);
    written.eq_ignore_ascii_case(own)
        || written.eq_ignore_ascii_case(short)
        || pin_number(written).is_some_and(|pin| pin_number(short) == Some(pin))
}

/// Rockchip's `GPIO3_B2` is on the chip labelled `gpio3`, where each letter stands for eight lines.
pub fn rockchip(name: &str) -> Option<(String, Offset)> {
    let name = name.to_ascii_uppercase();
    let (bank, line) = name.strip_prefix("GPIO")?.split_once('_')?;
    match (bank.as_bytes(), line.as_bytes()) {
        ([b'0'..=b'9'], &[group @ b'A'..=b'D', number @ b'0'..=b'7']) => {
            Some((format!("gpio{bank}"), Offset::from(8 * (group - b'A') + (number - b'0'))))
        }
        _ => None,
    }
}

/// An Allwinner processor has two chips: a main one with ports A to K, and a small one with the ports from L on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AllwinnerChip {
    Main,
    FromPortL,
}

/// Allwinner's `PC7` is line 7 of port C, and each port stands for 32 lines.
pub fn allwinner(name: &str) -> Option<(AllwinnerChip, Offset)> {
    let name = name.to_ascii_uppercase();
    let (port, number) = name.strip_prefix('P')?.split_at_checked(1)?;
    let number: Offset = number.parse().ok().filter(|&line| line < 32 && !number.starts_with('+'))?;
    match port.as_bytes()[0] {
        port @ b'A'..=b'K' => Some((AllwinnerChip::Main, 32 * Offset::from(port - b'A') + number)),
        port @ b'L'..=b'N' => Some((AllwinnerChip::FromPortL, 32 * Offset::from(port - b'L') + number)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_matches_with_or_without_its_remark() {
        for (written, own) in
            [("p8_45", "P8_45 [hdmi]"), ("P8_45 [hdmi]", "P8_45 [hdmi]"), ("pin7", "PIN_7"), ("[usr0]", "[usr0]")]
        {
            assert!(matches(written, own), "{written}");
        }
        for (written, own) in
            [("P8_4", "P8_45 [hdmi]"), ("hdmi", "P8_45 [hdmi]"), ("pin7", "PIN_70"), ("P9_42", "P9_42A")]
        {
            assert!(!matches(written, own), "{written}");
        }
    }

    #[test]
    fn makers_names_are_worked_out() {
        assert_eq!(rockchip("GPIO3_B2"), Some(("gpio3".into(), 10)));
        assert_eq!(rockchip("gpio0_d7"), Some(("gpio0".into(), 31)));
        assert_eq!(["GPIO3_E0", "GPIO3_B8", "GPIO3_12", "GPIO_B2", "GPIO3_B22"].map(rockchip), [const { None }; 5]);
        assert_eq!(allwinner("PC7"), Some((AllwinnerChip::Main, 71)));
        assert_eq!(allwinner("pa06"), Some((AllwinnerChip::Main, 6)));
        assert_eq!(allwinner("PM2"), Some((AllwinnerChip::FromPortL, 34)));
        assert_eq!(["PA32", "PA", "P8_4", "PZ1", "PA+1", "Pé1", "PIN7"].map(allwinner), [None; 7]);
    }
}
