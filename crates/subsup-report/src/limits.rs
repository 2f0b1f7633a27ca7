//! An answer's limits and existing items in words.

use subsup_files::listed;
use subsup_jobs::result::Answer;
use subsup_jobs::usage::Usage;

use crate::number::{amount, counted, given, rounded, with_unit};

/// A grouping with more groups than this is summed up.
const SHOWN_GROUPS: usize = 6;

/// A line for the existing items, and one for each limit or grouping.
pub(crate) fn lines(answer: &Answer) -> Vec<(&'static str, String)> {
    let limits = answer.limits.chunk_by(|a, b| (&a.kind, &a.name) == (&b.kind, &b.name));
    let name = |usage: &Usage| match &*usage.kind {
        "items" => format!("{}s", answer.units.noun()),
        _ => usage.name.clone(),
    };
    let limits = limits.map(|usages| ("Limit", format!("{}: {}", name(&usages[0]), in_words(usages))));
    existing(answer).map(|text| ("Existing", text)).into_iter().chain(limits).collect()
}

/// The sets that an answer's bounds hold for, as in "No set within the budget".
pub(crate) fn rivals(answer: &Answer) -> &'static str {
    match (answer.target, answer.budget, answer.limits.is_empty()) {
        (Some(_), _, true) => "that reaches the target",
        (Some(_), _, false) => "that reaches the target within the limits",
        (None, Some(_), true) => "within the budget",
        (None, Some(_), false) => "within the budget and the limits",
        (None, None, _) => "within the limits",
    }
}

fn existing(answer: &Answer) -> Option<String> {
    let alone = answer.existing_value();
    let (what, number) = match answer.distance {
        Some(distance) => ("a distance of ", distance + (answer.value - alone)),
        None => ("", alone),
    };
    let (count, ids) = (counted(answer.existing.len(), answer.units.noun()), listed(&answer.existing));
    let worth = with_unit(rounded(number), &answer.units.value);
    let free = if answer.limits.iter().all(|usage| usage.kind == "conflicts") {
        ""
    } else {
        ", and counting towards no limit"
    };
    (!answer.existing.is_empty())
        .then(|| format!("{count}, giving {what}{worth} before any pick{free}: {ids}"))
}

fn in_words(usages: &[Usage]) -> String {
    if usages.len() <= SHOWN_GROUPS {
        return usages.iter().map(one).collect::<Vec<_>>().join("; ");
    }
    let used = || usages.iter().map(|usage| usage.used);
    let [low, high] = [used().fold(f64::INFINITY, f64::min), used().fold(0.0, f64::max)].map(rounded);
    let each = if low == high { low } else { format!("{low} to {high}") };
    let mut text = format!("{each} from each of {}", counted(usages.len(), "group"));
    if usages.iter().all(|usage| (usage.at_least, usage.at_most) == (usages[0].at_least, usages[0].at_most)) {
        text += &format!(" ({})", range(&usages[0]));
    }
    for (verdict, met) in [("BROKEN", false), ("binds", true)] {
        let those = usages.iter().filter(|usage| usage.met == met && (usage.binds || !met));
        let groups: Vec<_> = those.filter_map(|usage| usage.group.as_deref()).collect();
        if groups.len() == usages.len() {
            text += &format!("; {verdict} in all of them");
        } else if !groups.is_empty() {
            text += &format!("; {verdict} in {}", listed(&groups));
        }
    }
    text
}

fn one(usage: &Usage) -> String {
    let verdict = match (usage.met, usage.binds) {
        (false, _) => ", BROKEN",
        (true, true) => ", binds",
        (true, false) => "",
    };
    match (&*usage.kind, &usage.group) {
        ("conflicts", _) if usage.met => format!("kept{verdict}"),
        ("conflicts", _) => format!("BROKEN by {}", counted(usage.used as usize, "pair")),
        (_, Some(group)) => format!("{} from {group} ({}{verdict})", rounded(usage.used), range(usage)),
        (_, None) if !usage.met => format!("{} ({}{verdict})", amount(usage.used), range(usage)),
        (_, None) => format!("{} ({}{verdict})", rounded(usage.used), range(usage)),
    }
}

fn range(usage: &Usage) -> String {
    match (usage.at_least.map(given), usage.at_most.map(given)) {
        (Some(least), Some(most)) if least == most => format!("exactly {most}"),
        (Some(least), Some(most)) => format!("{least} to {most}"),
        (Some(least), None) => format!("at least {least}"),
        (None, Some(most)) => format!("at most {most}"),
        (None, None) => "no limit".to_owned(),
    }
}
