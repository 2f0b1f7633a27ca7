//! Several methods on one problem.

use std::time::Instant;

use serde::Serialize;
use serde_json::Map;
use subsup::{Error, Goal, Method, Options, Overflow};

use crate::problem::NamedProblem;
use crate::result::{Answer, FORMAT};

/// The answers of several methods, in the order in which they ran. There is at least one.
#[derive(Debug, Serialize)]
pub struct Comparison {
    /// The version of this format.
    pub format: u32,
    /// For a budget: the tightest bound that any of the methods proved.
    pub upper_bound: Option<f64>,
    /// The same for a target.
    pub lower_bound: Option<f64>,
    /// The same for a budget, on distances.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance_bound: Option<f64>,
    /// Each has its `seconds` as an extra field.
    pub results: Vec<Answer>,
    /// The methods that gave no answer.
    pub refusals: Vec<Refusal>,
}

/// A method that gave no answer.
#[derive(Debug, Serialize)]
pub struct Refusal {
    /// Its name.
    pub method: &'static str,
    /// Why not.
    pub reason: String,
}

impl Comparison {
    /// Solves once with each of `runs`. Fails if the input is bad, if no answer exists, or if every method refuses.
    pub fn run(named: &NamedProblem, goal: Goal, runs: Vec<Options>) -> subsup::Result<Self> {
        let (mut results, mut refusals) = (Vec::new(), Vec::new());
        for mut options in runs {
            if matches!(options.method, Method::Auto | Method::Exact | Method::Stochastic) {
                options.overflow = Overflow::Never;
            }
            let (start, stop) = (Instant::now(), options.monitor.iter().any(|monitor| monitor.interrupted()));
            match if stop { Err(Error::Interrupted) } else { named.problem.solve(goal, &options) } {
                Ok(solution) => {
                    let extra = Map::from_iter([("seconds".into(), start.elapsed().as_secs_f64().into())]);
                    results.push(Answer { extra, ..Answer::new(named, &solution) });
                }
                Err(error @ (Error::Invalid(_) | Error::Infeasible(_))) => return Err(error),
                Err(error) => refusals.push((options.method.name(), error)),
            }
        }
        if let (None, Some((_, error))) = (results.first(), refusals.first()) {
            return Err(error.clone());
        }
        let refusals =
            refusals.into_iter().map(|(method, error)| Refusal { method, reason: error.to_string() });
        Ok(Self {
            format: FORMAT,
            upper_bound: results.iter().filter_map(|answer| answer.upper_bound).reduce(f64::min),
            lower_bound: results.iter().filter_map(|answer| answer.lower_bound).reduce(f64::max),
            distance_bound: results.iter().filter_map(|answer| answer.distance_bound).reduce(f64::max),
            results,
            refusals: refusals.collect(),
        })
    }

    /// The gap against the tightest bound of any method, for an answer that meets the conditions.
    pub fn gap(&self, answer: &Answer) -> Option<f64> {
        let (low, high) = match (self.upper_bound, self.lower_bound) {
            _ if !answer.feasible => return None,
            _ if self.distance_bound.is_some() => self.distance_bound.zip(answer.distance)?,
            (Some(bound), _) => (answer.value, bound),
            (_, bound) => (bound?, answer.cost),
        };
        Some(if answer.optimal { 0.0 } else { subsup::gap(low, high) })
    }
}
