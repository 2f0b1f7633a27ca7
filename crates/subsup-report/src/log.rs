//! The log of a search, in the manner of MILP solvers: a line for each improvement, then what each phase took.

use subsup::{Goal, Improvement, Stats};

use crate::layout::TextTable;
use crate::number::{amount, amount_down, amount_up, counted, percent_up};

/// Lines are written as the search goes, so the columns have fixed widths.
fn line([seconds, nodes, best, bound, gap, phase]: [&str; 6]) -> String {
    format!("{seconds:>8} {nodes:>10} {best:>14} {bound:>14} {gap:>8}  {phase}")
}

/// The names of the columns. The best is a value under a budget, and a cost for a target.
pub fn header(goal: Goal) -> String {
    let best = if matches!(goal, Goal::Budget(_)) { "best value" } else { "best cost" };
    line(["seconds", "nodes", best, "bound", "gap", "phase"])
}

/// One improvement. What is not known yet shows as `-`.
pub fn improvement(found: &Improvement, goal: Goal) -> String {
    let outwards = if matches!(goal, Goal::Budget(_)) { amount_up } else { amount_down };
    let [best, bound, gap] = [found.best.map(amount), found.bound.map(outwards), found.gap.map(percent_up)]
        .map(|text| text.unwrap_or_else(|| "-".to_owned()));
    let seconds = format!("{:.3}", found.time.as_secs_f64());
    line([&seconds, &amount(found.nodes as f64), &best, &bound, &gap, found.phase.name()])
}

/// The time and the counted work of each phase, then the totals.
pub fn phases(stats: &Stats) -> String {
    let mut table = TextTable::new(["phase", "seconds", "work"], &[0]);
    for phase in &stats.phases {
        let seconds = format!("{:.3}", phase.time.as_secs_f64());
        table.push([phase.phase.to_string(), seconds, amount(phase.work as f64)]);
    }
    let (seconds, nodes) = (stats.time.as_secs_f64(), counted(stats.nodes as usize, "node"));
    format!("{}In all {seconds:.3} seconds and {nodes}.", table.text())
}
