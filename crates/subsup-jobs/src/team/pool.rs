//! From results and prices to the agents that teams are made of.

use std::sync::Arc;

use serde::Serialize;
use subsup::cost::Linear;
use subsup::models::{self, Attempts, Panel};
use subsup::objective::Modular;
use subsup::{Goal, Infeasible, Options};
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
    /// The core's protocols that it chooses among: none for a debate.
    pub(super) considered: Vec<models::Protocol>,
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
        let considered = usable_protocols(&panel, &ids, options, &mut notes)?;

        let mut roster = roster(&panel, ids)?;
        roster.set_sources(table, files, &options.reading, warnings);
        roster.context.existing_refusal =
            Some("a team has no existing members, since each one is billed; include them instead");
        if let Some(debating) = &debating {
            debating.adapt(&mut roster, &mut notes)?;
        }
        let omissions = Omissions { incomplete_questions: incomplete, unpriced };
        Ok(Self {
            roster,
            panel,
            held_out,
            protocol: options.protocol,
            considered,
            debating,
            omissions,
            notes,
        })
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

/// The agents that are not forbidden.
pub(super) fn allowed(roster: &NamedProblem) -> impl Iterator<Item = usize> {
    (0..roster.items.len()).filter(|agent| !roster.problem.excluded().contains(agent))
}

/// For a team, a share such as 90% is an accuracy, and not a share of what all agents reach.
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
    let alone = (0..ids.len()).map(|agent| panel.performance(models::Protocol::Single, &[agent]));
    let alone = alone.map(|alone| alone.map(|alone| (alone.accuracy, alone.bill)));
    let (accuracies, bills) = alone.collect::<subsup::Result<_>>().map_err(Error::new)?;
    let parts = vec![CostPart::new("answering", Linear::new(bills).map_err(Error::new)?)];
    let mut roster = NamedProblem::new(ids, Arc::new(Modular::new(accuracies).map_err(Error::new)?), parts)?;
    roster.title = Some("Which models to ask".to_owned());
    roster.units =
        Units { value: Some(Units::ACCURACY.to_owned()), cost: Some("USD".to_owned()), item: Some("model") };
    Ok(roster)
}

/// The protocols that the options ask for and the results allow. What is left out is added to the `notes`.
fn usable_protocols(
    panel: &Panel,
    ids: &Ids,
    options: &TeamOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<models::Protocol>> {
    let mut protocols = options.protocols();
    let without_answers: Vec<_> = (0..ids.len()).filter(|&agent| !panel.has_answers(agent)).collect();
    if without_answers.is_empty() || !protocols.iter().any(|protocol| protocol.compares_answers()) {
        return Ok(protocols);
    }
    if without_answers.len() < ids.len() {
        let names: Vec<_> = without_answers.iter().map(|&agent| ids.name(agent).to_owned()).collect();
        notes.push(format!(
            "The results hold no answers of {}, which take no part in vote or agree.",
            listed(&names)
        ));
    } else if let [only] = protocols[..] {
        return Err(Error::new(format!("{only} needs {NO_ANSWERS}")).with_option("protocol"));
    } else {
        protocols.retain(|protocol| !protocol.compares_answers());
        notes.push(format!("The protocols vote and agree are left out. They need {NO_ANSWERS}."));
    }
    Ok(protocols)
}
