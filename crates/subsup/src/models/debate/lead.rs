//! The best lead: one problem for each, and a bound that holds over all of them.

use std::time::Instant;

use super::Debate;
use crate::certificate::Guarantee;
use crate::error::{Error, Infeasible, Result};
use crate::numeric::{CLOSED_GAP, floor};
use crate::{Goal, Method, Options, Overflow, Problem, Solution, StopReason};

/// Where searches prove no bound, none can rule out a lead. Then only this many of greedy's best get
/// one, unless there is a time limit to use.
const FINALISTS: usize = 3;

/// One possible lead, and what is known of its best team.
struct Contender {
    lead: usize,
    problem: Problem<'static>,
    answer: Result<Solution>,
}

impl Contender {
    /// A merit that no team with this lead passes.
    fn bound(&self) -> f64 {
        match &self.answer {
            Ok(team) => team.upper_bound.or(team.lower_bound.map(|cost| -cost)).unwrap_or(f64::INFINITY),
            Err(Error::Infeasible(_)) => f64::NEG_INFINITY,
            Err(_) => f64::INFINITY,
        }
    }

    fn merit(&self) -> f64 {
        self.answer.as_ref().map_or(f64::NEG_INFINITY, merit)
    }
}

/// Higher is better: the value under a budget, and minus the cost of reaching a target.
fn merit(team: &Solution) -> f64 {
    match team.target {
        None => team.value,
        Some(target) if team.value >= floor(target) => -team.cost,
        Some(_) => f64::MIN,
    }
}

impl Debate {
    /// The best of `leads`, and its team. The bound, the gap and the guarantee hold over all of them.
    ///
    /// `restrict` may force and forbid agents or limit groups in each lead's problem; pass `Ok` for
    /// none of that. A time limit is shared among the leads, and a [`Goal::TargetShare`] is a share of
    /// the highest accuracy that any of them can reach.
    pub fn best_lead(
        &self,
        leads: &[usize],
        goal: Goal,
        options: &Options,
        restrict: impl Fn(Problem<'static>) -> Result<Problem<'static>>,
    ) -> Result<(usize, Solution)> {
        let started = Instant::now();
        options.validate()?;
        let problems: Vec<_> =
            leads.iter().map(|&lead| restrict(self.problem(lead)?)).collect::<Result<_>>()?;
        let goal = match goal {
            Goal::TargetShare(share) => Goal::Target(
                problems
                    .iter()
                    .try_fold(0.0, |most, problem| problem.share_of_total(share).map(|own| own.max(most)))?,
            ),
            goal => goal,
        };

        // Greedy's quick bounds spare a search for the leads that cannot win.
        let searches = matches!(options.method, Method::Auto | Method::Exact);
        let quick =
            Options { method: if searches { Method::Greedy } else { options.method }, ..options.clone() };
        let mut field = Vec::new();
        for (&lead, problem) in leads.iter().zip(problems) {
            let answer = match problem.solve(goal, &quick) {
                Err(Error::Unsupported(_)) if searches => Err(Error::NotFound),
                Err(error @ (Error::Invalid(_) | Error::Unsupported(_))) => return Err(error),
                answer => answer,
            };
            field.push(Contender { lead, problem, answer });
        }
        field.sort_by(|a, b| b.merit().total_cmp(&a.merit()));

        let (mut best, mut evaluations, mut unbounded) = (f64::NEG_INFINITY, evaluations(&field), 0);
        for at in 0..if searches { field.len() } else { 0 } {
            let may_win = |contender: &&Contender| contender.bound() > best;
            if !may_win(&&field[at]) {
                continue;
            }
            let left = field[at..].iter().filter(may_win).count() as u32;
            let time_limit = options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()) / left);
            let contender = &mut field[at];
            match contender.problem.solve(goal, &Options { time_limit, ..options.clone() }) {
                Err(error @ (Error::Invalid(_) | Error::Unsupported(_))) => return Err(error),
                Ok(team) => {
                    evaluations += team.evaluations;
                    if merit(&team) >= contender.merit() - CLOSED_GAP * contender.merit().abs() {
                        contender.answer = Ok(team);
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
        conclude(field, options, evaluations)
    }
}

fn evaluations(field: &[Contender]) -> u64 {
    field.iter().flat_map(|contender| &contender.answer).map(|team| team.evaluations).sum()
}

/// The winner's team, with what is proved over the whole field.
fn conclude(field: Vec<Contender>, options: &Options, evaluations: u64) -> Result<(usize, Solution)> {
    let teams = field.iter().filter_map(|contender| Some((contender.lead, contender.answer.as_ref().ok()?)));
    // Of equally good teams the cheapest wins, and then the first.
    let beats = |a: &Solution, b: &Solution| {
        let lead = merit(a) - merit(b);
        if lead.abs() <= 1e-12 * merit(b).abs() { a.cost < b.cost } else { lead > 0.0 }
    };
    let Some((lead, team)) = teams.reduce(|best, next| if beats(next.1, best.1) { next } else { best })
    else {
        return Err(least_hopeless(field));
    };
    let (mut team, own) = (Solution { method: options.method, evaluations, ..team.clone() }, merit(team));
    let meets = team.within_budget && own > f64::MIN;
    let bound = field.iter().map(Contender::bound).fold(if meets { own } else { f64::MIN }, f64::max);
    let known = bound.is_finite();
    team.upper_bound = team.budget.filter(|_| known).map(|_| bound);
    team.lower_bound = team.target.filter(|_| known).map(|_| bound.abs());
    team.gap = (known && own > f64::MIN).then(|| {
        let gap = (bound - own) / bound.abs().max(own.abs());
        if gap > CLOSED_GAP { gap.min(1.0) } else { 0.0 }
    });
    team.optimal = meets && team.gap == Some(0.0);

    let open = || field.iter().filter(|contender| contender.bound() > own + CLOSED_GAP * own.abs());
    // The winner is worth as much as any lead's answer, so it has the weakest of their guarantees.
    let weakest = |weakest: Guarantee, contender: &Contender| {
        let other = contender.answer.as_ref().ok()?.guarantee?;
        Some(if other.ratio < weakest.ratio { other } else { weakest })
    };
    let comparable = team.budget.is_some() && options.overflow == Overflow::Never;
    team.guarantee = team.guarantee.filter(|_| comparable).and_then(|own| open().try_fold(own, weakest));
    if matches!(options.method, Method::Auto | Method::Exact) {
        let reason = |contender: &Contender| match &contender.answer {
            Ok(team) if team.method == options.method => team.stop_reason,
            _ => StopReason::Effort,
        };
        let interrupted = options.monitor.as_ref().is_some_and(|monitor| monitor.interrupted());
        let last =
            open().next_back().map(|open| if interrupted { StopReason::Interrupted } else { reason(open) });
        team.stop_reason = last.unwrap_or(StopReason::Optimal);
    }
    Ok((lead, team))
}

/// Why no lead has a team: the doubt about any one of them, or else the nearest miss.
fn least_hopeless(field: Vec<Contender>) -> Error {
    let hope = |error: &Error| match error {
        Error::Infeasible(Infeasible::TargetOutOfReach { reachable, .. }) => *reachable,
        Error::Infeasible(Infeasible::ForcedOverBudget { cost, .. }) => -cost,
        Error::Infeasible(_) => f64::NEG_INFINITY,
        _ => f64::INFINITY,
    };
    let errors = field.into_iter().filter_map(|contender| contender.answer.err());
    errors
        .max_by(|a, b| hope(a).total_cmp(&hope(b)))
        .unwrap_or_else(|| Error::invalid("leads", "there are none"))
}
