//! Choosing on stand-ins, for an objective that is too large to search.
//!
//! The first round chooses from a random pool of the items. Each later round offers the last set and
//! the objective's alternatives to its members. Every set is scored on the true objective, and the
//! best is kept. Nothing proved about a stand-in holds for the true objective. But where one pass over
//! the data is affordable, the usual search goes on from the first set, with a true bound.

use std::time::{Duration, Instant};

use rand::RngExt;
use rand::seq::SliceRandom;

use super::effort::Effort;
use super::greedy::{Caps, Greedy, affordable, budget_shares};
use super::incumbent::Incumbent;
use super::lagrangian::Plane;
use super::params::effort::USUAL_WORK;
use super::params::sampled::{
    LEAST_POOL, MOST_PASS, MOST_PASS_FOR_GAP, PASS_SPEED, POOL_FACTOR, REFINEMENTS, STAND_IN_WORK, WORTHWHILE,
};
use super::task::{Aim, Outcome, Solver, Task};
use super::{Method, Options, Phase, Stage, StopReason, auto, search, start};
use crate::Problem;
use crate::error::{Error, Result};
use crate::numeric::{TOLERANCE, random};
use crate::objective::{Approximable, Plan};
use crate::relaxation::Scope;

/// A set and its true merit.
struct Round {
    set: Vec<usize>,
    merit: f64,
    stop: StopReason,
}

const NOTE: &str = "The set was chosen on a sample of the items and a graph of nearest neighbours, \
    not on all similarities. Its value is the true one, on all rows; the paper's guarantees do not apply.";

/// What the reader of a result must know about the objective's values.
pub(super) fn notes(problem: &Problem<'_>) -> Vec<String> {
    let sampled = problem.objective().approximable().map(|_| NOTE.to_owned());
    problem.objective().caveat().into_iter().chain(sampled).collect()
}

pub(super) fn run(task: &Task<'_>, objective: &dyn Approximable, solve: Solver) -> Result<Outcome> {
    let needs_exact = |what: &str| {
        Err(Error::Unsupported(format!("{what} needs every similarity; set the scale to exact")))
    };
    let method = task.options.method;
    if matches!(method, Method::Exact | Method::Bisection) {
        return needs_exact(&format!("the method {method}"));
    } else if task.aim.is_target()
        && let Some(limit) = task.problem.lower_limit()
    {
        return needs_exact(&format!("a target with a lower limit ({})", limit.describe()));
    }
    let Some(mut best) = first_round(task, objective, solve)? else { return solve(task, Method::Greedy) };
    if let Incumbent { set: Some(set), merit, .. } = start::incumbent(task)
        && merit > best.merit
    {
        best = Round { set, merit, ..best };
    }
    let (pass, start) = (task.problem.objective().pass_work(), best.set.clone());
    let may_search = method == Method::Auto && task.problem.is_structured() && can_afford(task, pass);
    // Each target's nearest items take a pass to find. They stay cached while this state lives.
    let scope = Scope { items: &[], set: &start, work: 0 };
    let nearest = may_search.then(|| task.problem.objective().swapping_state(&scope)).flatten();
    // The baselines are defined by their rule alone.
    if nearest.is_none() && matches!(method, Method::Auto | Method::Greedy | Method::Stochastic) {
        refine(task, objective, solve, &mut best);
    }
    let total = task
        .problem
        .objective()
        .total()
        .filter(|_| task.aim.is_budget() && task.problem.objective().is_submodular());
    let bound = total.map_or(f64::INFINITY, |total| total * (1.0 + TOLERANCE) + task.error.total());
    let is_asked = task.options.gap.is_some() || task.options.time_limit.is_some();
    if nearest.is_some() || may_search && is_asked && can_afford(task, pass) {
        let mut incumbent = Incumbent::new(task);
        incumbent.take(&best.set, best.merit);
        incumbent.tighten(bound);
        search::announce(task, &incumbent, Phase::Greedy);
        let stop = search::improve(task, Effort::new(task, pass, 0), &[], None, &mut incumbent);
        return Ok(Outcome {
            set: incumbent.set.unwrap_or(best.set),
            bound: incumbent.bound,
            guarantee: None,
            stop,
        });
    }
    let stop = if task.is_halted() { StopReason::Interrupted } else { best.stop };
    Ok(Outcome { set: best.set, bound, guarantee: None, stop })
}

/// Chooses from a pool that grows until it holds an answer. `None` if not even all items reach the target on
/// the stand-in, so that greedy needs the true gains.
fn first_round(task: &Task<'_>, objective: &dyn Approximable, solve: Solver) -> Result<Option<Round>> {
    let order = draw(task);
    let mut picks = if task.aim.is_budget() { affordable(task, &order) } else { 0 }.max(16);
    let room = if task.problem.has_side_constraints() { affordable(task, &order) } else { usize::MAX };
    let mut allowed = Vec::new();
    loop {
        let size = (POOL_FACTOR * picks).max(LEAST_POOL).min(order.len());
        match choose(task, objective, solve, (&order[..size], &allowed), picks) {
            Ok(Some(round)) => return Ok(Some(round)),
            Ok(None) if task.is_halted() => return Err(Error::Interrupted),
            // The limits, and not the pool, keep it from the target.
            Ok(None) if picks / POOL_FACTOR > room => return Err(Error::NotFound),
            Ok(None) if picks >= order.len() => return Ok(None),
            Ok(None) => picks *= 4,
            // Feasibility does not depend on the objective, so all items can be searched.
            Err(Error::NotFound) if needs_feasibility_search(task) && allowed.is_empty() => {
                let any = |inner: &Task<'_>| auto::find_any(inner, USUAL_WORK);
                allowed =
                    task.with_subtask(&task.problem.with_unit_values(), task.aim, task.options, any)?.set;
                if allowed.is_empty() {
                    return Err(Error::NotFound);
                }
            }
            Err(error) => return Err(error),
        }
    }
}

/// Chooses again among the `best` set and the alternatives to its members, for as long as that pays.
fn refine(task: &Task<'_>, objective: &dyn Approximable, solve: Solver, best: &mut Round) {
    for _ in 0..REFINEMENTS {
        if task.cut_short().is_some() {
            break;
        }
        let mut pool = [&best.set[..], &objective.alternatives(&best.set)].concat();
        pool.retain(|item| task.candidates.binary_search(item).is_ok());
        let round = choose(task, objective, solve, (&pool, &best.set), best.set.len()).ok().flatten();
        let Some(round) = round.filter(|round| round.merit > best.merit) else { break };
        let gain = (round.merit - best.merit) / round.merit.abs();
        *best = round;
        if gain < WORTHWHILE {
            break;
        }
    }
}

/// Whether `auto` has a budget and side constraints with lower limits, which greedy may well miss.
fn needs_feasibility_search(task: &Task<'_>) -> bool {
    let is_searched = task.aim.is_budget() && task.options.method == Method::Auto;
    is_searched && task.problem.has_side_constraints() && task.problem.lower_limit().is_some()
}

/// Whether there is time for a `pass` over all similarities.
fn can_afford(task: &Task<'_>, pass: u64) -> bool {
    match task.options.time_limit {
        Some(limit) => {
            u128::from(pass / PASS_SPEED) < limit.saturating_sub(task.started.elapsed()).as_nanos()
        }
        None => pass <= if task.options.gap.is_some() { MOST_PASS_FOR_GAP } else { MOST_PASS },
    }
}

/// The candidates in the order in which they join a pool: a few for each quota, and then in turn
/// the cheapest and a random one, drawn with a bias to the cheap.
fn draw(task: &Task<'_>) -> Vec<usize> {
    let (mut costs, mut random) = (Plane::of_costs(task).slopes, random(task.options.seed, 2));
    let (has_side_constraints, shares) = (task.problem.has_side_constraints(), budget_shares(task));
    // Further budgets weigh as much as the problem's own.
    let [own, further] = [&costs, &shares].map(|amounts| amounts.iter().sum::<f64>());
    if further > 0.0 {
        costs
            .iter_mut()
            .zip(shares)
            .for_each(|(cost, share)| *cost = *cost / own.max(1e-300) + share / further);
    }
    let mut cheapest = task.candidates.clone();
    cheapest.shuffle(&mut random);
    cheapest.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
    let mut weighted: Vec<_> =
        cheapest.iter().map(|&item| (costs[item] * random.random::<f64>(), item)).collect();
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut needed = Vec::new();
    for quotas in task.problem.quotas() {
        // Several groupings with many small groups would crowd out the rows that have a least.
        let is_capped = |row: usize| quotas.most[row] < usize::MAX && !has_side_constraints;
        let wanted = |row: usize| POOL_FACTOR * quotas.least[row].max(usize::from(is_capped(row)));
        let mut counts = quotas.count(&[]);
        for &item in &cheapest {
            for (row, _) in quotas.rows.row(item) {
                counts[row] += 1;
                needed.extend((counts[row] <= wanted(row)).then_some(item));
            }
        }
    }
    let mut drawn = vec![false; costs.len()];
    let in_turn = cheapest.iter().zip(weighted).flat_map(|(&cheap, (_, weighted))| [cheap, weighted]);
    needed.into_iter().chain(in_turn).filter(|&item| !std::mem::replace(&mut drawn[item], true)).collect()
}

/// Chooses from `pool` on a stand-in made for about `picks` items. `None` if it misses the target. `allowed`
/// is empty, or a set that meets the conditions.
fn choose(
    task: &Task<'_>,
    objective: &dyn Approximable,
    solve: Solver,
    (pool, allowed): (&[usize], &[usize]),
    picks: usize,
) -> Result<Option<Round>> {
    let forced = task.problem.included();
    let mut pool = [forced, pool, allowed].concat();
    pool.sort_unstable();
    pool.dedup();
    let proceed = |done| {
        task.report(Stage::Preparing, Some(done), None);
        !task.is_halted()
    };
    let plan = Plan { pool: &pool, picks: picks + forced.len(), seed: task.options.seed, proceed: &proceed };
    let since = Instant::now();
    let mut problem = task.problem.restricted(objective.stand_in(&plan), &pool);
    if needs_feasibility_search(task) && !allowed.is_empty() {
        problem = problem.with_start(allowed.iter().copied())?;
    }
    task.recorder.spend(Phase::Sampling, since, 0);
    if task.is_halted() {
        return Err(Error::Interrupted);
    }
    let aim = if task.aim.is_budget() { task.aim } else { Aim::Budget(f64::MAX) };
    // A search on the stand-in would mostly fit its errors, unless greedy is a poor match for the limits.
    let time_limit =
        if needs_feasibility_search(task) { task.options.time_limit } else { Some(Duration::ZERO) };
    let options = Options { time_limit, gap: None, ..task.options.clone() };
    let found = task.with_subtask(&problem, aim, &options, |inner| match task.aim {
        Aim::Budget(_) if needs_feasibility_search(task) => {
            auto::run_with_work(inner, STAND_IN_WORK).map(|outcome| (outcome.set, StopReason::Budget))
        }
        Aim::Budget(_) => solve(inner, task.options.method).map(|outcome| (outcome.set, outcome.stop)),
        Aim::Target(_) => {
            let method =
                if task.options.method == Method::Auto { Method::Greedy } else { task.options.method };
            let mut greedy = Greedy::start(inner, method)?;
            while greedy.selection.picks().len() < 2 * picks
                && let Ok(pick) = greedy.next(Caps::NONE)
            {
                greedy.selection.add(pick.item);
            }
            Ok((greedy.selection.members().to_vec(), StopReason::Target))
        }
    });
    // That the pool holds no answer does not prove that the items hold none.
    let (mut set, stop) =
        found.map_err(|error| if let Error::Infeasible(_) = error { Error::NotFound } else { error })?;
    // Nor does a proof, or the time limit of 0, say anything of the true objective.
    let stop = match stop {
        StopReason::Optimal | StopReason::Gap | StopReason::Precision | StopReason::TimeLimit => {
            StopReason::Budget
        }
        stop => stop,
    };

    let scored = task.problem.evaluate(&set)?;
    let mut ends = (scored.value, scored.cost);
    if task.aim.is_target() {
        let totals =
            std::iter::once((0.0, 0.0)).chain(scored.steps.iter().map(|step| (step.value, step.cost)));
        let reached = totals
            .enumerate()
            .skip(forced.len())
            .find(|(_, (value, cost))| task.aim.is_met(value - task.error.arithmetic, *cost));
        let Some((length, totals)) = reached else { return Ok(None) };
        set.truncate(length);
        ends = totals;
    }
    Ok(Some(Round { set, merit: task.aim.merit(ends.0, ends.1), stop }))
}
