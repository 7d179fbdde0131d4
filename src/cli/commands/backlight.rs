//! `backlight` and `contrast`.

use std::time::Duration;

use crate::buttons::Gestures;
use crate::cli::{Context, arguments};
use crate::config::LightFeature;
use crate::host::{Activity, Edit, Listening};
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
    pub fn edit(self, context: &Context) -> Result<Edit<'_>, Problem> {
        match (self.state, self.time) {
            (State::Fixed(setting), None) => {
                let setting = context.config.light_setting(setting)?;
                Ok(Edit::once(move |scene, call| {
                    (scene.light, scene.last_event) = (setting.applied_to(scene.light), call.now);
                    Ok(())
                }))
            }
            (State::Auto, Some(time)) => {
                context.refuse_in_batch("run `backlight auto`", "start that as a call of its own")?;
                context.config.require(LightFeature::Switch)?;
                Ok(Edit::starting(move |scene, call| {
                    scene.last_event = call.now;
                    Ok(LightTimer(time))
                }))
            }
            (State::Auto, None) => {
                Err(Problem::refusal("auto needs a time").hint("for example: lcdctl backlight auto 10m"))
            }
            (_, Some(_)) => Err(Problem::refusal("only auto takes a time").hint("give one state, such as on or 40%")),
        }
    }
}

/// The scene puts the light out for as long as this holds its role. It listens so that a key can light the panel.
struct LightTimer(Duration);

impl Activity for LightTimer {
    fn role(&self) -> Option<Role> {
        Some(Role::LightTimer(self.0))
    }

    fn listening(&self) -> Option<Listening> {
        Some(Listening { role: Role::LastListener, ..Listening::optional(Gestures::default()) })
    }
}

pub fn contrast(context: &Context, percent: u8) -> Result<Edit<'_>, Problem> {
    context.config.require(LightFeature::Contrast)?;
    Ok(Edit::once(move |scene, _| {
        scene.light.contrast = Some(percent);
        Ok(())
    }))
}
