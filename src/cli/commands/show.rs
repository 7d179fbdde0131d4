//! `show`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Serialize;

use crate::cli::Context;
use crate::cli::context::{Action, Caller};
use crate::host::viewer;
use crate::output::{Stream, joined};
use crate::problem::{Problem, reason};
use crate::screen::{PageName, Scene, Screen};
use crate::sim::png;

/// Draw what the panel shows, from lcdctl's memory
#[derive(clap::Args)]
pub struct Show {
    /// Draw this page instead, whether it is showing or not
    #[arg(long, value_name = "NAME")]
    page: Option<PageName>,
    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Text, ignore_case = true)]
    format: Format,
    /// Write a picture in the module's colours instead; `-` is standard output
    #[arg(long, value_name = "FILE", conflicts_with = "format")]
    png: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Dots on a terminal, else plain rows
    Text,
    /// page, pages, rows and backlight
    Json,
}

#[derive(Serialize)]
struct Json<'a> {
    page: &'a PageName,
    pages: Vec<&'a PageName>,
    rows: Vec<String>,
    backlight: bool,
}

impl Show {
    pub fn action(self, context: &Context) -> Result<Action<'_>> {
        if self.png.as_deref().is_some_and(|path| path == Path::new("-") || (path.exists() && !path.is_file())) {
            context.refuse_in_batch("write a picture to a stream", "give --png the name of a file")?;
        }
        Ok(Action::Query(Box::new(move |scene, screen| self.answer(context, scene, screen))))
    }

    fn answer(&self, context: &Context, scene: &Scene, showing: &Screen) -> Result<Vec<u8>> {
        let (config, preview) = (&context.config, self.page.as_ref().map(|name| scene.preview(name)).transpose()?);
        let screen = preview.as_ref().unwrap_or(showing);
        let is_for_a_person = context.caller != Caller::Batch { is_json: true } && Stream::Stdout.is_terminal();
        match (&self.png, self.format) {
            (Some(path), _) => save(path, png::encode(&viewer::picture(config, screen)?)?),
            (None, Format::Text) if is_for_a_person => Ok(joined(viewer::dots(config, screen, Stream::Stdout)?)),
            (None, Format::Text) => Ok(joined(viewer::rows(config, screen)?)),
            (None, Format::Json) => {
                let page = self.page.as_ref().unwrap_or(scene.up());
                let pages = scene.pages().iter().map(|page| &page.name).collect();
                let json = Json { page, pages, rows: viewer::rows(config, screen)?, backlight: showing.light.is_lit() };
                Ok(joined([serde_json::to_string(&json)?]))
            }
        }
    }
}

/// Returns what is left for standard output.
fn save(path: &Path, bytes: Vec<u8>) -> Result<Vec<u8>> {
    if path == Path::new("-") {
        return Ok(bytes);
    }
    fs::write(path, bytes).map(|()| Vec::new()).map_err(|error| {
        let problem = Problem::failure(format!("cannot write {}: {}", path.display(), reason(&error)));
        problem.hint("check that its folder exists, and that you may write there").into()
    })
}
