//! From results and prices to the agents that teams are made of.

use std::sync::Arc;

use serde::Serialize;
use subsup::cost::Linear;
use subsup::models::{Attempts, Panel, Performance, Protocol as Rule};
use subsup::objective::Modular;
use subsup::{Goal, Infeasible, LimitKind, Options, Solution};
use subsup_files::{Error, Ids, Input, Result, Warnings, listed};

use super::debate::Debating;
use super::evidence::{Billing, Evidence, Record};
use super::{Protocol, TeamOptions};
use crate::Solved;
use crate::problem::{CostPart, NamedProblem, Units};

const NO_ANSWERS: &str = "the answers themselves, and not only whether they are right: give the results a \
    column \"answer\", or logs that hold the answers";

/// The agents that have results and a bill, ready to be made into a team.
#[derive(Clone, Debug)]
pub struct Pool {
    pub(super) roster: NamedProblem,
    /// On the questions that the team is chosen on, and on those that are held out.
    pub(super) panel: Panel,
    pub(super) held_out: Option<Panel>,
    pub(super) protocol: Protocol,
    /// What that protocol may choose among, unless it is a debate.
    pub(super) open: Vec<Rule>,
    pub(super) debating: Option<Debating>,
    pub(super) omissions: Omissions,
    notes: Vec<String>,
}

/// What of the results had no part in the choice.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Omissions {
    /// How many questions not every agent answered.
    pub incomplete_questions: usize,
    /// The agents that were left out for want of a price.
    pub unpriced: Vec<String>,
}

/// One model that answers once, alone.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Single {
    /// Its name.
    pub agent: String,
    /// Its accuracy.
    pub accuracy: f64,
    /// Its bill.
    pub bill: f64,
}

impl Pool {
    /// Reads `results` (tables, logs of Inspect AI, samples of lm-evaluation-harness, or folders of logs)
    /// and `prices` (a table, or LiteLLM's JSON), which results with a cost for each attempt do without.
    pub fn load(
        results: Vec<Input>,
        prices: Option<Input>,
        options: &TeamOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        options.check(warnings)?;
        let is_debate = options.protocol == Protocol::Debate;
        let billing = if is_debate { Billing::Tokens } else { Billing::Attempts };
        let evidence = Evidence::read(results, prices, billing, options, warnings)?;
        let debating = is_debate.then(|| Debating::new(&evidence, options)).transpose()?;
        let Evidence { ids, records, table, incomplete, unpriced, mut notes, files } = evidence;

        let attempts = |Record { correct, answers, costs, .. }| {
            answers.into_iter().fold(Attempts::new(correct, costs), Attempts::with_answers)
        };
        let mut panel = Panel::new(records.into_iter().map(attempts).collect()).map_err(Error::new)?;
        let mut held_out = None;
        if let Some(share) = options.holdout {
            let (kept, held) = panel.split(share, options.seed).map_err(Error::new)?;
            (panel, held_out) = (kept, Some(held));
        }
        let open = open_protocols(&panel, &ids, options, &mut notes)?;

        let mut roster = roster(&panel, ids)?;
        roster = table.into_iter().fold(roster, NamedProblem::with_table);
        (roster.inputs, roster.context.reading) = (files, options.reading.clone());
        roster.accounts = warnings.accounts().clone();
        roster.context.against_existing =
            Some("a team has no existing members, since each one is billed; include them instead");
        if let Some(debating) = &debating {
            debating.adapt(&mut roster, &mut notes)?;
        }
        let omissions = Omissions { incomplete_questions: incomplete, unpriced };
        Ok(Self { roster, panel, held_out, protocol: options.protocol, open, debating, omissions, notes })
    }

    /// The agents as items, to be forced, forbidden or limited for [`choose`](Self::choose). Its objective is only
    /// a stand-in, since the true one depends on the lead or the order.
    pub fn roster(&self) -> &NamedProblem {
        &self.roster
    }

    /// What the user must know about how the results were read, and about the prediction.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The best team under the conditions of a [`roster`](Self::roster). Its value is an accuracy from 0 to 1, as
    /// is any target, and its cost the whole bill for 1,000 questions.
    pub fn choose(&self, roster: &NamedProblem, goal: Goal, options: &Options) -> subsup::Result<Solved> {
        let goal = as_accuracy(goal)?;
        let solved = match &self.debating {
            Some(debating) => self.choose_debate(debating, roster, goal, options),
            None => self.choose_lineup(roster, goal, options),
        };
        let mut solved = solved.map_err(|error| in_percent(error, goal))?;
        solved.solution.notes.extend_from_slice(&self.notes);
        Ok(solved)
    }
}

/// Puts the target in percent where an error names it among the limits that clash.
fn in_percent(mut error: subsup::Error, goal: Goal) -> subsup::Error {
    let Goal::Target(target) = goal else { return error };
    let texts = match &mut error {
        subsup::Error::Infeasible(Infeasible::Limits { limits, .. }) => &mut limits[..],
        subsup::Error::Infeasible(Infeasible::GroupLimits { cause, .. }) => std::slice::from_mut(cause),
        _ => &mut [],
    };
    let percent = format!("the target of {}%", (target * 1e10).round() / 1e8);
    texts.iter_mut().for_each(|text| *text = text.replace(&format!("the target of {target}"), &percent));
    error
}

/// Each agent that is neither forbidden nor over a further budget, alone.
pub(super) fn singles(panel: &Panel, roster: &NamedProblem) -> subsup::Result<Vec<Performance>> {
    let fits = |&agent: &usize| {
        let usage = roster.problem.evaluate(&[agent]).map(|alone| alone.limits).unwrap_or_default();
        usage.iter().all(|limit| limit.met || limit.kind != LimitKind::Cost)
    };
    allowed(roster).filter(fits).map(|agent| panel.performance(Rule::Single, &[agent])).collect()
}

/// The most accurate of the `singles` whose bill passes `fits`, and of equals the cheapest.
pub(super) fn best_single(singles: &[Performance], fits: impl Fn(f64) -> bool) -> Option<&Performance> {
    let fitting = singles.iter().filter(|single| fits(single.bill));
    fitting.min_by(|a, b| b.accuracy.total_cmp(&a.accuracy).then(a.bill.total_cmp(&b.bill)))
}

/// Whether a bill is within the solution's budget, or else within its cost, up to rounding.
pub(super) fn is_affordable(bill: f64, solution: &Solution) -> bool {
    subsup::gap(solution.budget.unwrap_or(0.0).max(solution.cost), bill) == 0.0
}

impl Single {
    pub(super) fn new(roster: &NamedProblem, alone: &Performance) -> Self {
        let agent = roster.items.name(alone.lineup[0]).to_owned();
        Self { agent, accuracy: alone.accuracy, bill: alone.bill }
    }
}

/// The agents that are not forbidden.
pub(super) fn allowed(roster: &NamedProblem) -> impl Iterator<Item = usize> {
    (0..roster.items.len()).filter(|agent| !roster.problem.excluded().contains(agent))
}

pub(super) fn as_accuracy(goal: Goal) -> subsup::Result<Goal> {
    match goal {
        Goal::Target(accuracy) | Goal::TargetShare(accuracy) if accuracy > 1.0 => {
            Err(subsup::Error::Unsupported(
                "the target is an accuracy of at most 100%, such as 90% or 0.9".into(),
            ))
        }
        Goal::TargetShare(accuracy) => Ok(Goal::Target(accuracy)),
        goal => Ok(goal),
    }
}

/// The agents, each with its accuracy and its bill alone.
fn roster(panel: &Panel, ids: Ids) -> Result<NamedProblem> {
    let alone = (0..ids.len()).map(|agent| panel.performance(Rule::Single, &[agent]));
    let alone = alone.map(|alone| alone.map(|alone| (alone.accuracy, alone.bill)));
    let (accuracies, bills) = alone.collect::<subsup::Result<_>>().map_err(Error::new)?;
    let parts = vec![CostPart::new("answering", Linear::new(bills).map_err(Error::new)?)];
    let mut roster = NamedProblem::new(ids, Arc::new(Modular::new(accuracies).map_err(Error::new)?), parts)?;
    roster.title = Some("Which models to ask".to_owned());
    roster.units =
        Units { value: Some(Units::ACCURACY.to_owned()), cost: Some("USD".to_owned()), item: Some("model") };
    Ok(roster)
}

/// The protocols that the options ask for and the results allow. The `notes` learn what is left out.
fn open_protocols(
    panel: &Panel,
    ids: &Ids,
    options: &TeamOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Rule>> {
    let mut open = options.protocols();
    let silent: Vec<_> = (0..ids.len()).filter(|&agent| !panel.has_answers(agent)).collect();
    if silent.is_empty() || !open.iter().any(|protocol| protocol.compares_answers()) {
        return Ok(open);
    }
    if silent.len() < ids.len() {
        let names: Vec<_> = silent.iter().map(|&agent| ids.name(agent).to_owned()).collect();
        notes.push(format!(
            "The results hold no answers of {}, which take no part in vote or agree.",
            listed(&names)
        ));
    } else if let [only] = open[..] {
        return Err(Error::new(format!("{only} needs {NO_ANSWERS}")).with_option("protocol"));
    } else {
        open.retain(|protocol| !protocol.compares_answers());
        notes.push(format!("The protocols vote and agree are left out. They need {NO_ANSWERS}."));
    }
    Ok(open)
}
