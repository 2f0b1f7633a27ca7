//! The best answer to any of several problems, with a bound that holds over all of them.

use std::time::{Duration, Instant};

use super::clash::name_all;
use super::incumbent::{CLOSED_GAP, Incumbent};
use super::params::effort::FINALISTS;
use super::stats::Recorder;
use super::task::Aim;
use super::{Goal, Method, Options, Overflow, Solution, StopReason};
use crate::Problem;
use crate::certificate::Guarantee;
use crate::error::{Error, Infeasible, Result};
use crate::numeric::TOLERANCE;

/// One problem, and what is known of its best set.
struct Contender {
    index: usize,
    problem: Problem<'static>,
    answer: Result<Solution>,
}

impl Contender {
    /// A merit that no set of this problem passes.
    fn bound(&self) -> f64 {
        match &self.answer {
            Ok(solution) => solution.merit_bound(),
            Err(Error::Infeasible(_)) => f64::NEG_INFINITY,
            Err(_) => f64::INFINITY,
        }
    }

    fn merit(&self) -> f64 {
        self.answer.as_ref().map_or(f64::NEG_INFINITY, merit)
    }
}

/// Higher is better: the value under a budget, and minus the cost of reaching a target.
fn merit(solution: &Solution) -> f64 {
    match solution.target {
        None => solution.value,
        Some(_) if solution.meets_goal() => -solution.cost,
        Some(_) => f64::MIN,
    }
}

/// The index of the best of `problems`, and its solution. A time limit is shared among them, and a
/// [`Goal::TargetShare`] is a share of the highest total.
pub(crate) fn best_of(
    problems: Vec<Problem<'static>>,
    goal: Goal,
    options: &Options,
) -> Result<(usize, Solution)> {
    let (started, recorder) = (Instant::now(), Recorder::start());
    let solve = |problem: &Problem<'_>, goal, options: &Options| {
        super::on_pool(|| super::solve(problem, goal, options, &recorder, false))
    };
    let goal = match goal {
        Goal::TargetShare(share) => Goal::Target(
            problems
                .iter()
                .try_fold(0.0, |most, problem| problem.share_of_total(share).map(|own| own.max(most)))?,
        ),
        goal => goal,
    };

    // Greedy's quick bounds spare a search for the problems that cannot win.
    let searches = options.method.searches();
    let quick = Options { method: if searches { Method::Greedy } else { options.method }, ..options.clone() };
    let mut contenders = Vec::new();
    for (index, problem) in problems.into_iter().enumerate() {
        let answer = match solve(&problem, goal, &quick) {
            // Greedy takes no start, and a problem that is never searched must still offer it.
            Err(Error::Unsupported(_)) if searches && problem.start().is_some() => {
                let opening =
                    Options { method: Method::Auto, time_limit: Some(Duration::ZERO), ..options.clone() };
                solve(&problem, goal, &opening)
                    .map(|solution| Solution { method: Method::Greedy, ..solution })
            }
            Err(Error::Unsupported(_)) if searches => Err(Error::NotFound),
            Err(error @ (Error::Invalid(_) | Error::Unsupported(_))) => return Err(error),
            answer => answer,
        };
        contenders.push(Contender { index, problem, answer });
    }
    contenders.sort_by(|a, b| b.merit().total_cmp(&a.merit()));

    let (mut best, mut evaluations, mut unbounded) = (f64::NEG_INFINITY, evaluations(&contenders), 0);
    if !searches {
        return conclude(contenders, goal, options, evaluations, &recorder);
    }
    for at in 0..contenders.len() {
        let may_win = |contender: &&Contender| contender.bound() > best;
        if !may_win(&&contenders[at]) {
            continue;
        }
        let left = contenders[at..].iter().filter(may_win).count() as u32;
        let time_limit = options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()) / left);
        let contender = &mut contenders[at];
        match solve(&contender.problem, goal, &Options { time_limit, ..options.clone() }) {
            Err(error @ (Error::Invalid(_) | Error::Unsupported(_))) => return Err(error),
            Ok(solution) => {
                evaluations += solution.evaluations;
                if merit(&solution) >= contender.merit() - CLOSED_GAP * contender.merit().abs() {
                    contender.answer = Ok(solution);
                }
            }
            Err(error) if contender.answer.is_err() => contender.answer = Err(error),
            Err(_) => {}
        }
        best = best.max(contender.merit());
        unbounded += usize::from(contender.bound() == f64::INFINITY);
        if unbounded == FINALISTS && options.time_limit.is_none() {
            break;
        }
    }
    conclude(contenders, goal, options, evaluations, &recorder)
}

fn evaluations(contenders: &[Contender]) -> u64 {
    contenders.iter().flat_map(|contender| &contender.answer).map(|solution| solution.evaluations).sum()
}

/// The best solution, with what is proved over all contenders.
fn conclude(
    contenders: Vec<Contender>,
    goal: Goal,
    options: &Options,
    evaluations: u64,
    recorder: &Recorder,
) -> Result<(usize, Solution)> {
    let solutions =
        contenders.iter().filter_map(|contender| Some((contender.index, contender.answer.as_ref().ok()?)));
    // Of equally good solutions the cheapest wins, and then the first.
    let beats = |a: &Solution, b: &Solution| {
        let lead = merit(a) - merit(b);
        if lead.abs() <= TOLERANCE * merit(b).abs() { a.cost < b.cost } else { lead > 0.0 }
    };
    let Some((index, solution)) =
        solutions.reduce(|best, next| if beats(next.1, best.1) { next } else { best })
    else {
        return Err(nearest_miss(contenders, goal));
    };
    let (mut solution, own) =
        (Solution { method: options.method, evaluations, ..solution.clone() }, merit(solution));
    let meets = solution.meets_goal();
    let bound = contenders.iter().map(Contender::bound).fold(if meets { own } else { f64::MIN }, f64::max);
    let aim = solution.target.map_or(Aim::Budget(solution.budget.unwrap_or(f64::MAX)), Aim::Target);
    Incumbent::conclude(&mut solution, aim, bound, None).announce(recorder, options, None);
    solution.stats = recorder.finish();

    let open = || contenders.iter().filter(|contender| contender.bound() > own + CLOSED_GAP * own.abs());
    // The winner is worth as much as any contender's answer, so it has the weakest of their guarantees.
    let weakest = |weakest: Guarantee, contender: &Contender| {
        let other = contender.answer.as_ref().ok()?.guarantee?;
        Some(if other.ratio < weakest.ratio { other } else { weakest })
    };
    let comparable = solution.budget.is_some() && options.overflow == Overflow::Never;
    solution.guarantee =
        solution.guarantee.filter(|_| comparable).and_then(|own| open().try_fold(own, weakest));
    if options.method.searches() {
        let reason = |contender: &Contender| match &contender.answer {
            Ok(solution) if solution.method == options.method => solution.stop_reason,
            _ => StopReason::Effort,
        };
        let interrupted = options.monitor.as_ref().is_some_and(|monitor| monitor.interrupted());
        let last =
            open().next_back().map(|open| if interrupted { StopReason::Interrupted } else { reason(open) });
        solution.stop_reason = last.unwrap_or(StopReason::Optimal);
    }
    Ok((index, solution))
}

/// Why no problem has an answer: an unfinished search if there is one, or else the nearest miss.
fn nearest_miss(contenders: Vec<Contender>, goal: Goal) -> Error {
    // Each may clash with other limits, so all are named, with the items that all of them force.
    let is_refuted = |contender: &Contender| matches!(contender.answer, Err(Error::Infeasible(_)));
    let clashes = |contender: &&Contender| {
        matches!(contender.answer, Err(Error::Infeasible(Infeasible::Limits { .. })))
    };
    if let Some(first) = contenders.iter().find(clashes).filter(|_| contenders.iter().all(is_refuted)) {
        let mut forced = first.problem.forced().clone();
        forced.included.retain(|item| contenders.iter().all(|other| other.problem.included().contains(item)));
        return name_all(&first.problem.clone().with_forced(forced), goal);
    }
    let nearness = |error: &Error| match error {
        Error::Infeasible(Infeasible::TargetOutOfReach { reachable, .. }) => *reachable,
        Error::Infeasible(Infeasible::ForcedOverBudget { cost, .. }) => -cost,
        Error::Infeasible(_) => f64::NEG_INFINITY,
        _ => f64::INFINITY,
    };
    let errors = contenders.into_iter().filter_map(|contender| contender.answer.err());
    errors.max_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap_or(Error::NotFound)
}
