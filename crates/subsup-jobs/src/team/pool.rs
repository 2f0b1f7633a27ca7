//! From results and prices to the debate model.

use std::sync::Arc;

use subsup::models;
use subsup::models::{Agent, Debate};
use subsup::objective::Modular;
use subsup_files::logs::{CHARACTERS_PER_TOKEN, Found, files_in, read_log};
use subsup_files::{Error, Ids, Input, Reader, Result, Warnings, listed, quoted};

use super::grades::{Grades, Mean};
use super::prices::Prices;
use super::{TeamOptions, View, logs, tables};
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
        let mut reader = Reader::new(&options.reading, warnings);
        let prices = Prices::read(prices, &mut reader)?;
        let mut grades = read_results(results, &prices, &mut reader, options)?;
        let (priced, entries, unpriced) = match_prices(&grades.agents, &prices, warnings)?;
        let mut ids = Ids::new();
        priced.iter().try_for_each(|&agent| ids.intern(grades.agents.name(agent)).map(drop))?;
        ids.close("the agents that have results and a price");
        let lead =
            options.lead.as_deref().map(|lead| find_lead(lead, &ids, &unpriced, &prices)).transpose()?;

        let (verdicts, incomplete) = grades.verdicts(&priced, options)?;
        let (prompt_tokens, replies) = lengths(&mut grades, &priced, options)?;
        let agents = verdicts.into_iter().zip(&entries).zip(replies).map(|((correct, &entry), reply)| {
            let entry = prices.entry(entry);
            let [input, output] = entry.price.unwrap_or_default();
            let mut agent = Agent::new(correct, input, output, reply);
            agent.openness = entry.openness.unwrap_or(options.openness);
            agent
        });
        let (debate, held_out) = debates(agents.collect(), prompt_tokens, options).map_err(Error::new)?;

        let (answering, reading) = debate.costs().map_err(Error::new)?;
        let parts = vec![CostPart::new("answering", answering), CostPart::new("reading replies", reading)];
        let alone =
            Modular::new(debate.agents().iter().map(Agent::accuracy).collect()).map_err(Error::new)?;
        let mut roster =
            NamedProblem::new(ids, Arc::new(alone), parts)?.with_table(prices.table(&entries, &reader)?);
        roster.problem = roster.problem.include(lead).map_err(Error::new)?;
        roster.title = Some("Which models should debate".to_owned());
        roster.units = Units { value: Some(Units::ACCURACY.to_owned()), cost: Some("USD".to_owned()) };
        roster.inputs = reader.files;
        grades.note(OPTIMISTIC.to_owned());
        let (rounds, notes) = (options.rounds, grades.notes);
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

fn read_results(
    inputs: Vec<Input>,
    prices: &Prices,
    reader: &mut Reader<'_>,
    options: &TeamOptions,
) -> Result<Grades> {
    let (mut grades, mut logs) = (Grades::default(), Vec::new());
    for input in inputs {
        if let Input::File(folder) = &input
            && folder.is_dir()
        {
            let known = logs.len();
            for file in files_in(folder)? {
                if let Found::Log(log) = read_log(&reader.open(file.into())?, reader, &options.filter)? {
                    logs.push(log);
                }
            }
            if logs.len() == known {
                let cause = "this folder holds no logs of Inspect AI or lm-evaluation-harness; name tables one by one";
                return Err(Error::new(cause).in_file(folder.display()));
            }
            continue;
        }
        let opened = reader.open(input)?;
        match read_log(&opened, reader, &options.filter)? {
            Found::Log(log) => logs.push(log),
            Found::Summary => {}
            Found::Other => {
                let table = reader.table(opened, &tables::expected(options, prices))?;
                tables::read(table, prices, options, &mut grades)?;
            }
        }
    }
    logs::enter(&logs, reader, options, &mut grades)?;
    if grades.agents.is_empty() {
        return Err(Error::new(
            "the results hold no answers; from lm-evaluation-harness, give the files that --log_samples writes",
        ));
    }
    Ok(grades)
}

/// The agents that have a price, their entries in `prices`, and the names of the others.
fn match_prices(
    agents: &Ids,
    prices: &Prices,
    warnings: &Warnings,
) -> Result<(Vec<usize>, Vec<usize>, Vec<String>)> {
    let (mut priced, mut entries, mut unpriced) = (Vec::new(), Vec::new(), Vec::new());
    let about_prices = |cause: String| Error::new(cause).in_file(&prices.file);
    for (agent, name) in agents.iter().enumerate() {
        let Some(entry) = prices.find(name) else {
            unpriced.push(name.to_owned());
            continue;
        };
        if prices.names.name(entry) != name {
            warnings.push(about_prices(format!(
                "{} has the price of {}",
                quoted(name),
                quoted(prices.names.name(entry))
            )));
        }
        priced.push(agent);
        entries.push(entry);
    }
    if priced.is_empty() {
        return Err(about_prices(format!(
            "no agent has a price; the results are those of {}",
            listed(&unpriced)
        )));
    }
    if !unpriced.is_empty() {
        let names: Vec<_> = unpriced.iter().map(|name| format!("\"{name}\"")).collect();
        warnings.push(about_prices(format!("left out, for want of a price: {}", names.join(", "))));
    }
    Ok((priced, entries, unpriced))
}

fn find_lead(lead: &str, ids: &Ids, unpriced: &[String], prices: &Prices) -> Result<usize> {
    if unpriced.iter().any(|name| name == lead.trim()) {
        return Err(Error::new(format!("the lead {} has no price", quoted(lead))).in_file(&prices.file));
    }
    Ok(ids.require(lead).map_err(|error| error.with_option("lead"))? as usize)
}

/// The mean length of a prompt, and of each agent's reply.
fn lengths(grades: &mut Grades, agents: &[usize], options: &TeamOptions) -> Result<(f64, Vec<f64>)> {
    let mut prompt = Mean::default();
    agents.iter().for_each(|&agent| prompt.add(grades.results[agent].prompt.get()));
    let prompt = options.prompt_tokens.or(prompt.get()).ok_or_else(|| {
        Error::new("the results have no token counts, so the bill needs --prompt-tokens and --reply-tokens")
            .with_option("prompt_tokens")
    })?;
    let reply = |&agent: &usize| {
        options.reply_tokens.or(grades.results[agent].reply.get()).ok_or_else(|| {
            let agent = quoted(grades.agents.name(agent));
            Error::new(format!("the results do not say how long the replies of {agent} are"))
                .with_option("reply_tokens")
        })
    };
    let replies = agents.iter().map(reply).collect::<Result<_>>()?;
    if grades.from_characters && options.prompt_tokens.and(options.reply_tokens).is_none() {
        grades.note(format!(
            "Lengths were given in characters, and {CHARACTERS_PER_TOKEN} are taken as a token."
        ));
    }
    Ok((prompt, replies))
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
