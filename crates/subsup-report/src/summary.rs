//! An answer in plain words, for the table and the report alike.

use subsup_jobs::result::{Answer, Guarantee};

use crate::number::{
    amount, counted, fraction_up, given, percent, percent_down, percent_up, rounded, rounded_down,
    rounded_up, with_unit,
};
use crate::{Extras, limits};

/// What was chosen and what is proved about it, as labels and their texts.
pub(crate) fn lead(answer: &Answer, extras: &Extras) -> Vec<(&'static str, String)> {
    let worth = distance(answer).map_or_else(|| ("Value", value(answer)), |text| ("Distance", text));
    let proof = [Some(verdict(answer, extras)), bound(answer)].into_iter().flatten().collect::<Vec<_>>();
    let gap = answer.stop_reason.as_ref().map(|_| ("Gap", proof.join(". ") + "."));
    [("Picked", picked(answer)), worth, ("Cost", cost(answer))].into_iter().chain(gap).collect()
}

/// The rest, likewise.
pub(crate) fn particulars(answer: &Answer, extras: &Extras) -> Vec<(&'static str, String)> {
    let mut lines = Vec::new();
    if answer.cost_parts.len() > 1 {
        let parts = answer.cost_parts.iter().map(|part| match answer.cost > 0.0 {
            true => format!("{} {} ({})", part.name, rounded(part.cost), percent(part.cost / answer.cost)),
            false => format!("{} 0", part.name),
        });
        lines.push(("Cost by part", parts.collect::<Vec<_>>().join(", ")));
    }
    lines.extend(limits::lines(answer));
    if let Some(reason) = &answer.stop_reason {
        // Beside a gap that says more, a guarantee only confuses. The theorems promise no share of a distance.
        let says_more =
            |own: &Guarantee| !answer.feasible || answer.gap.is_none_or(|gap| own.ratio > 1.0 - gap);
        if answer.distance.is_none()
            && (extras.is_verbose || answer.guarantee.as_ref().is_some_and(says_more))
        {
            lines.push(("Guarantee", answer.guarantee.as_ref().map_or_else(no_guarantee, guarantee)));
        }
        lines.push(("Method", method(&answer.method, reason)));
    }
    lines.extend(answer.inputs.iter().map(|input| ("Read", input.to_string())));
    lines.extend(answer.notes.iter().map(|note| ("Note", note.clone())));
    [extras.summary.clone(), lines].concat()
}

pub(crate) fn picked(answer: &Answer) -> String {
    format!("{} of {}", rounded(answer.selected.len() as f64), counted(answer.items, answer.units.noun()))
}

/// The value as a share of that of all items.
pub(crate) fn share(value: f64, total: Option<f64>) -> Option<String> {
    // The same terms summed in another order may differ in the last place.
    let share = value / total.filter(|&total| total > 0.0)?;
    Some(percent_down(if share > 1.0 - 1e-12 { 1.0 } else { share }))
}

fn value(answer: &Answer) -> String {
    let (noun, mut text) = (answer.units.noun(), with_unit(worth(answer, answer.value), &answer.units.value));
    if let Some((share, asked)) = share(answer.value, answer.asked_value).zip(answer.asked_value) {
        text += &format!(", {share} of the {} that is asked for", rounded(asked));
        text.extend(answer.total_value.map(|total| format!(" (all {noun}s give {})", rounded(total))));
    } else if let Some(total) = answer.total_value.filter(|_| is_percentage(answer)) {
        text += &format!(", where all {noun}s together give {}%", worth(answer, total));
    } else if let Some((share, total)) = share(answer.value, answer.total_value).zip(answer.total_value) {
        text += &format!(", {share} of the {} that all {noun}s give", rounded(total));
    }
    match answer.target.map(|target| given(target) + if is_percentage(answer) { "%" } else { "" }) {
        Some(target) if is_short(answer) => format!("{text}; SHORT of the target of {target}"),
        Some(target) => format!("{text}; the target is {target}"),
        None => text,
    }
}

/// A value or a distance, with more digits if it misses the target, which it might otherwise seem to meet.
pub(crate) fn worth(answer: &Answer, number: f64) -> String {
    if is_short(answer) {
        amount(number)
    } else if is_percentage(answer) {
        percent(number / 100.0).replace('%', "")
    } else {
        rounded(number)
    }
}

/// Whether the value is a percentage, of which a share would only confuse.
pub(crate) fn is_percentage(answer: &Answer) -> bool {
    answer.units.value.as_ref().is_some_and(|unit| unit.starts_with('%'))
}

fn distance(answer: &Answer) -> Option<String> {
    let text = with_unit(worth(answer, answer.distance?), &answer.units.value) + " in all";
    Some(match answer.distance_target {
        Some(target) if is_short(answer) => format!("{text}; OVER the target of {}", given(target)),
        Some(target) => format!("{text}; the target is at most {}", given(target)),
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
    let text = with_unit(rounded(answer.cost), &answer.units.cost);
    match answer.budget {
        Some(budget) if answer.within_budget => format!("{text}, within the budget of {}", given(budget)),
        Some(budget) => {
            format!("{text}, OVER the budget of {} by {}", given(budget), rounded_up(answer.cost - budget))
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
    let upper = |bound| format!("No set {rivals} is worth more{}", than(rounded_up(bound)));
    let lower = |bound| format!("No set {rivals} costs less{}", than(rounded_down(bound)));
    let nearer = |bound| format!("No set {rivals} has a shorter distance{}", than(rounded_down(bound)));
    answer.distance_bound.map(nearer).or(answer.upper_bound.map(upper)).or(answer.lower_bound.map(lower))
}

fn no_guarantee() -> String {
    "None: no theorem of the paper applies to this answer.".to_owned()
}

fn guarantee(guarantee: &Guarantee) -> String {
    let (whole, yardstick) = match &*guarantee.rule {
        "exhausted" => {
            return "All that adds value and fits the budget is taken, so no set within it is worth more."
                .to_owned();
        }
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
