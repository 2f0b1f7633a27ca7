//! `subsup evaluate`.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use subsup::Goal;
use subsup_jobs::Details;
use subsup_jobs::conditions::{Conditions, Items};
use subsup_jobs::problem::NamedProblem;
use subsup_jobs::result::Answer;
use subsup_report::number::amount;

use crate::failure::{Failure, Result};
use crate::flags::{GoalFlags, Inspecting};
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

    /// Take the items, any existing ones, and the budget or target, from this JSON result
    #[arg(long, value_name = "FILE", group = "set")]
    result: Option<PathBuf>,

    #[command(flatten)]
    goal: GoalFlags,

    #[command(flatten)]
    problem: Inspecting,
}

impl Evaluate {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        self.problem.conditions.refuse_start("evaluate")?;
        let stored = self.result.as_ref().map(|path| Answer::read(path, &session.warnings)).transpose()?;
        let origin = self.result.as_ref().map_or("--select".into(), |path| path.to_string_lossy());
        let existing = stored.as_ref().map_or(&[][..], |stored| &stored.existing);
        let prepare = |mut named: NamedProblem| {
            let conditions =
                Conditions { existing: vec![Items::Ids(existing.to_vec())], ..Conditions::default() };
            named.add_conditions(&conditions, &|_, error| error.in_file(&origin), &session.warnings)?;
            Ok(named)
        };
        let (output, named) =
            self.problem.open_with(Format::USUAL, !existing.is_empty(), prepare, session)?;
        output.spare(self.result.as_slice())?;

        let items = match &stored {
            Some(stored) => named.indices(&stored.selected),
            None => {
                named.indices(&self.select.iter().flat_map(|list| named.split_ids(list)).collect::<Vec<_>>())
            }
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

        if scored.selected.len() < items.len() {
            answer
                .notes
                .push("Some of the given items are existing ones, which cost and count nothing.".to_owned());
        }
        if let Some(stored) = stored {
            answer.notes.push(comparison(&stored, &answer));
        }
        write_answer(
            &answer,
            &Default::default(),
            named.title.as_deref(),
            (&Details::Plain, &Default::default()),
            &output,
        )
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
