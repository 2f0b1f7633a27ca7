//! What a job adds to the table and the report of an answer.

use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};
use serde::Serialize;
use subsup_files::terminal_text;

/// A job's own lines, columns and sections. Lines and columns are plain text, not markup.
#[derive(Clone, Debug, Default)]
pub struct Extras {
    /// The advice in a sentence, which comes before all else.
    pub headline: Option<String>,
    /// What a proof is limited to, such as "on these 60 questions".
    pub scope: Option<String>,
    /// Whether to show the paper's guarantee even where the gap says more.
    pub is_verbose: bool,
    /// Lines in the summary, each a short label and its text.
    pub summary: Vec<(&'static str, String)>,
    /// More columns for the picks, each a header and a text, number or null for each pick.
    pub columns: Vec<(&'static str, Vec<serde_json::Value>)>,
    /// More sections for the report.
    pub sections: Vec<Section>,
}

/// A job's own part of a report.
#[derive(Clone, Debug)]
pub struct Section {
    pub(crate) title: String,
    /// Comes only from [`fill`], which has escaped all data in it.
    pub(crate) html: String,
}

impl Section {
    /// Fills a Jinja `template` of HTML with `data`, of which every text is escaped.
    ///
    /// The report's styles apply: `table` with `.words` on cells of text, `.bar` with a width, `.muted`,
    /// and `figure` around an `svg`.
    ///
    /// # Panics
    /// If the template is malformed, or uses a name that `data` lacks.
    pub fn new(title: impl Into<String>, template: &'static str, data: impl Serialize) -> Self {
        Self { title: title.into(), html: fill(template, data) }
    }
}

pub(crate) fn fill(template: &'static str, data: impl Serialize) -> String {
    let mut engine = Environment::new();
    engine.set_auto_escape_callback(|_| AutoEscape::Html);
    engine.set_undefined_behavior(UndefinedBehavior::Strict);
    engine.set_trim_blocks(true);
    engine.set_lstrip_blocks(true);
    engine.set_formatter(|out, state, value| match value.as_str().filter(|_| !value.is_safe()) {
        Some(text) => minijinja::escape_formatter(out, state, &Value::from(&*terminal_text(text))),
        None => minijinja::escape_formatter(out, state, value),
    });
    engine
        .render_str(template, data)
        .unwrap_or_else(|error| panic!("a template of the report is faulty: {error:#}"))
}
