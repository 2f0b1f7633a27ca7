//! Algorithm 2 of Srivastava and Teng: bisect on the budget of a primal method until it reaches its
//! guaranteed share of the target.

use super::greedy::is_rankable;
use super::incumbent::CLOSED_GAP;
use super::lagrangian::{Bounder, Plane};
use super::params::greedy::BISECTION_PRECISION;
use super::task::{Aim, Outcome, Solver, Task};
use super::{Method, Options, Overflow, StopReason};
use crate::certificate::{CurvatureBounds, Guarantee, Rule, Stop};
use crate::error::{Error, Result};
use crate::numeric::floor;
use crate::state::sorted;

pub(super) fn run(task: &Task<'_>, solve: Solver) -> Result<Outcome> {
    let Aim::Target(target) = task.aim else {
        return Err(Error::invalid("method", "bisection needs a target, not a budget"));
    };
    let problem = task.problem;
    let mut options = Options { method: task.options.primal, ..task.options.clone() };
    if options.method == Method::Greedy && options.overflow == Overflow::Never {
        options.overflow = Overflow::First;
    }
    let primal = primal_guarantee(task, &options)
        .and_then(|primal| primal.allow_for(task.error.total(), primal.ratio * target));
    let needed = floor(target * primal.map_or(1.0, |primal| primal.ratio));

    let (mut reachable, mut unproved) = (0.0_f64, false);
    let mut attempt = |budget: f64| -> Result<Option<Vec<usize>>> {
        let set = match task
            .with_subtask(problem, Aim::Budget(budget), &options, |task| solve(task, options.method))
        {
            Ok(outcome) => {
                unproved |= options.method == Method::Exact
                    && !matches!(outcome.stop, StopReason::Optimal | StopReason::Precision);
                outcome.set
            }
            Err(Error::Infeasible(_) | Error::NotFound) => return Ok(None),
            Err(error) => return Err(error),
        };
        let value = problem.objective().value(&sorted(&set));
        reachable = reachable.max(value);
        unproved |= !is_rankable(value, problem.cost().value(&set));
        Ok((value >= needed).then_some(set))
    };

    let (mut low, mut high) = (task.base_cost, problem.cost().value(&task.all_items()));
    let mut best = attempt(low)?;
    if best.is_some() {
        high = low;
    }
    while high - low > BISECTION_PRECISION * high && high > f64::MIN_POSITIVE && !task.is_halted() {
        let middle = low.midpoint(high);
        match attempt(middle)? {
            Some(set) => (high, best) = (middle, Some(set)),
            None => low = middle,
        }
    }
    let set = match best.map_or_else(|| attempt(high), |set| Ok(Some(set)))? {
        Some(set) => set,
        None if task.is_halted() => return Err(Error::Interrupted),
        None if task.score(&task.all_items()).is_feasible() => task.all_items(),
        None => {
            let proof = task.out_of_reach(reachable).filter(|_| primal.is_some() && !unproved);
            return Err(proof.unwrap_or(Error::NotFound));
        }
    };

    // Had the least cost been within `low`, the primal method would have reached its share there.
    let slack = if high > low { high / low } else { 1.0 };
    let guarantee = primal.filter(|_| !task.is_halted() && !unproved).map(|primal| Guarantee {
        rule: Rule::Dual,
        cost_factor: primal.cost_factor.map(|factor| factor * slack).filter(|factor| factor.is_finite()),
        ..primal
    });
    let mut bound = f64::INFINITY;
    if problem.is_structured() {
        let planes = [Plane::of_gains(&mut task.start()), Plane::of_gains(&mut task.select(&set))];
        bound = Bounder::new(task).bound_from_planes(&planes, &set);
    }
    let stop = if task.is_halted() { StopReason::Interrupted } else { StopReason::Target };
    Ok(Outcome { set, bound, guarantee, stop })
}

/// What the primal method guarantees at every budget.
fn primal_guarantee(task: &Task<'_>, primal: &Options) -> Option<Guarantee> {
    let bounds = CurvatureBounds::of(task.problem, &task.candidates)?;
    match (primal.method, primal.overflow) {
        // Any overflow at all, however small, may be the first.
        (Method::Greedy, Overflow::First) => bounds.guarantee(Stop::At { spent: 1.0_f64.next_up() }),
        (Method::Greedy, Overflow::Factor(spent)) => bounds.guarantee(Stop::Beyond { spent }),
        (Method::Exact, _) => bounds.guarantee(Stop::Exhausted).map(|exact| Guarantee {
            ratio: 1.0 - 2.0 * CLOSED_GAP,
            cost_factor: Some(1.0),
            ..exact
        }),
        (Method::Auto, _) => bounds.guarantee(Stop::Blocked { spent: 0.0 }),
        _ => None,
    }
}
