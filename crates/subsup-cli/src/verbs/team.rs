//! `subsup team`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use subsup::Infeasible;
use subsup_jobs::Job;
use subsup_jobs::team::{Pool, TeamOptions};

use crate::failure::{Failure, Result};
use crate::flags::required;
use crate::output::Format;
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

    #[command(flatten)]
    solving: Solving,

    #[command(flatten)]
    options: TeamOptions,
}

impl Team {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let mut run = self.solving.start(session, Format::USUAL, &[])?;
        let results = self.results.iter().map(Into::into).collect();
        let options = TeamOptions { seed: run.options.seed, ..self.options.clone() };
        let load = || Pool::load(results, (&self.prices).into(), &options, &session.warnings);
        let pool = Arc::new(session.busy("reading", load)?);
        let roster = run.constrain(pool.roster().clone())?;
        let explain = |error| self.explain(error, roster.problem.included().len());
        if !run.is_frontier() {
            let (job, goal) = (Job::Team(pool.clone()), required(run.goal)?);
            let team = run.solve(&job, roster.clone(), goal).map_err(explain)?;
            if run.output.format != Format::Table {
                pool.notes().iter().for_each(|note| session.warnings.push(note));
            }
            return run.write(&team);
        }
        let (lead, named);
        (lead, named, run.goal) =
            session.searching(|| pool.problem(&roster, run.goal, &run.options)).map_err(explain)?;
        pool.notes().iter().for_each(|note| session.warnings.push(note));
        let note = format!(
            "This is the frontier of one lead, \"{}\"{}, and its bounds and guarantees hold for that lead only. \
             Another may do better for a given budget: --budget without --lead and --frontier compares them all.",
            named.items.name(lead),
            if self.options.lead.is_none() { " (the best at its far end)" } else { "" },
        );
        if self.options.lead.is_none() && run.output.format != Format::Table {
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
                let subject = match (&self.options.lead, forced) {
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
}
