//! Results with named items, as they are written to JSON and read back.
//!
//! Within format 1, fields may be added but none is removed or changes its meaning.

mod curve;

use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use subsup::{Evaluation, Goal, Solution};
use subsup_files::json::to_json;
use subsup_files::{Account, Error, Location, Result, Warnings, read_document};

use crate::problem::{NamedProblem, Units};
use crate::usage::{Usage, breaches};
pub use curve::{Curve, Point};

/// The version of the JSON that is written, and the only one that is read.
pub const FORMAT: u32 = 1;

/// A chosen set, and what is proved about it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(title = "subsup result")]
pub struct Answer {
    /// The version of this format.
    #[schemars(range(min = 1, max = 1))]
    pub format: u32,
    /// The ids of the chosen items, forced ones first.
    pub selected: Vec<String>,
    /// The ids of the items that were there already, which are not among those.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub existing: Vec<String>,
    /// The value of both together.
    pub value: f64,
    /// The cost of the chosen items.
    pub cost: f64,
    /// The budget, if one was given.
    pub budget: Option<f64>,
    /// The target as a value, if one was given.
    pub target: Option<f64>,
    /// False only if the cost is over a budget.
    pub within_budget: bool,
    /// Whether the set meets every condition: budget or target, forced and forbidden items, and limits.
    pub feasible: bool,
    /// How much of each limit the set uses. A group is left out if it has only a most and the set takes none of it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub limits: Vec<Usage>,
    /// For a budget: no set within it is worth more.
    pub upper_bound: Option<f64>,
    /// For a target: no set that reaches it costs less.
    pub lower_bound: Option<f64>,
    /// For an objective on distances: the total distance from each target to its nearest chosen item.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub distance: Option<f64>,
    /// With a distance, for a budget: no set within it has a shorter distance.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub distance_bound: Option<f64>,
    /// For an objective on distances: the target as it was given, the most that the distance may be.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub distance_target: Option<f64>,
    /// (upper_bound - value) / upper_bound, (cost - lower_bound) / cost, or (distance - distance_bound) / distance.
    pub gap: Option<f64>,
    /// True only if the set is proved to be the best.
    pub optimal: bool,
    /// What the paper's theorems promise, where they apply.
    pub guarantee: Option<Guarantee>,
    /// The value of all items together, unless that is too much work to compute.
    pub total_value: Option<f64>,
    /// Where all items together cannot cover each target as often as asked: the value if they could.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub asked_value: Option<f64>,
    /// How many items there were to choose from.
    pub items: usize,
    /// What each part of the cost comes to.
    pub cost_parts: Vec<PartCost>,
    /// What value and cost are measured in.
    pub units: Units,
    /// What each item adds to those before it.
    pub steps: Vec<Step>,
    /// The method that chose the set, or "evaluate" for a set that was given.
    pub method: String,
    /// Why the method ended.
    pub stop_reason: Option<String>,
    /// How many gains and losses of the objective it asked for.
    pub evaluations: u64,
    /// What else the reader must know.
    pub notes: Vec<String>,
    /// How each file or table of data was read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inputs: Vec<Account>,
    /// Further fields, such as those of `team`, `place` and `sample`.
    #[serde(flatten)]
    pub extra: Map<String, Value>,
}

/// What a theorem promises before any look at the instance's own bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Guarantee {
    /// The value is at least this share of the optimum; under the rule "dual", of the target.
    pub ratio: f64,
    /// The theorem.
    pub rule: String,
    /// The upper bound on the cost's curvature that was used.
    pub curvature: f64,
    /// The upper bound on the objective's curvature that was used.
    pub objective_curvature: f64,
    /// The cost is at most this multiple of the budget; under the rule "dual", of the least cost.
    pub cost_factor: Option<f64>,
}

/// What one part of the cost comes to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct PartCost {
    /// The part.
    pub name: String,
    /// Its cost for the chosen set.
    pub cost: f64,
}

/// One item of a set, and what it adds to those before it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Step {
    /// The item's id.
    pub item: String,
    /// The value that it adds.
    pub gain: f64,
    /// The cost that it adds.
    pub marginal_cost: f64,
    /// The value so far.
    pub value: f64,
    /// The cost so far.
    pub cost: f64,
}

/// The JSON Schema of an [`Answer`].
pub fn schema() -> Value {
    let mut schema = schemars::schema_for!(Answer).to_value();
    // A problem file refuses unknown units, but a result may gain fields.
    schema["$defs"]["Units"]["additionalProperties"] = true.into();
    schema
}

impl Answer {
    /// Names the items of a solution of `named.problem`.
    pub fn new(named: &NamedProblem, solution: &Solution) -> Self {
        Self {
            value: solution.value,
            cost: solution.cost,
            budget: solution.budget,
            target: solution.target,
            within_budget: solution.within_budget,
            feasible: solution.meets_goal(),
            upper_bound: solution.upper_bound,
            lower_bound: solution.lower_bound,
            distance: solution.distance,
            distance_bound: solution.distance_bound,
            distance_target: solution.distance_target,
            gap: solution.gap,
            optimal: solution.optimal,
            guarantee: solution.guarantee.map(Guarantee::new),
            method: solution.method.name().to_owned(),
            stop_reason: Some(solution.stop_reason.name().to_owned()),
            evaluations: solution.evaluations,
            notes: [named.notes(), &solution.notes].concat(),
            limits: Usage::all(&solution.limits),
            ..Self::of_steps(named, &solution.steps)
        }
    }

    /// Names the items of a given set, and judges it against `goal`. Nothing is proved about it.
    pub fn evaluated(named: &NamedProblem, scored: &Evaluation, goal: Option<Goal>) -> subsup::Result<Self> {
        let (answer, objective) = (Self::of_steps(named, &scored.steps), named.problem.objective());
        let total = || objective.value(&(0..objective.items()).collect::<Vec<_>>());
        let distance_target = match goal {
            Some(Goal::Target(most)) => objective.total_distance().map(|_| most),
            _ => None,
        };
        let (budget, target) = match goal.map(|goal| named.problem.goal_in_values(goal)).transpose()? {
            Some(Goal::Budget(budget)) => (Some(budget), None),
            Some(Goal::Target(target)) => (None, Some(target)),
            Some(Goal::TargetShare(share)) => (None, Some(share * answer.total_value.unwrap_or_else(total))),
            _ => (None, None),
        };
        let within_budget = budget.is_none_or(|budget| scored.is_within(budget));
        let reaches = match distance_target {
            Some(most) => scored.is_as_near_as(most),
            None => target.is_none_or(|target| scored.reaches(target)),
        };
        Ok(Self {
            distance: scored.distance,
            distance_target,
            value: scored.value,
            cost: scored.cost,
            budget,
            target,
            within_budget,
            feasible: scored.admissible && within_budget && reaches,
            method: "evaluate".to_owned(),
            notes: named
                .notes()
                .iter()
                .cloned()
                .chain(objective.caveat())
                .chain(breaches(named, scored))
                .collect(),
            limits: Usage::all(&scored.limits),
            ..answer
        })
    }

    fn of_steps(named: &NamedProblem, steps: &[subsup::Step]) -> Self {
        let set: Vec<_> = steps.iter().map(|step| step.item).collect();
        let parts = named.cost_parts.iter();
        Self {
            format: FORMAT,
            selected: named.ids(&set),
            existing: named.ids(named.problem.existing()),
            total_value: named.problem.objective().total(),
            asked_value: named.shortfall.asked_value,
            items: named.items.len(),
            cost_parts: parts
                .map(|part| PartCost { name: part.name.clone(), cost: part.cost.value(&set) })
                .collect(),
            units: named.units.clone(),
            inputs: named.accounts.all(),
            steps: steps.iter().map(|step| Step::new(named, step)).collect(),
            ..Self::default()
        }
    }

    /// What the existing items are worth by themselves.
    pub fn existing_value(&self) -> f64 {
        self.steps.first().map_or(self.value, Step::value_before)
    }

    /// Reads a stored result from a file, or from standard input for `-`.
    pub fn read(path: impl AsRef<Path>, warnings: &Warnings) -> Result<Self> {
        let text = read_document(path.as_ref(), warnings)?;
        Self::from_json(&text).map_err(|error| error.in_file(path.as_ref().display()))
    }

    /// Reads a result of format 1. Only `format`, `selected`, `value` and `cost` must be there.
    pub fn from_json(text: &str) -> Result<Self> {
        let refuse =
            |cause: &dyn std::fmt::Display| Error::new(format!("not a JSON result of subsup: {cause}"));
        let given: Map<String, Value> = serde_json::from_str(text)
            .map_err(|error| refuse(&error).at(Location::Line(error.line().max(1) as u64)))?;
        if let Some(format) = given.get("format").filter(|&format| *format != FORMAT) {
            return Err(Error::new(format!("this version of subsup reads format {FORMAT}, not {format}")));
        }
        if let Some(key) =
            ["format", "selected", "value", "cost"].iter().find(|&&key| !given.contains_key(key))
        {
            return Err(refuse(&format_args!("`{key}` is missing")));
        }
        // Missing fields take their defaults. If reading fails, each field is read alone to find the one at fault.
        let blank = serde_json::to_value(Self::default()).map_err(Error::new)?;
        let read = |fields: &[(&String, &Value)]| {
            let mut whole = blank.clone();
            fields.iter().for_each(|&(key, value)| whole[key] = value.clone());
            serde_json::from_value::<Self>(whole)
        };
        let fields: Vec<_> = given.iter().collect();
        read(&fields).map_err(|error| match fields.iter().find(|&&field| read(&[field]).is_err()) {
            Some((key, _)) => refuse(&format_args!("in `{key}`, {error}")),
            None => refuse(&error),
        })
    }

    /// The result as indented JSON.
    pub fn to_json(&self) -> String {
        to_json(self)
    }
}

impl Step {
    /// The value without this item. Before the first, that is what any existing items give.
    pub fn value_before(&self) -> f64 {
        if subsup::gap(self.gain, self.value) == 0.0 { 0.0 } else { self.value - self.gain }
    }

    fn new(
        named: &NamedProblem,
        &subsup::Step { item, gain, marginal_cost, value, cost, .. }: &subsup::Step,
    ) -> Self {
        Self { item: named.items.name(item).to_owned(), gain, marginal_cost, value, cost }
    }
}

impl Guarantee {
    fn new(guarantee: subsup::certificate::Guarantee) -> Self {
        let subsup::certificate::Guarantee {
            ratio, rule, curvature, objective_curvature, cost_factor, ..
        } = guarantee;
        Self { ratio, rule: rule.name().to_owned(), curvature, objective_curvature, cost_factor }
    }
}
