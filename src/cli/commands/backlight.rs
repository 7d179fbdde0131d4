//! `backlight` and `contrast`.

use std::time::Duration;

use anyhow::{Result, bail};

use crate::cli::listener::Listener;
use crate::cli::session::Session;
use crate::cli::{Context, arguments};
use crate::config::LightFeature;
use crate::problem::Problem;
use crate::screen::{LightSetting, Role};

/// Switch, dim or colour the backlight, or let it go dark by itself
#[derive(clap::Args)]
#[command(after_help = "`auto` keeps running. A button, a notice or a call that changes the screen lights it again.

Examples:
  lcdctl backlight 40%
  lcdctl backlight '#ff8000'
  lcdctl backlight auto 10m &")]
pub struct Backlight {
    /// on, off, a level such as 40%, red, green, blue, yellow, cyan, magenta, white, #rrggbb, or auto
    #[arg(value_name = "STATE", value_parser = state)]
    state: State,
    /// With auto: go dark when nothing has happened for this long
    #[arg(value_parser = arguments::span)]
    time: Option<Duration>,
}

#[derive(Clone, Copy)]
enum State {
    Fixed(LightSetting),
    Auto,
}

fn state(text: &str) -> Result<State, &'static str> {
    if text.trim().eq_ignore_ascii_case("auto") {
        return Ok(State::Auto);
    }
    let expected = "expected on, off, 0% to 100%, red, green, blue, yellow, cyan, magenta, white, '#rrggbb' or auto";
    text.parse().map(State::Fixed).map_err(|_| expected)
}

impl Backlight {
    pub fn run(self, context: &Context) -> Result<()> {
        let setting = context.config.light_setting(match self.state {
            State::Fixed(setting) => setting,
            State::Auto => LightSetting::On,
        })?;
        match (self.state, self.time) {
            (State::Auto, Some(time)) => auto(context, time),
            (State::Auto, None) => {
                bail!(Problem::refusal("auto needs a time").hint("for example: lcdctl backlight auto 10m"))
            }
            (_, Some(_)) => bail!(Problem::refusal("only auto takes a time").hint("give one state, such as on or 40%")),
            (_, None) => context.set(|scene, call| {
                (scene.light, scene.news) = (setting.applied_to(scene.light), call.now);
                Ok(())
            }),
        }
    }
}

fn auto(context: &Context, time: Duration) -> Result<()> {
    let listener = Listener::optional(&context.config, Role::LastListener);
    let session = Session::start_listening(context, Some(Role::Dimmer(time)), listener, |scene, call| {
        scene.news = call.now;
        Ok(())
    })?;
    session.run(Session::idle)
}

pub fn contrast(context: &Context, percent: u8) -> Result<()> {
    context.config.require(LightFeature::Contrast)?;
    context.set(|scene, _| {
        scene.light.contrast = Some(percent);
        Ok(())
    })
}
