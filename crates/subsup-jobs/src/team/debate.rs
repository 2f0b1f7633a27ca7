//! The paper's debate: the choice of a lead and its helpers.

use subsup::models::{self, Agent, Debate};
use subsup::{Goal, Infeasible, Options, Problem, Solution};
use subsup_files::{Error, Result, quoted};

use super::evidence::{Evidence, Record, Tariff};
use super::pool::{allowed, as_accuracy};
use super::{Pool, TeamOptions, View};
use crate::problem::{CostPart, NamedProblem};
use crate::{Details, Solved};

const CEILING: &str = "The accuracy of a debate is an optimistic ceiling: in this model a right answer never turns \
    wrong, while real debates end near the vote of their first answers.";

/// Tokenisers and chat templates make one prompt up to about this much longer for one agent than for another.
/// Beyond it the agents read different things, as when one calls tools, and each is billed for its own.
const SAME_PROMPT: f64 = 1.5;

/// What a pool keeps to choose a debate.
#[derive(Clone, Debug)]
pub(super) struct Debating {
    /// On the questions that the team is chosen on, and on those that are held out.
    pub(super) debate: Debate,
    pub(super) held_out: Option<Debate>,
    lead: Option<usize>,
    pub(super) rounds: usize,
    pub(super) prompt_tokens: f64,
}

impl Debating {
    pub(super) fn new(evidence: &Evidence, options: &TeamOptions) -> Result<Self> {
        let lead = options.lead.as_deref().map(|lead| find_lead(lead, evidence)).transpose()?;
        let prompts: Vec<_> =
            evidence.records.iter().filter_map(|record| record.tariff?.prompt_tokens).collect();
        let prompt_tokens =
            options.prompt_tokens.unwrap_or(prompts.iter().sum::<f64>() / prompts.len() as f64);
        let shortest = prompts.iter().copied().fold(f64::INFINITY, f64::min);
        let prompts_differ = prompts.iter().any(|&prompt| prompt > SAME_PROMPT * shortest);
        let agents = evidence.records.iter().filter_map(|Record { correct, tariff, .. }| {
            let Tariff { input_price, output_price, prompt_tokens, reply_tokens, openness } = (*tariff)?;
            let mut agent = Agent::new(correct.clone(), input_price, output_price, reply_tokens);
            agent.openness = openness.unwrap_or(options.openness);
            agent.prompt_tokens = prompt_tokens.filter(|_| prompts_differ);
            Some(agent)
        });
        let (debate, held_out) = debates(agents.collect(), prompt_tokens, options).map_err(Error::new)?;
        Ok(Self { debate, held_out, lead, rounds: options.rounds, prompt_tokens })
    }

    /// Gives the `roster` the bill of a debate and its lead, and the `notes` its caveat.
    pub(super) fn adapt(&self, roster: &mut NamedProblem, notes: &mut Vec<String>) -> Result<()> {
        let (answering, reading) = self.debate.costs().map_err(Error::new)?;
        roster.cost_parts =
            vec![CostPart::new("answering", answering), CostPart::new("reading replies", reading)];
        roster.problem = roster.problem.clone().include(self.lead).map_err(Error::new)?;
        roster.title = Some("Which models should debate".to_owned());
        notes.push(CEILING.to_owned());
        Ok(())
    }

    fn best_lead(
        &self,
        roster: &NamedProblem,
        goal: Goal,
        options: &Options,
    ) -> subsup::Result<(usize, Solution)> {
        let leads: Vec<_> = allowed(roster).collect();
        let restrict = |problem: Problem<'static>| problem.with_conditions_of(&roster.problem);
        self.debate.best_lead(&leads, goal, options, restrict).map_err(|mut error| {
            // The clash was proved for one lead, and its own wording would call that lead a forced item.
            if let subsup::Error::Infeasible(Infeasible::Limits { cause, .. }) = &mut error {
                *cause = Some("so it is for one lead, and no other meets all conditions".to_owned());
            }
            error
        })
    }

    fn led_by(&self, lead: usize, roster: &NamedProblem) -> subsup::Result<NamedProblem> {
        let mut named = roster.clone();
        named.problem = self.debate.problem(lead)?.with_conditions_of(&roster.problem)?;
        Ok(named)
    }
}

impl Pool {
    /// The team, the lead included. If no lead was given, its bounds hold over all leads.
    pub(super) fn choose_debate(
        &self,
        debating: &Debating,
        roster: &NamedProblem,
        goal: Goal,
        options: &Options,
    ) -> subsup::Result<Solved> {
        let (lead, solution) = match debating.lead {
            Some(lead) => (lead, debating.led_by(lead, roster)?.problem.solve(goal, options)?),
            None => debating.best_lead(roster, goal, options)?,
        };
        let details = Details::Debate(Box::new(self.assess(debating, lead, &solution, roster)?));
        Ok(Solved { problem: debating.led_by(lead, roster)?, solution, details })
    }

    /// For the frontier of a debate: a lead, its problem, and `goal` with any target as an accuracy. Unless the user
    /// gave one, the lead is the best for the goal, or without a goal the one that reaches the highest accuracy most
    /// cheaply. `None` under any other protocol.
    pub fn debate(
        &self,
        roster: &NamedProblem,
        goal: Option<Goal>,
        options: &Options,
    ) -> subsup::Result<Option<(usize, NamedProblem, Option<Goal>)>> {
        let Some(debating) = &self.debating else { return Ok(None) };
        let goal = goal.map(as_accuracy).transpose()?;
        let best = || debating.best_lead(roster, goal.unwrap_or(Goal::TargetShare(1.0)), options);
        let lead = debating.lead.map_or_else(|| best().map(|best| best.0), Ok)?;
        Ok(Some((lead, debating.led_by(lead, roster)?, goal)))
    }
}

fn find_lead(lead: &str, evidence: &Evidence) -> Result<usize> {
    if evidence.unpriced.iter().any(|name| name == lead.trim()) {
        let error = Error::new(format!("the lead {} has no price", quoted(lead)));
        return Err(evidence.table.iter().fold(error, |error, prices| error.in_file(prices.name())));
    }
    Ok(evidence.ids.require(lead).map_err(|error| error.with_option("lead"))? as usize)
}

/// The debate to choose on, and the one to score on.
fn debates(
    agents: Vec<Agent>,
    prompt_tokens: f64,
    options: &TeamOptions,
) -> subsup::Result<(Debate, Option<Debate>)> {
    let mut view =
        if options.view == View::Local { models::View::local(options.seed) } else { models::View::Global };
    if let models::View::Local { peers, .. } = &mut view {
        *peers = options.peers.unwrap_or(*peers);
    }
    let whole = Debate::new(agents, prompt_tokens, options.rounds)?.with_view(view)?;
    let whole = if options.bill_history { whole.with_history() } else { whole };
    match options.holdout {
        Some(share) => {
            whole.split(share, options.seed).map(|(chosen_on, held_out)| (chosen_on, Some(held_out)))
        }
        None => Ok((whole, None)),
    }
}
