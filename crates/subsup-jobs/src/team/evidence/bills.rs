//! What each agent costs: as the results state it, or from its tokens and its price.

use subsup_files::logs::CHARACTERS_PER_TOKEN;
use subsup_files::{Error, Result, listed, quoted};

use super::attempt::{Attempt, mean};
use super::grades::Grades;
use super::prices::Prices;
use super::{Billing, Context, Tariff};

/// The agents that can be billed.
pub(super) struct Bills<'a> {
    pub(super) billed: Vec<BilledAgent>,
    /// The names of the others.
    pub(super) unpriced: Vec<String>,
    /// The mean length of a prompt over all agents, for those that have no count of their own.
    prompt: Option<f64>,
    context: Context<'a>,
}

pub(super) struct BilledAgent {
    pub(super) agent: usize,
    /// Its entry in the prices.
    pub(super) row: Option<usize>,
    pub(super) tariff: Option<Tariff>,
    /// The mean of the costs that the results state.
    stated: Option<f64>,
}

impl<'a> Bills<'a> {
    pub(super) fn new(grades: &mut Grades, context: Context<'a>) -> Result<Self> {
        let Context { prices, options, warnings, .. } = context;
        let (mut billed, mut unpriced, mut prompts, mut without_reply) = (vec![], vec![], vec![], None);
        for ((agent, name), results) in grades.agents.iter().enumerate().zip(&grades.results) {
            let row =
                prices.and_then(|prices| prices.row(name).or_else(|| prices.row(results.model.as_ref()?)));
            let entry = prices.zip(row).map(|(prices, row)| prices.entry(row));
            let (price, stated) =
                (entry.and_then(|entry| entry.price), mean(results.scored().map(|one| one.cost)));
            if price.is_none() && stated.is_none() {
                unpriced.push(name.to_owned());
                continue;
            }
            if stated == Some(0.0) {
                warnings.push(format!(
                    "every cost of {} is 0; leave a cost empty where it is not known",
                    quoted(name)
                ));
            }
            let prompt_tokens = options.prompt_tokens.or(mean(results.scored().map(|one| one.prompt)));
            let reply_tokens = options.reply_tokens.or(mean(results.scored().map(|one| one.reply)));
            let tariff = price.zip(reply_tokens).map(|([input_price, output_price], reply_tokens)| {
                let openness = entry.and_then(|entry| entry.openness);
                Tariff { input_price, output_price, prompt_tokens, reply_tokens, openness }
            });
            without_reply = without_reply.or((tariff.is_none() && stated.is_none()).then_some(name));
            prompts.push(prompt_tokens);
            billed.push(BilledAgent { agent, row, tariff, stated });
        }

        let refusal = |cause: &str| Error::new(cause.to_owned() + unused_costs(grades, context));
        let names: Vec<_> = unpriced.iter().map(|name| format!("\"{name}\"")).collect();
        let about_prices = |error: Error| match prices {
            Some(prices) => error.in_file(&prices.file),
            None => error.with_option("prices"),
        };
        if billed.is_empty() {
            let cause = match (prices, context.takes_costs()) {
                (Some(_), _) => {
                    format!("no agent has a price; the results are those of {}", listed(&unpriced))
                }
                (None, true) => "the bill needs prices, or results with a column \"cost\"".to_owned(),
                (None, false) => "the bill needs prices".to_owned(),
            };
            return Err(about_prices(refusal(&cause)));
        }
        if !unpriced.is_empty() {
            warnings
                .push(about_prices(refusal(&format!("left out, for want of a price: {}", names.join(", ")))));
        }
        let prompt = options.prompt_tokens.or(mean(prompts.into_iter()));
        let by_tokens: Vec<_> = billed.iter().filter(|own| own.stated.is_none()).collect();
        if prompt.is_none() && !by_tokens.is_empty() {
            let cause =
                "the results have no token counts, so the bill needs --prompt-tokens and --reply-tokens";
            return Err(refusal(cause).with_option("prompt_tokens"));
        }
        if let Some(agent) = without_reply {
            let cause = format!("the results do not say how long the replies of {} are", quoted(agent));
            return Err(refusal(&cause).with_option("reply_tokens"));
        }
        if let Some(prices) = prices {
            by_tokens.iter().for_each(|own| warn_of_price(own, prices, grades, context));
        }
        if grades.from_characters
            && !by_tokens.is_empty()
            && options.prompt_tokens.and(options.reply_tokens).is_none()
        {
            grades.note(format!(
                "Lengths were given in characters, and {CHARACTERS_PER_TOKEN} are taken as a token."
            ));
        }
        if grades.has_cached_tokens && !by_tokens.is_empty() && options.prompt_tokens.is_none() {
            grades.note("Cached tokens are billed at the full input price.".to_owned());
        }
        if prices.is_some() && by_tokens.len() < billed.len() {
            grades.note(
                "Where the results state a cost, it is billed in place of tokens and prices.".to_owned(),
            );
        }
        Ok(Self { billed, unpriced, prompt, context })
    }

    pub(super) fn agents(&self) -> Vec<usize> {
        self.billed.iter().map(|own| own.agent).collect()
    }

    /// The cost of each outcome. Means fill the gaps, with a warning.
    pub(super) fn costs(&self, own: &BilledAgent, outcomes: &[Attempt], grades: &Grades) -> Vec<f64> {
        let (options, mut gaps) = (self.context.options, 0);
        let cost = |outcome: &Attempt| {
            let (prompt, reply) =
                (options.prompt_tokens.or(outcome.prompt), options.reply_tokens.or(outcome.reply));
            let priced = |prompt: Option<f64>, reply: Option<f64>| {
                let tariff = own.tariff?;
                Some((prompt? * tariff.input_price + reply? * tariff.output_price) / 1e6)
            };
            let known = outcome.cost.or_else(|| priced(prompt, reply));
            gaps += usize::from(known.is_none() && outcome.score.is_some());
            let estimate = || {
                let tariff = own.tariff?;
                priced(prompt.or(tariff.prompt_tokens).or(self.prompt), reply.or(Some(tariff.reply_tokens)))
            };
            known.or(own.stated).or_else(estimate).unwrap_or_default()
        };
        let costs = outcomes.iter().map(cost).collect();
        if gaps > 0 {
            let (agent, all) = (quoted(grades.agents.name(own.agent)), outcomes.len());
            let warning = format!(
                "{agent} lacks a cost or a token count on {gaps} of {all} questions; means are billed there"
            );
            self.context.warnings.push(warning);
        }
        costs
    }
}

/// The end of an error or a warning, which says why the costs in the results were not used for the bill.
fn unused_costs(grades: &Grades, context: Context<'_>) -> &'static str {
    match context.billing {
        _ if !grades.has_costs || context.takes_costs() => "",
        Billing::Tokens => {
            "; a debate cannot be billed from the costs in the results, but --protocol best can"
        }
        Billing::Attempts => {
            "; the costs in the results are used only without --prompt-tokens and --reply-tokens"
        }
    }
}

/// Warns where an agent's price is another name's, or may be too low.
fn warn_of_price(own: &BilledAgent, prices: &Prices, grades: &Grades, context: Context<'_>) {
    let Some(row) = own.row else { return };
    let (name, results, entry) =
        (grades.agents.name(own.agent), &grades.results[own.agent], prices.entry(row));
    let warn = |rest: String| {
        context.warnings.push(Error::new(format!("{} {rest}", quoted(name))).in_file(&prices.file))
    };
    if ![Some(name), results.model.as_deref()].contains(&Some(prices.names.name(row))) {
        warn(format!("has the price of {}", quoted(prices.names.name(row))));
    }
    if let Some(limit) = entry.dearer_above
        && results.scored().any(|one| context.options.prompt_tokens.or(one.prompt) > Some(limit))
    {
        warn(format!(
            "has prompts of over {limit} tokens, which cost more than the base price that is billed"
        ));
    }
    if entry.dearer_reasoning {
        warn("charges more for reasoning, which is billed here as other output".to_owned());
    }
}
