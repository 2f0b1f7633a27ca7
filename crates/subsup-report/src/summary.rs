//! An answer in plain words, for the table and the report alike.

use subsup_jobs::result::{Answer, Guarantee};

use crate::number::{
    amount, amount_down, amount_up, counted, fraction_up, percent, percent_down, percent_up, with_unit,
};
use crate::{Extras, limits};

/// Labels and their texts.
pub(crate) fn summary(answer: &Answer, extras: &Extras) -> Vec<(&'static str, String)> {
    let worth = distance(answer).map_or_else(|| ("Value", value(answer)), |text| ("Distance", text));
    let mut lines = vec![("Picked", picked(answer)), worth, ("Cost", cost(answer))];
    if answer.cost_parts.len() > 1 {
        let parts = answer.cost_parts.iter().map(|part| match answer.cost > 0.0 {
            true => format!("{} {} ({})", part.name, amount(part.cost), percent(part.cost / answer.cost)),
            false => format!("{} 0", part.name),
        });
        lines.push(("Cost by part", parts.collect::<Vec<_>>().join(", ")));
    }
    lines.extend(limits::lines(answer));
    if let Some(reason) = &answer.stop_reason {
        lines.push((
            "Gap",
            [Some(verdict(answer, extras)), bound(answer)]
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join(". ")
                + ".",
        ));
        // The theorems are about the value, and promise no share of a distance.
        if answer.distance.is_none() {
            lines.push(("Guarantee", answer.guarantee.as_ref().map_or_else(no_guarantee, guarantee)));
        }
        lines.push(("Method", method(&answer.method, reason)));
    }
    lines.extend(answer.inputs.iter().map(|input| ("Read", input.to_string())));
    lines.extend(answer.notes.iter().map(|note| ("Note", note.clone())));
    [extras.summary.clone(), lines].concat()
}

pub(crate) fn picked(answer: &Answer) -> String {
    format!("{} of {}", amount(answer.selected.len() as f64), counted(answer.items, "item"))
}

/// The value as a share of that of all items.
pub(crate) fn share(value: f64, total: Option<f64>) -> Option<String> {
    // The same terms summed in another order may differ in the last place.
    let share = value / total.filter(|&total| total > 0.0)?;
    Some(percent_down(if share > 1.0 - 1e-12 { 1.0 } else { share }))
}

fn value(answer: &Answer) -> String {
    let mut text = with_unit(amount(answer.value), &answer.units.value);
    if let Some((share, asked)) = share(answer.value, answer.asked_value).zip(answer.asked_value) {
        text += &format!(", {share} of the {} that is asked for", amount(asked));
        text.extend(answer.total_value.map(|total| format!(" (all items give {})", amount(total))));
    } else if let Some((share, total)) = share(answer.value, answer.total_value).zip(answer.total_value) {
        text += &format!(", {share} of the {} that all items give", amount(total));
    }
    match answer.target {
        Some(target) if is_short(answer) => format!("{text}; SHORT of the target of {}", amount(target)),
        Some(target) => format!("{text}; the target is {}", amount(target)),
        None => text,
    }
}

fn distance(answer: &Answer) -> Option<String> {
    let text = with_unit(amount(answer.distance?), &answer.units.value) + " in all";
    Some(match answer.distance_target {
        Some(target) if is_short(answer) => format!("{text}; OVER the target of {}", amount(target)),
        Some(target) => format!("{text}; the target is at most {}", amount(target)),
        None => text,
    })
}

fn is_short(answer: &Answer) -> bool {
    let misses = match answer.distance.zip(answer.distance_target) {
        Some((distance, most)) => distance > most,
        None => answer.target.is_some_and(|target| answer.value < target),
    };
    !answer.feasible && misses
}

fn cost(answer: &Answer) -> String {
    let text = with_unit(amount(answer.cost), &answer.units.cost);
    match answer.budget {
        Some(budget) if answer.within_budget => format!("{text}, within the budget of {}", amount(budget)),
        Some(budget) => {
            format!("{text}, OVER the budget of {} by {}", amount(budget), amount_up(answer.cost - budget))
        }
        None => text,
    }
}

/// How good the answer is proved to be, in a few words.
pub(crate) fn verdict(answer: &Answer, extras: &Extras) -> String {
    let verdict = match answer.gap {
        _ if answer.optimal => "Proved optimal".to_owned(),
        _ if !answer.within_budget => "Over budget".to_owned(),
        _ if is_short(answer) => "Short of the target".to_owned(),
        _ if !answer.feasible => "Breaks a condition".to_owned(),
        Some(gap) if answer.target.is_some() => {
            format!("At most {} of the cost could be saved", percent_up(gap))
        }
        Some(gap) if answer.distance.is_some() => {
            format!("At most {} of the distance could be saved", percent_up(gap))
        }
        Some(gap) => format!("Within {} of the best possible", percent_up(gap)),
        None => "No bound is proved".to_owned(),
    };
    let scope = extras.scope.iter().filter(|_| answer.feasible && answer.gap.is_some());
    scope.fold(verdict, |verdict, scope| format!("{verdict} {scope}"))
}

/// The bound behind the [`verdict`].
pub(crate) fn bound(answer: &Answer) -> Option<String> {
    let than = |bound: String| if answer.optimal { String::new() } else { format!(" than {bound}") };
    let rivals = limits::rivals(answer);
    let upper = |bound| format!("No set {rivals} is worth more{}", than(amount_up(bound)));
    let lower = |bound| format!("No set {rivals} costs less{}", than(amount_down(bound)));
    let nearer = |bound| format!("No set {rivals} has a shorter distance{}", than(amount_down(bound)));
    answer.distance_bound.map(nearer).or(answer.upper_bound.map(upper)).or(answer.lower_bound.map(lower))
}

fn no_guarantee() -> String {
    "None: no theorem of the paper applies to this answer.".to_owned()
}

fn guarantee(guarantee: &Guarantee) -> String {
    let (whole, yardstick) = match &*guarantee.rule {
        "exhausted" => return "Every item that adds value and fits the budget is taken, so no set within it is worth more.".to_owned(),
        "dual" => ("the target", "the least cost"),
        _ => ("the best possible value", "the budget"),
    };
    let factor = guarantee.cost_factor.filter(|&factor| factor > 1.0);
    format!(
        "Theory alone promises {} of {whole}{} ({} curvature at most {}).",
        percent_down(guarantee.ratio),
        factor
            .map(|factor| format!(", at up to {} times {yardstick}", fraction_up(factor)))
            .unwrap_or_default(),
        if guarantee.rule == "strict-curvature" { "strict" } else { "cost" },
        fraction_up(guarantee.curvature),
    )
}

/// The method, and why it ended.
pub(crate) fn method(name: &str, stop_reason: &str) -> String {
    let ending = match stop_reason {
        "target" if name == "bisection" => "aims only at the guaranteed share of the target",
        "budget" => "ran until the budget stopped it",
        "target" => "ran until it reached its target",
        "exhausted" => "ran until nothing was left to try",
        "optimal" => "ran until it had a proof",
        "gap" => "ran until it had proved the gap that was asked for",
        "precision" => "ran until only rounding was left of the gap",
        "effort" => "made its usual effort; a time limit lets it search on",
        "time-limit" => "ran until the time was up",
        "interrupted" => "was INTERRUPTED; this is what it had so far",
        other => other,
    };
    format!("{name}, which {ending}")
}
