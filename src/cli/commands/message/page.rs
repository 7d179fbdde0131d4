//! A message with its values, which are read as the dashboard's are.

use anyhow::Result;

use crate::cli::Context;
use crate::cli::commands::status::{PATIENCE_ONCE, Readings};
use crate::screen::{Moment, Pen};
use crate::status::messages::{self, MessagePage};
use crate::text::{Layout, Text, decode};

pub struct LivePage {
    page: MessagePage,
    pub readings: Readings,
}

impl LivePage {
    pub fn start(page: MessagePage) -> Result<Self> {
        Ok(Self { readings: Readings::start(&page.plan, PATIENCE_ONCE, true)?, page })
    }

    pub fn adopt(&mut self, page: MessagePage, now: Moment) {
        self.readings.readers.adopt(&page.plan.sources, now);
        self.page = page;
    }

    pub fn text(&self) -> String {
        self.page.text(self.readings.readers.values())
    }

    /// A message is laid out as `print` lays out text, and wraps on a narrow panel.
    pub fn write(&self, context: &Context, pen: &mut Pen) {
        let (geometry, alphabet) = (context.geometry(), context.alphabet());
        let layout = Layout { wrap: messages::is_narrow(geometry), ..Layout::rows(geometry, geometry.all_rows()) };
        let text = Text::plain(&decode::lines(self.text().as_bytes(), false), alphabet);
        let (patch, _) = layout.fit_for(pen, &text, alphabet);
        pen.write(&patch);
    }
}
