//! The options of `team`. The comment on each is also the help for its flag.

use clap::{Args, Command, FromArgMatches, ValueEnum};
use serde::Deserialize;
use subsup_files::ReadOptions;

use crate::amounts::{amount, parse_share};

const RESULTS: &str = "Reading results";

/// How the agents debate, and how their results are read.
#[derive(Clone, Debug, Args, Deserialize)]
#[command(next_help_heading = None::<&str>)]
#[serde(default, deny_unknown_fields)]
pub struct TeamOptions {
    /// The agent whose last answer counts [default: the best one]
    #[arg(long, value_name = "NAME")]
    pub lead: Option<String>,
    /// The rounds of debate after the first answers
    #[arg(long, value_name = "R", default_value_t = 2)]
    pub rounds: usize,
    /// The chance that a wrong agent turns right in a round in which it hears a right answer
    #[arg(long, value_name = "Q", value_parser = parse_share, default_value_t = 1.0)]
    pub openness: f64,
    /// Whether an agent hears the whole team, or a few peers drawn at random
    #[arg(long, value_name = "global|local", value_enum, default_value_t, hide_possible_values = true)]
    pub view: View,
    /// How many peers an agent hears in the local view [default: 5]
    #[arg(long, value_name = "N")]
    pub peers: Option<usize>,
    /// Keep this share of the questions out of the choice, and score the team on them
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    pub holdout: Option<f64>,
    /// The length of a prompt, in place of what the results say
    #[arg(long, value_name = "N", value_parser = amount, help_heading = RESULTS)]
    pub prompt_tokens: Option<f64>,
    /// The length of every reply, in place of what the results say
    #[arg(long, value_name = "N", value_parser = amount, help_heading = RESULTS)]
    pub reply_tokens: Option<f64>,
    /// Leave out a question that not every agent answered, or take the missing answers as wrong
    #[arg(long, value_name = "drop|wrong", help_heading = RESULTS)]
    #[arg(value_enum, default_value_t, hide_possible_values = true)]
    pub unanswered: Unanswered,
    /// The scorer, metric or column that says what is right; may be repeated [default: the first]
    #[arg(long, visible_alias = "scorer", value_name = "NAME", help_heading = RESULTS)]
    pub metric: Vec<String>,
    /// The filter of lm-evaluation-harness; may be repeated [default: the first]
    #[arg(long, value_name = "NAME", help_heading = RESULTS)]
    pub filter: Vec<String>,
    /// The least score that is right [default: any above a half]
    #[arg(long, value_name = "X", value_parser = amount, help_heading = RESULTS)]
    pub pass_mark: Option<f64>,
    /// Seeds the holdout and the local view. The command passes on the seed of the search.
    #[arg(skip)]
    pub seed: u64,
    /// How to read tables.
    #[command(flatten)]
    pub reading: ReadOptions,
}

impl Default for TeamOptions {
    /// What the command takes when no flag is given.
    fn default() -> Self {
        let no_flags = Self::augment_args(Command::new("team")).get_matches_from(["team"]);
        Self::from_arg_matches(&no_flags).expect("no flag is required")
    }
}

/// Whom an agent hears in a round; see [`subsup::models::View`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum View {
    /// The whole team.
    #[default]
    Global,
    /// A few peers, drawn at random.
    Local,
}

/// What to do with a question that not every agent answered. Either way they are counted and reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Unanswered {
    /// Leave the question out for all agents.
    #[default]
    Drop,
    /// Take a missing answer as a wrong one.
    Wrong,
}
