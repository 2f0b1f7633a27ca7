//! `subsup evaluate`.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use subsup::Goal;
use subsup_jobs::Details;
use subsup_jobs::result::Answer;
use subsup_report::number::amount;

use crate::failure::{Failure, Result};
use crate::flags::{GoalFlags, Inspecting, split_ids};
use crate::output::Format;
use crate::session::Session;
use crate::solving::write_answer;

const EXAMPLES: &str = "\
Examples:
  subsup evaluate problem.toml --select lobby,roof
  subsup evaluate problem.toml --result answer.json";

/// Score a given set, or re-score a stored result
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("set").required(true))]
pub(crate) struct Evaluate {
    /// The items: ids, with commas between them
    #[arg(long, value_name = "IDS", group = "set", allow_negative_numbers = true)]
    select: Vec<String>,

    /// Take the items, and the budget or target, from this JSON result
    #[arg(long, value_name = "FILE", group = "set")]
    result: Option<PathBuf>,

    #[command(flatten)]
    goal: GoalFlags,

    #[command(flatten)]
    problem: Inspecting,
}

impl Evaluate {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let (output, named) = self.problem.open(Format::USUAL, session)?;
        output.spare(self.result.as_slice())?;
        let stored = self.result.as_ref().map(|path| Answer::read(path, &session.warnings)).transpose()?;

        let origin = self.result.as_ref().map_or("--select".into(), |path| path.to_string_lossy());
        let items = match &stored {
            Some(stored) => named.indices(&stored.selected),
            None => named.indices(&split_ids(&self.select, &named)),
        };
        let (items, mut seen) = (items.map_err(|error| error.in_file(&origin))?, HashSet::new());
        if let Some(&item) = items.iter().find(|&&item| !seen.insert(item)) {
            return Err(Failure::usage(format!("{origin}: \"{}\" is listed twice", named.items.name(item))));
        }
        let stored_goal = stored.as_ref().and_then(|stored| {
            stored.budget.map(Goal::Budget).or(stored.distance_target.or(stored.target).map(Goal::Target))
        });
        let scored = session.busy("scoring", || named.problem.evaluate(&items))?;
        let mut answer = Answer::evaluated(&named, &scored, self.goal.get().or(stored_goal).or(named.goal))?;

        if let Some(stored) = stored {
            answer.notes.push(comparison(&stored, &answer));
        }
        write_answer(&answer, &Default::default(), named.title.as_deref(), &Details::Plain, &output)
    }
}

fn comparison(stored: &Answer, now: &Answer) -> String {
    let same = |a: f64, b: f64| (a - b).abs() <= 1e-9 * a.abs().max(b.abs());
    if same(stored.value, now.value) && same(stored.cost, now.cost) {
        return "Value and cost agree with the stored result.".to_owned();
    }
    let (value, cost) = (amount(stored.value), amount(stored.cost));
    format!("The stored result differs: it has the value {value} and the cost {cost}.")
}
