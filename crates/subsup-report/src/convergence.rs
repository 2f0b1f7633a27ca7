//! How the best set and the bound closed in on each other.

use subsup::Improvement;
use subsup_jobs::problem::Units;
use subsup_jobs::result::Answer;

use crate::chart::{Axis, Chart, Series};

pub(crate) const TITLE: &str = "How the search closed in";

/// Both against time, unless there was no search. `answer` is as it is stored, with an accuracy from 0 to 1.
pub(crate) fn chart(answer: &Answer, history: &[Improvement]) -> Option<Chart> {
    (history.len() > 1).then_some(())?;
    let (what, unit) = match (answer.target, answer.distance) {
        (Some(_), _) => ("Cost", &answer.units.cost),
        (None, Some(_)) => ("Distance", &answer.units.value),
        (None, None) => ("Value", &answer.units.value),
    };
    let axis = match unit.as_deref() {
        Some(Units::ACCURACY) => Axis::new("Right").percent(),
        Some(unit) => Axis::new(format!("{what} ({unit})")),
        None => Axis::new(what),
    };
    let series = |name, height: fn(&Improvement) -> Option<f64>| {
        Series::steps(
            name,
            history.iter().filter_map(|entry| Some((entry.time.as_secs_f64(), height(entry)?))),
        )
    };
    let chart = Chart::new("", Axis::new("Seconds").logarithmic(), axis);
    Some(
        chart
            .with(series("Best set so far", |entry| entry.best))
            .with(series("Bound", |entry| entry.bound).style(2)),
    )
}
