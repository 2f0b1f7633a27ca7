//! What the results and the prices say of each agent.

use std::path::PathBuf;

use subsup_files::logs::{CHARACTERS_PER_TOKEN, Found, files_in, read_log};
use subsup_files::{Error, Ids, Input, Reader, Result, Table, Warnings, listed, quoted};

use super::grades::{Grades, Mean};
use super::prices::Prices;
use super::{TeamOptions, logs, tables};

/// What the results and the prices say of the agents that can be billed.
pub(super) struct Evidence {
    /// Closed, with one for each record.
    pub(super) ids: Ids,
    pub(super) records: Vec<Record>,
    /// The agents' rows of the prices, whose columns may name groups.
    pub(super) table: Option<Table>,
    /// How many questions were not answered by every agent.
    pub(super) incomplete: usize,
    /// The agents that are left out, since they cannot be billed.
    pub(super) unpriced: Vec<String>,
    pub(super) notes: Vec<String>,
    pub(super) files: Vec<PathBuf>,
}

/// One agent on the questions that count, which are in the same order for all.
#[allow(dead_code)]
pub(super) struct Record {
    pub(super) correct: Vec<bool>,
    /// Equal codes are equal answers to that question, and `None` is an empty answer.
    /// `None` as a whole if the results give no answers for this agent.
    pub(super) answers: Option<Vec<Option<u32>>>,
    /// What asking it each question once costs, in USD.
    pub(super) costs: Vec<f64>,
    /// Always there under [`Billing::Tokens`].
    pub(super) tariff: Option<Tariff>,
}

/// An agent's prices in USD per million tokens, and its mean lengths.
#[derive(Clone, Copy)]
pub(super) struct Tariff {
    pub(super) input_price: f64,
    pub(super) output_price: f64,
    /// `None` only if this agent has no count while others have.
    pub(super) prompt_tokens: Option<f64>,
    pub(super) reply_tokens: f64,
    pub(super) openness: Option<f64>,
}

/// What a protocol must know to make its bill.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(dead_code)]
pub(super) enum Billing {
    /// Prices and lengths, since the agents of a debate read each other's replies.
    Tokens,
    /// Only what each attempt costs.
    Attempts,
}

impl Evidence {
    pub(super) fn read(
        results: Vec<Input>,
        prices: Option<Input>,
        _billing: Billing,
        options: &TeamOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        let mut reader = Reader::new(&options.reading, warnings);
        let prices = prices.ok_or_else(|| Error::new("the bill needs prices").with_option("prices"))?;
        let prices = Prices::read(prices, &mut reader)?;
        let mut grades = read_results(results, &prices, &mut reader, options)?;
        let (priced, entries, unpriced) = match_prices(&grades.agents, &prices, warnings)?;
        let mut ids = Ids::new();
        priced.iter().try_for_each(|&agent| ids.intern(grades.agents.name(agent)).map(drop))?;
        ids.close("the agents that have results and a price");
        let (verdicts, incomplete) = grades.verdicts(&priced, options)?;
        let (prompt, replies) = lengths(&mut grades, &priced, options)?;
        let records = verdicts.into_iter().enumerate().map(|(at, correct)| {
            let entry = prices.entry(entries[at]);
            let [input_price, output_price] = entry.price.unwrap_or_default();
            let prompt_tokens = options.prompt_tokens.or(grades.results[priced[at]].prompt.get());
            let (reply_tokens, openness) = (replies[at], entry.openness);
            let cost = (prompt_tokens.unwrap_or(prompt) * input_price + reply_tokens * output_price) / 1e6;
            let tariff = Some(Tariff { input_price, output_price, prompt_tokens, reply_tokens, openness });
            Record { costs: vec![cost; correct.len()], correct, answers: None, tariff }
        });
        let (records, table) = (records.collect(), Some(prices.table(&entries, &reader)?));
        Ok(Self { ids, records, table, incomplete, unpriced, notes: grades.notes, files: reader.files })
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
