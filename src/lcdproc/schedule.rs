//! Whose screen shows, and for how long.

use super::client::{Client, ClientId, Clients};
use super::motion::Tick;
use super::screen::{Priority, Screen, Serial};

/// The screen whose client was last told `listen`.
#[derive(Clone, Copy)]
struct Showing {
    client: ClientId,
    serial: Serial,
    since: Tick,
    /// The screen's timeout has been counted down to here.
    counted: Tick,
}

#[derive(Default)]
pub struct Schedule {
    showing: Option<Showing>,
    /// This is the screen that showed last, even if it is gone. The rotation goes on from it.
    previous: Option<(Priority, Serial)>,
}

impl Schedule {
    /// Returns the client whose screen shows, and the index of that screen.
    pub fn showing(&self, clients: &Clients) -> Option<(ClientId, usize)> {
        let showing = self.showing?;
        let screens = &clients.get(&showing.client)?.screens;
        Some((showing.client, screens.iter().position(|screen| screen.serial == showing.serial)?))
    }

    fn showing_mut<'a>(&self, clients: &'a mut Clients) -> Option<(&'a mut Client, usize)> {
        let (id, index) = self.showing(clients)?;
        Some((clients.get_mut(&id)?, index))
    }

    /// Takes the time that has passed from the timeout of the screen that shows.
    pub fn count_down(&mut self, clients: &mut Clients, now: Tick) {
        let (Some((client, index)), Some(showing)) = (self.showing_mut(clients), &mut self.showing) else { return };
        if let Some(ticks_left) = &mut client.screens[index].ticks_left {
            *ticks_left = ticks_left.saturating_sub(now.0.saturating_sub(showing.counted.0));
        }
        showing.counted = now;
    }

    /// Deletes a screen whose time is over, and shows the right one. Returns when time alone next changes that.
    pub fn advance(&mut self, clients: &mut Clients, now: Tick) -> Option<Tick> {
        self.count_down(clients, now);
        if let Some((client, index)) = self.showing_mut(clients) {
            if client.screens[index].ticks_left == Some(0) {
                client.tell_of_screen("ignore", index);
                client.delete_screen(index);
            }
        }

        let rivals = highest_class(clients);
        let chosen = self.choose(&rivals, now).map(|(client, screen)| (client, screen.serial));
        let has_rivals = rivals.len() > 1;
        if chosen != self.showing.map(|showing| (showing.client, showing.serial)) {
            if let Some((client, index)) = self.showing_mut(clients) {
                client.tell_of_screen("ignore", index);
            }
            self.showing = chosen.map(|(client, serial)| Showing { client, serial, since: now, counted: now });
            let (client, index) = self.showing_mut(clients)?;
            client.tell_of_screen("listen", index);
        }

        let (client, index) = self.showing_mut(clients)?;
        let screen = &client.screens[index];
        self.previous = Some((screen.priority, screen.serial));
        let replaced = (has_rivals && screen.priority.rotates()).then_some(self.showing?.since.plus(screen.duration));
        screen.ticks_left.map(|ticks| now.plus(ticks)).into_iter().chain(replaced).min()
    }

    fn choose<'a>(&self, rivals: &[(ClientId, &'a Screen)], now: Tick) -> Option<(ClientId, &'a Screen)> {
        let may_stay = |screen: &Screen, showing: Showing| {
            screen.serial == showing.serial && (!screen.priority.rotates() || now < showing.since.plus(screen.duration))
        };
        let follows = |screen: &Screen, (priority, serial)| screen.priority == priority && screen.serial > serial;
        let staying = rivals.iter().find(|(_, screen)| self.showing.is_some_and(|showing| may_stay(screen, showing)));
        let next = rivals.iter().find(|(_, screen)| self.previous.is_some_and(|previous| follows(screen, previous)));
        staying.or(next).or(rivals.first()).copied()
    }
}

/// The screens that may show, in the order in which they were added.
fn highest_class(clients: &Clients) -> Vec<(ClientId, &Screen)> {
    let all = clients.iter().flat_map(|(&id, client)| client.screens.iter().map(move |screen| (id, screen)));
    let highest = all.clone().map(|(_, screen)| screen.priority).max().filter(|&class| class != Priority::Hidden);
    let mut screens: Vec<_> = all.filter(|(_, screen)| Some(screen.priority) == highest).collect();
    screens.sort_by_key(|(_, screen)| screen.serial);
    screens
}
