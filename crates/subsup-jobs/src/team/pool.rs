//! From results and prices to the debate model.

use std::sync::Arc;

use subsup::models;
use subsup::models::{Agent, Debate};
use subsup::objective::Modular;
use subsup_files::{Error, Ids, Input, Result, Table, Warnings, quoted};

use super::evidence::{Billing, Evidence, Record, Tariff};
use super::{TeamOptions, View};
use crate::amounts::check_amount;
use crate::problem::{CostPart, NamedProblem, Units};

const OPTIMISTIC: &str =
    "The prediction is optimistic: in this model, debate never turns a right answer wrong.";

/// The agents that have results and a price, ready to be made into a team.
#[derive(Clone, Debug)]
pub struct Pool {
    pub(super) roster: NamedProblem,
    /// On the questions that the team is chosen on.
    pub(super) debate: Debate,
    pub(super) held_out: Option<Debate>,
    pub(super) lead: Option<usize>,
    pub(super) rounds: usize,
    pub(super) prompt_tokens: f64,
    pub(super) incomplete: usize,
    pub(super) unpriced: Vec<String>,
    notes: Vec<String>,
}

impl Pool {
    /// Reads `results` (tables, logs of Inspect AI, samples of lm-evaluation-harness, or folders of logs)
    /// and `prices` (a table, or LiteLLM's JSON).
    pub fn load(
        results: Vec<Input>,
        prices: Input,
        options: &TeamOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        check(options)?;
        let Evidence { ids, records, table, incomplete, unpriced, mut notes, files } =
            Evidence::read(results, Some(prices), Billing::Tokens, options, warnings)?;
        let lead = options.lead.as_deref();
        let lead = lead.map(|lead| find_lead(lead, &ids, &unpriced, table.as_ref())).transpose()?;

        let prompts: Vec<_> = records.iter().filter_map(|record| record.tariff?.prompt_tokens).collect();
        let prompt_tokens =
            options.prompt_tokens.unwrap_or(prompts.iter().sum::<f64>() / prompts.len() as f64);
        let agents = records.into_iter().filter_map(|Record { correct, tariff, .. }| {
            let Tariff { input_price, output_price, reply_tokens, openness, .. } = tariff?;
            let mut agent = Agent::new(correct, input_price, output_price, reply_tokens);
            agent.openness = openness.unwrap_or(options.openness);
            Some(agent)
        });
        let (debate, held_out) = debates(agents.collect(), prompt_tokens, options).map_err(Error::new)?;

        let (answering, reading) = debate.costs().map_err(Error::new)?;
        let parts = vec![CostPart::new("answering", answering), CostPart::new("reading replies", reading)];
        let alone =
            Modular::new(debate.agents().iter().map(Agent::accuracy).collect()).map_err(Error::new)?;
        let mut roster = NamedProblem::new(ids, Arc::new(alone), parts)?;
        roster = table.into_iter().fold(roster, NamedProblem::with_table);
        roster.problem = roster.problem.include(lead).map_err(Error::new)?;
        roster.title = Some("Which models should debate".to_owned());
        roster.units = Units { value: Some(Units::ACCURACY.to_owned()), cost: Some("USD".to_owned()) };
        roster.inputs = files;
        notes.push(OPTIMISTIC.to_owned());
        let rounds = options.rounds;
        Ok(Self { roster, debate, held_out, lead, rounds, prompt_tokens, incomplete, unpriced, notes })
    }

    /// The agents as items, to be forced, forbidden or limited by groups for [`choose`](Self::choose).
    /// Its objective is only a stand-in, since the true one depends on the lead.
    pub fn roster(&self) -> &NamedProblem {
        &self.roster
    }

    /// What the user must know about how the results were read, and about the prediction.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

fn check(options: &TeamOptions) -> Result<()> {
    if options.peers.is_some() && options.view != View::Local {
        let cause =
            "peers go with --view local, or view=\"local\"; in the global view an agent hears the whole team";
        return Err(Error::new(cause));
    }
    check_amount("prompt_tokens", options.prompt_tokens)?;
    check_amount("reply_tokens", options.reply_tokens)?;
    match (0.0..=1.0).contains(&options.openness) {
        true => Ok(()),
        false => {
            Err(Error::new(format!("{} is not between 0 and 1", options.openness)).with_option("openness"))
        }
    }
}

fn find_lead(lead: &str, ids: &Ids, unpriced: &[String], prices: Option<&Table>) -> Result<usize> {
    if unpriced.iter().any(|name| name == lead.trim()) {
        let error = Error::new(format!("the lead {} has no price", quoted(lead)));
        return Err(prices.into_iter().fold(error, |error, prices| error.in_file(prices.name())));
    }
    Ok(ids.require(lead).map_err(|error| error.with_option("lead"))? as usize)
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
    match options.holdout {
        Some(share) => {
            whole.split(share, options.seed).map(|(chosen_on, held_out)| (chosen_on, Some(held_out)))
        }
        None => Ok((whole, None)),
    }
}

/// The agents that are not forbidden.
pub(super) fn allowed(roster: &NamedProblem) -> impl Iterator<Item = usize> {
    (0..roster.items.len()).filter(|agent| !roster.problem.excluded().contains(agent))
}
