//! Which language models should debate: from evaluation results and prices to a team.
//!
//! ```no_run
//! use subsup_files::Warnings;
//! use subsup_files::team::{Pool, TeamOptions};
//!
//! let (results, prices) = (vec!["results.csv".into()], "prices.csv".into());
//! let pool = Pool::load(results, prices, &TeamOptions::default(), &Warnings::default())?;
//! let team = pool.choose(pool.roster(), subsup::Goal::Budget(20.0), &Default::default())?;
//! println!("{:?}", team.problem.ids(&team.solution.selected));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assessment;
mod choice;
mod grades;
mod harness;
mod inspect;
mod logs;
mod pool;
mod prices;
mod tables;

use serde::Deserialize;

pub use assessment::{Assessment, HeldOut, Member, Single};
pub use choice::Team;
pub use pool::Pool;

use crate::ReadOptions;

/// How many characters make a token, where results count only characters.
const CHARACTERS_PER_TOKEN: f64 = 4.0;

/// How the agents debate, and how their results are read.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TeamOptions {
    /// The agent whose last answer counts. By default the best one is found.
    pub lead: Option<String>,
    /// The rounds of debate after the first answers. Default: 2.
    pub rounds: usize,
    /// The chance that a wrong agent turns right in a round in which it hears a right answer, unless its
    /// row of the prices says otherwise. Default: 1.
    pub openness: f64,
    /// Whom an agent hears.
    pub view: View,
    /// How many peers an agent hears in the local view. Default: 5.
    pub peers: usize,
    /// The share of the questions that is kept out of the choice, to score the team on.
    pub holdout: Option<f64>,
    /// Seeds the holdout and the local view.
    pub seed: u64,
    /// The length of a prompt, in place of what the results say.
    pub prompt_tokens: Option<f64>,
    /// The length of every agent's reply, in place of what the results say.
    pub reply_tokens: Option<f64>,
    /// What to do with a question that not every agent answered.
    pub unanswered: Unanswered,
    /// The scorer, metric or column that says what is right: the first of these that a file has.
    pub metric: Vec<String>,
    /// The same for the filters of lm-evaluation-harness.
    pub filter: Vec<String>,
    /// The least score that is right. By default scores run from 0 to 1, and those above a half are right.
    pub pass_mark: Option<f64>,
    /// How to read tables.
    pub reading: ReadOptions,
}

impl Default for TeamOptions {
    fn default() -> Self {
        Self {
            lead: None,
            rounds: 2,
            openness: 1.0,
            view: View::Global,
            peers: 5,
            holdout: None,
            seed: 0,
            prompt_tokens: None,
            reply_tokens: None,
            unanswered: Unanswered::Drop,
            metric: Vec::new(),
            filter: Vec::new(),
            pass_mark: None,
            reading: ReadOptions::default(),
        }
    }
}

/// Whom an agent hears in a round; see [`subsup::models::View`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum View {
    /// The whole team.
    Global,
    /// A few peers, drawn at random.
    Local,
}

/// What to do with a question that not every agent answered. Either way they are counted and reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Unanswered {
    /// Leave the question out for all agents.
    Drop,
    /// Take a missing answer as a wrong one.
    Wrong,
}

crate::job::parsed_by_name!(View, Unanswered);
