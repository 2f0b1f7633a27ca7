//! `subsup team`.

use std::path::PathBuf;

use clap::Args;
use subsup::Infeasible;
use subsup_files::problem::parse_share;
use subsup_files::team::{Pool, TeamOptions, Unanswered, View};

use crate::failure::{Failure, Result};
use crate::flags::{Reading, amount, required};
use crate::output::Format;
use crate::render::Extras;
use crate::session::Session;
use crate::solving::Solving;

const EXAMPLES: &str = "\
Examples:
  subsup team results.csv --prices prices.csv --budget 20
  subsup team results.csv --prices prices.csv --lead small --rounds 1 --openness 0.4 --target 90%
  subsup team logs/ --prices model_prices_and_context_window.json --budget 20 --holdout 30%

The budget is the whole bill in USD per 1,000 questions, and the target is an accuracy.";

/// Choose which language models should debate, from their evaluation results and prices
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Team {
    /// Tables (agent, question, correct), Inspect AI logs, lm-evaluation-harness samples, or folders of logs
    #[arg(required = true, value_name = "RESULTS")]
    results: Vec<PathBuf>,

    /// A table (agent, input_price, output_price in USD per million tokens), or LiteLLM's price JSON
    #[arg(long, value_name = "FILE")]
    prices: PathBuf,

    /// The agent whose last answer counts [default: the best one]
    #[arg(long, value_name = "NAME")]
    lead: Option<String>,

    /// The rounds of debate after the first answers
    #[arg(long, value_name = "R", default_value_t = TeamOptions::default().rounds)]
    rounds: usize,

    /// The chance that a wrong agent turns right in a round in which it hears a right answer
    #[arg(long, value_name = "Q", value_parser = parse_share, default_value_t = TeamOptions::default().openness)]
    openness: f64,

    /// Whether an agent hears the whole team, or a few peers drawn at random
    #[arg(long, value_name = "global|local", default_value = "global")]
    view: View,

    /// How many peers an agent hears in the local view [default: 5]
    #[arg(long, value_name = "N")]
    peers: Option<usize>,

    /// Keep this share of the questions out of the choice, and score the team on them
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    holdout: Option<f64>,

    /// The length of a prompt, in place of what the results say
    #[arg(long, value_name = "N", value_parser = amount, help_heading = "Reading results")]
    prompt_tokens: Option<f64>,

    /// The length of every reply, in place of what the results say
    #[arg(long, value_name = "N", value_parser = amount, help_heading = "Reading results")]
    reply_tokens: Option<f64>,

    /// Leave out a question that not every agent answered, or take the missing answers as wrong
    #[arg(long, value_name = "drop|wrong", default_value = "drop", help_heading = "Reading results")]
    unanswered: Unanswered,

    /// The scorer, metric or column that says what is right; may be repeated [default: the first]
    #[arg(long, visible_alias = "scorer", value_name = "NAME", help_heading = "Reading results")]
    metric: Vec<String>,

    /// The filter of lm-evaluation-harness; may be repeated [default: the first]
    #[arg(long, value_name = "NAME", help_heading = "Reading results")]
    filter: Vec<String>,

    /// The least score that is right [default: any above a half]
    #[arg(long, value_name = "X", value_parser = amount, help_heading = "Reading results")]
    pass_mark: Option<f64>,

    #[command(flatten)]
    solving: Solving,

    #[command(flatten)]
    reading: Reading,
}

impl Team {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        if self.peers.is_some() && self.view != View::Local {
            return Err(Failure::usage(
                "--peers goes with --view local; in the global view an agent hears the whole team",
            ));
        }
        let mut run = self.solving.start(session, Format::USUAL, &[])?;
        let (results, options) =
            (self.results.iter().map(Into::into).collect(), self.options(run.options.seed));
        let pool = session
            .busy("reading", || Pool::load(results, (&self.prices).into(), &options, &session.warnings))?;
        let roster = run.constrain(pool.roster().clone())?;
        let explain = |error| self.explain(error, roster.problem.included().len());
        if !run.is_frontier() {
            let goal = required(run.goal)?;
            let team = session.searching(|| pool.choose(&roster, goal, &run.options)).map_err(explain)?;
            if run.output.format != Format::Table {
                pool.notes().iter().for_each(|note| session.warnings.push(note));
            }
            return run.write(&team.problem, &team.solution, &Extras::of_team(&pool, &team));
        }
        let (lead, named);
        (lead, named, run.goal) =
            session.searching(|| pool.problem(&roster, run.goal, &run.options)).map_err(explain)?;
        pool.notes().iter().for_each(|note| session.warnings.push(note));
        let note = format!(
            "This is the frontier of one lead, \"{}\"{}, and its bounds and guarantees hold for that lead only. \
             Another may do better for a given budget: --budget without --lead and --frontier compares them all.",
            named.items.name(lead),
            if self.lead.is_none() { " (the best at its far end)" } else { "" },
        );
        if self.lead.is_none() && run.output.format != Format::Table {
            session.warnings.push(&note);
        }
        run.write_frontier(&named, Some(note))
    }

    /// Says in the terms of a team why there is none. `forced` counts the agents that the user has forced.
    fn explain(&self, error: subsup::Error, forced: usize) -> Failure {
        match error {
            subsup::Error::Infeasible(Infeasible::TargetOutOfReach { target, reachable }) => {
                Failure::out_of_reach(100.0 * target, 100.0 * reachable, "%")
            }
            subsup::Error::Infeasible(Infeasible::ForcedOverBudget { cost, budget }) => {
                let subject = match (&self.lead, forced) {
                    (None, 0) => "the cheapest lead alone costs".to_owned(),
                    (None, _) => "the cheapest team with the included agents costs".to_owned(),
                    (Some(lead), 1) => format!("the lead \"{lead}\" alone costs"),
                    (Some(lead), _) => format!("the lead \"{lead}\" and the included agents cost"),
                };
                Failure::over_budget(&subject, cost, budget)
            }
            error => error.into(),
        }
    }

    fn options(&self, seed: u64) -> TeamOptions {
        let mut options = TeamOptions::default();
        (options.lead, options.rounds, options.openness) = (self.lead.clone(), self.rounds, self.openness);
        (options.view, options.peers, options.holdout, options.seed) =
            (self.view, self.peers.unwrap_or(options.peers), self.holdout, seed);
        (options.prompt_tokens, options.reply_tokens) = (self.prompt_tokens, self.reply_tokens);
        (options.metric, options.filter) = (self.metric.clone(), self.filter.clone());
        (options.unanswered, options.pass_mark) = (self.unanswered, self.pass_mark);
        options.reading = self.reading.options();
        options
    }
}
