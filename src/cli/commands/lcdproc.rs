//! `lcdproc`.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::time::Duration;

use anyhow::Result;
use log::{info, warn};
use nix::poll::PollFd;

use crate::buttons::Gestures;
use crate::cli::{Context, arguments};
use crate::config::Key;
use crate::host::{Activity, Edit, Events, Listening, Next};
use crate::lcdproc::{ClientsPage, Display, Frame, Server, Sockets, Tick, has_rotation};
use crate::screen::{Call, LightSetting, Scene, Step};

const USUAL_PORT: u16 = 13666;

/// Serve LCDproc's clients, such as Kodi, in place of LCDd
#[derive(clap::Args)]
#[command(after_help = "Their screens are drawn on the page `lcdproc`, so other calls can still share the panel.

Example:
  lcdctl lcdproc & lcdproc C M")]
pub struct Lcdproc {
    /// The address and port to listen on; whoever can reach it can write to the panel
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:13666", value_parser = address)]
    listen: SocketAddr,
    /// If nothing rotates the pages, come back this long after another call has shown one
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = arguments::time)]
    return_after: Duration,
}

/// A port alone is on loopback, and an address alone has the usual port.
fn address(typed: &str) -> Result<SocketAddr, &'static str> {
    let typed = typed.replacen("localhost", "127.0.0.1", 1);
    let port_alone = || typed.trim_start_matches(':').parse().map(|port| (Ipv4Addr::LOCALHOST, port).into());
    let address_alone = || typed.parse::<IpAddr>().map(|address| (address, USUAL_PORT).into());
    let address = typed.parse().ok().or_else(|| address_alone().ok()).or_else(|| port_alone().ok());
    address.ok_or("expected an address and a port, such as 127.0.0.1:13666 or [::1]:13666")
}

impl Lcdproc {
    pub fn run(self, context: &Context) -> Result<()> {
        let sockets = Sockets::listen(self.listen)?;
        let address = sockets.address()?;
        if address.ip().to_canonical().is_loopback() {
            info!("listening on {address}");
        } else {
            warn!("the protocol has no authentication: whoever can reach {address} can use the panel and its buttons");
        }
        let (geometry, alphabet) = (context.geometry(), context.alphabet().clone());
        let serving = Serving {
            sockets,
            server: Server::new(Display {
                columns: geometry.columns,
                rows: geometry.rows,
                font: geometry.font,
                alphabet,
            }),
            frame: None,
            page: ClientsPage::new(self.return_after, context.config.light_setting(LightSetting::Off).ok())?,
            steps: Vec::new(),
        };
        context.run(Edit::starting(|_, _| Ok(serving)))
    }
}

struct Serving {
    sockets: Sockets,
    server: Server,
    /// This is what the page should hold.
    frame: Option<Frame>,
    page: ClientsPage,
    /// These come from keys that no client wanted. The rotation would have had them if we did not hold the buttons.
    steps: Vec<Step>,
}

impl Serving {
    /// Nothing moves on a page that is not showing.
    fn next_frame(&self, scene: &Scene) -> Option<Tick> {
        let next_move = self.frame.as_ref().and_then(|frame| frame.next_move).filter(|_| self.is_on_show(scene));
        next_move.into_iter().chain(self.server.due()).min()
    }

    fn press(&mut self, key: Key, scene: &Scene) {
        if !self.server.press(key, self.is_on_show(scene)) && has_rotation(scene) {
            match key {
                Key::Down | Key::Right => self.steps.push(Step::Forward),
                Key::Up | Key::Left => self.steps.push(Step::Back),
                Key::Select => {}
            }
        }
    }
}

impl Activity for Serving {
    fn is_on_show(&self, scene: &Scene) -> bool {
        self.page.is_showing(scene)
    }

    fn listening(&self) -> Option<Listening> {
        self.server.wants_keys().then(|| Listening::optional(Gestures::default()))
    }

    fn watched(&self) -> Vec<PollFd<'_>> {
        self.sockets.watched(&self.server)
    }

    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        let (scene, now) = (events.scene, events.call.now);
        let tick = Tick::at(now);
        if self.next_frame(scene).is_some_and(|due| due <= tick) {
            self.server.advance(tick);
            self.frame = self.server.frame(tick);
        }
        events.presses.iter().for_each(|press| self.press(press.key, scene));
        self.sockets.serve(&mut self.server, tick, |socket| events.is_ready(socket));

        if !self.steps.is_empty() {
            return Ok(Next::Frame);
        }
        let wake = self.next_frame(scene).into_iter().chain(self.sockets.due()).min().map(Tick::start);
        Ok(Next::frame_at(self.page.due(self.frame.as_ref(), scene, events.call), now).or(Next::Wait(wake)))
    }

    fn frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        self.page.draw(self.frame.as_ref(), scene, call)?;
        self.steps.drain(..).for_each(|step| scene.step(step, call.now));
        Ok(())
    }

    fn last_frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        Ok(self.page.draw(None, scene, call)?)
    }
}
