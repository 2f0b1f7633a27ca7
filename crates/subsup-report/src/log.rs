//! The log of a search, in the manner of MILP solvers: a line for each improvement, then what each phase took.

use subsup::{Goal, Improvement, Problem, Stats};

use crate::layout::TextTable;
use crate::number::{amount, amount_down, amount_up, counted, percent_up};

/// What a search makes best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Best {
    /// The value, under a budget.
    Value,
    /// The distance, under a budget.
    Distance,
    /// The cost, for a target.
    Cost,
}

impl Best {
    /// That of a problem with this goal.
    pub fn of(problem: &Problem<'_>, goal: Goal) -> Self {
        match (goal, problem.objective().total_distance()) {
            (Goal::Budget(_) | Goal::Unlimited, None) => Self::Value,
            (Goal::Budget(_) | Goal::Unlimited, Some(_)) => Self::Distance,
            _ => Self::Cost,
        }
    }
}

/// Lines are written as the search goes, so the columns have fixed widths.
fn line([seconds, nodes, best, bound, gap, phase]: [&str; 6]) -> String {
    format!("{seconds:>8} {nodes:>10} {best:>14} {bound:>14} {gap:>8}  {phase}")
}

/// The names of the columns.
pub fn header(best: Best) -> String {
    let best = match best {
        Best::Value => "best value",
        Best::Distance => "best distance",
        Best::Cost => "best cost",
    };
    line(["seconds", "nodes", best, "bound", "gap", "phase"])
}

/// One improvement. What is not known yet shows as `-`.
pub fn improvement(found: &Improvement, best: Best) -> String {
    let outwards = if best == Best::Value { amount_up } else { amount_down };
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
