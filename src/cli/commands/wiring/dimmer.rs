//! The wire of a backlight that the kernel dims.

use super::table::Row;
use crate::bus::dimmer::Dimmer;
use crate::bus::platform::Platform;
use crate::config::pi_header::{header_pin, pwm_line};

pub fn pwm_row(dimmer: &Dimmer, platform: Platform) -> Option<Row> {
    let gpio = platform.choose(pwm_line(dimmer), None)?;
    let (line, header) = (format!("GPIO{gpio}"), header_pin(gpio)?.to_string());
    Some(Row::new("-", "PWM", &line, &header, "to the backlight's transistor"))
}

pub fn note(dimmer: &Dimmer, platform: Platform) -> String {
    let source = match (dimmer, platform.choose(pwm_line(dimmer), None)) {
        (Dimmer::Led(name), _) => format!("Drive it from the pin that the overlay of the LED \"{name}\" names."),
        (Dimmer::Pwm { .. }, None) => "Drive it from the pin that your PWM overlay gives that channel.".into(),
        (Dimmer::Pwm { .. }, Some(gpio)) => format!(
            "On a Pi, add dtoverlay=pwm,pin={gpio},func=4 to config.txt and reboot; without the pin, that overlay \
             takes GPIO18. Then run `lcdctl doctor`, as the chip's number varies on a Pi 5. The headphone socket \
             uses the same PWM, so only one of them can work."
        ),
    };
    format!("Dimming: put a transistor between K and ground. {source}")
}
