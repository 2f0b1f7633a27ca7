//! `subsup team`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use subsup::Infeasible;
use subsup_files::json::to_json;
use subsup_jobs::Job;
use subsup_jobs::team::{Pool, Protocol, Survey, TeamOptions};
use subsup_report::number::apart;
use subsup_report::{survey_chart, survey_csv, survey_table};

use crate::failure::{Failure, Result};
use crate::flags::{help_calling, required};
use crate::output::Format;
use crate::session::Session;
use crate::solving::Solving;

const EXAMPLES: &str = "\
Examples:
  subsup team results.csv --prices prices.csv --protocol best --budget 20
  subsup team results.csv --prices prices.csv --protocol cascade --target 95%
  subsup team logs/ --prices model_prices_and_context_window.json --protocol best --checker --frontier
  subsup team results.csv --prices prices.csv --lead small --rounds 1 --openness 0.4 --budget 20

The budget is the whole bill in USD per 1,000 questions, and the target is an accuracy.";

/// Choose which language models to ask and how, from their evaluation results and prices
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES, mut_args = help_calling("model"))]
pub(crate) struct Team {
    /// Tables (agent, question, correct, answer), Inspect AI logs, lm-evaluation-harness samples, or folders of logs
    #[arg(required = true, value_name = "RESULTS")]
    results: Vec<PathBuf>,

    /// A table (agent, input_price, output_price in USD per million tokens), or LiteLLM's price JSON;
    /// results with a column "cost" need none, except for a debate
    #[arg(long, value_name = "FILE")]
    prices: Option<PathBuf>,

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
        let load = || Pool::load(results, self.prices.as_ref().map(Into::into), &options, &session.warnings);
        let pool = Arc::new(session.busy("reading", load)?);
        let roster = run.constrain(pool.roster().clone())?;
        let explain = |error| self.explain(error, roster.problem.included().len());
        if !run.is_frontier() {
            let (job, goal) = (Job::Team(pool.clone()), required(&roster)?);
            let team = run.solve(&job, roster.clone(), goal).map_err(explain)?;
            if run.output.format != Format::Table {
                pool.notes().iter().for_each(|note| session.warnings.push(note));
            }
            return run.write(&team);
        }
        pool.notes().iter().for_each(|note| session.warnings.push(note));
        let debate = session.searching(|| pool.debate(&roster, run.goal, &run.options)).map_err(explain)?;
        let Some((lead, named, goal)) = debate else {
            let survey =
                session.searching(|| pool.survey(&roster, run.goal, &run.options)).map_err(explain)?;
            return run.output.write(&survey_text(&survey, run.output.format));
        };
        run.goal = goal;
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
        let is_debate = self.options.protocol == Protocol::Debate;
        match error {
            subsup::Error::NotFound if !is_debate => Failure::no_answer(
                "no team that was tried meets the goal and the conditions, though one may exist; --frontier shows \
                 what each bill buys, and --method exact searches longer",
            ),
            subsup::Error::Infeasible(Infeasible::TargetOutOfReach { target, reachable }) if !is_debate => {
                let (target, reachable) = apart(100.0 * target, 100.0 * reachable);
                Failure::no_answer(format!(
                    "the target {target}% is out of reach: no team gets over {reachable}%"
                ))
            }
            subsup::Error::Infeasible(Infeasible::TargetOutOfReach { target, reachable }) => {
                Failure::out_of_reach(100.0 * target, 100.0 * reachable, "%")
            }
            subsup::Error::Infeasible(Infeasible::ForcedOverBudget { cost, budget }) => {
                let subject = match (&self.options.lead, forced) {
                    (None, 0) if !is_debate => "the cheapest team costs".to_owned(),
                    (None, 0) => "the cheapest lead alone costs".to_owned(),
                    (None, _) => "the cheapest team with the included agents costs".to_owned(),
                    (Some(lead), 1) => format!("the lead \"{lead}\" alone costs"),
                    (Some(lead), _) => format!("the lead \"{lead}\" and the included agents cost"),
                };
                Failure::over_budget(&subject, cost, budget, " USD per 1,000 questions")
            }
            error => Failure::from(error).calling("model"),
        }
    }
}

fn survey_text(survey: &Survey, format: Format) -> String {
    match format {
        Format::Json => to_json(survey),
        Format::Csv => survey_csv(survey),
        Format::Svg => survey_chart(survey, None, None).to_svg(),
        _ => survey_table(survey),
    }
}
