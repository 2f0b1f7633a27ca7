//! The report: one HTML file that needs no network and runs no script.

use minijinja::{Value, context};
use subsup_jobs::Backdrop;
use subsup_jobs::result::Answer;

use crate::answer::{picks, picks_chart};
use crate::extras::fill;
use crate::number::{given, percent, rounded, with_unit};
use crate::summary::{bound, is_percentage, particulars, picked, share, verdict, worth};
use crate::{Extras, convergence, percentages, survey, survey_chart};

/// The answer and its proven gap, its chart, the cost by part, the job's own sections and the picks.
pub fn report(answer: &Answer, backdrop: &Backdrop, title: Option<&str>, extras: &Extras) -> String {
    let survey = backdrop
        .survey
        .as_ref()
        .map(|survey| ("survey", survey::TITLE, survey_chart(survey, Some(answer), Some(""))));
    let by_pick = (survey.is_none() || backdrop.greedy.is_some()).then(|| {
        ("curve", "Value against cost", picks_chart(answer, backdrop, Some(""), extras).subtitle(""))
    });
    let search =
        convergence::chart(answer, &backdrop.history).map(|chart| ("search", convergence::TITLE, chart));
    // The chart's writer has escaped the text in it.
    let charts = survey.into_iter().chain(by_pick).chain(search).map(|(id, title, chart)| {
        context! { id, title, svg => Value::from_safe_string(chart.to_svg()) }
    });
    let answer = &*percentages::answer(answer);
    let parts = answer.cost_parts.iter().map(|part| {
        let share = if answer.cost > 0.0 { part.cost / answer.cost } else { 0.0 };
        context! { name => part.name, cost => rounded(part.cost), share => percent(share), width => format!("{:.1}", 100.0 * share) }
    });
    let sections = extras.sections.iter().map(|section| {
        context! { title => section.title, html => Value::from_safe_string(section.html.clone()) }
    });
    let mut facts = particulars(answer, extras);
    facts.retain(|fact| fact.0 != "Cost by part");
    fill(
        include_str!("report.html"),
        context! {
            title => title.unwrap_or("The best set found"),
            headline => extras.headline,
            verdict => verdict(answer, extras),
            feasible => answer.feasible,
            bound => bound(answer),
            noun => answer.units.noun(),
            is_asked => answer.asked_value.is_some(),
            picked => picked(answer),
            measure => if answer.distance.is_some() { "Distance" } else { "Value" },
            value => with_unit(worth(answer, answer.distance.unwrap_or(answer.value)), &answer.units.value),
            share => share(answer.value, answer.asked_value.or(answer.total_value))
                .filter(|_| answer.distance.is_none() && !is_percentage(answer)),
            cost => with_unit(rounded(answer.cost), &answer.units.cost),
            budget => answer.budget.map(given),
            target => answer.distance_target.or(answer.target).map(given),
            facts,
            charts => charts.collect::<Vec<_>>(),
            parts => parts.collect::<Vec<_>>(),
            sections => sections.collect::<Vec<_>>(),
            picks => picks(answer, extras),
            version => env!("CARGO_PKG_VERSION"),
        },
    )
}
