//! The report: one HTML file that needs no network and runs no script.

use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value, context};
use serde::Serialize;
use subsup_files::result::{Answer, Curve};
use subsup_files::terminal_text;

use super::answer::picks;
use super::number::{amount, percent, with_unit};
use super::summary::{bound, picked, share, summary, verdict};
use super::{Extras, answer_chart, shown};

/// A job's own part of a report.
#[derive(Clone, Debug)]
pub struct Section {
    title: String,
    /// Comes only from [`fill`], which has escaped all data in it.
    html: String,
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

fn fill(template: &'static str, data: impl Serialize) -> String {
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

/// The answer and its proven gap, its chart, the cost by part, the job's own sections and the picks.
pub fn report(answer: &Answer, outlook: Option<&Curve>, title: Option<&str>, extras: &Extras) -> String {
    let answer = &*shown::answer(answer);
    let parts = answer.cost_parts.iter().map(|part| {
        let share = if answer.cost > 0.0 { part.cost / answer.cost } else { 0.0 };
        context! { name => part.name, cost => amount(part.cost), share => percent(share), width => format!("{:.1}", 100.0 * share) }
    });
    let sections = extras.sections.iter().map(|section| {
        context! { title => section.title, html => Value::from_safe_string(section.html.clone()) }
    });
    let shown_above = ["Picked", "Value", "Cost", "Cost by part", "Gap"];
    let mut facts = summary(answer, extras);
    facts.retain(|fact| extras.summary.contains(fact) || !shown_above.contains(&&*fact.0));
    fill(
        include_str!("report.html"),
        context! {
            title => title.unwrap_or("The best set found"),
            verdict => verdict(answer),
            feasible => answer.feasible,
            bound => bound(answer),
            picked => picked(answer),
            value => with_unit(amount(answer.value), &answer.units.value),
            share => share(answer.value, answer.total_value),
            cost => with_unit(amount(answer.cost), &answer.units.cost),
            budget => answer.budget.map(amount),
            target => answer.target.map(amount),
            facts,
            // The chart's writer has escaped the text in it.
            chart => Value::from_safe_string(answer_chart(answer, outlook, Some("")).subtitle("").to_svg()),
            parts => parts.collect::<Vec<_>>(),
            sections => sections.collect::<Vec<_>>(),
            picks => picks(answer, extras),
            version => env!("CARGO_PKG_VERSION"),
        },
    )
}
