//! The options of `team`. The comment on each is also the help for its flag.

use std::fmt;

use clap::{Args, Command, FromArgMatches, ValueEnum};
use serde::Deserialize;
use subsup::models;
use subsup_files::{Error, ReadOptions, Result, Warnings};

use crate::amounts::{amount, check_amount, parse_share};

const DEBATE: &str = "Debate";
const RESULTS: &str = "Reading results";

/// How the agents work together, and how their results are read.
#[derive(Clone, Debug, Args, Deserialize)]
#[command(next_help_heading = None::<&str>)]
#[serde(default, deny_unknown_fields)]
pub struct TeamOptions {
    /// How the answers become one: debate, single, vote, agree (ask two; a third decides if they differ), the
    /// best of those three, or with your own checker verify (ask all) or cascade (ask until one is right)
    #[arg(long, value_name = "NAME", value_enum, default_value_t, hide_possible_values = true)]
    pub protocol: Protocol,
    /// You can check an answer, as with tests: --protocol best may then choose verify or cascade
    #[arg(long)]
    pub checker: bool,
    /// Keep this share of the questions out of the choice, and score the team on them
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    pub holdout: Option<f64>,
    /// The agent whose last answer counts [default: the best one]
    #[arg(long, value_name = "NAME", help_heading = DEBATE)]
    pub lead: Option<String>,
    /// The rounds of debate after the first answers
    #[arg(long, value_name = "R", default_value_t = 2, help_heading = DEBATE)]
    pub rounds: usize,
    /// The chance that a wrong agent turns right in a round in which it hears a right answer
    #[arg(long, value_name = "Q", value_parser = parse_share, default_value_t = 1.0, help_heading = DEBATE)]
    pub openness: f64,
    /// Whether an agent hears the whole team, or a few peers drawn at random
    #[arg(long, value_name = "global|local", help_heading = DEBATE)]
    #[arg(value_enum, default_value_t, hide_possible_values = true)]
    pub view: View,
    /// How many peers an agent hears in the local view [default: 5]
    #[arg(long, value_name = "N", help_heading = DEBATE)]
    pub peers: Option<usize>,
    /// Bill the replies of all earlier rounds in each round, as a chat reads them again
    #[arg(long, help_heading = DEBATE)]
    pub bill_history: bool,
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

impl TeamOptions {
    /// Refuses options that contradict each other, and warns of those that have no effect.
    pub(super) fn check(&self, warnings: &Warnings) -> Result<()> {
        let (usual, protocol) = (Self::default(), self.protocol);
        let is_debate = protocol == Protocol::Debate;
        let uses_checker = self.protocols().iter().any(|own| own.needs_checker());
        let unused = [
            ("checker", self.checker && !uses_checker),
            ("rounds", self.rounds != usual.rounds && !is_debate),
            ("openness", self.openness != usual.openness && !is_debate),
            ("view", self.view != usual.view && !is_debate),
            ("bill_history", self.bill_history && !is_debate),
        ];
        for (option, _) in unused.into_iter().filter(|option| option.1) {
            warnings.push(
                Error::new(format!("it has no effect under the protocol {protocol}")).with_option(option),
            );
        }
        if self.lead.is_some() && !is_debate {
            let cause = format!("only a debate has a lead; under {protocol}, include the agent instead");
            return Err(Error::new(cause).with_option("lead"));
        } else if self.peers.is_some() && self.view != View::Local {
            let cause = "peers go with --view local; in the global view an agent hears the whole team";
            return Err(Error::new(cause));
        } else if !(0.0..=1.0).contains(&self.openness) {
            return Err(
                Error::new(format!("{} is not between 0 and 1", self.openness)).with_option("openness")
            );
        }
        check_amount("prompt_tokens", self.prompt_tokens)?;
        check_amount("reply_tokens", self.reply_tokens)
    }

    /// The core's protocols that are to be chosen among: none for a debate.
    pub(super) fn protocols(&self) -> Vec<models::Protocol> {
        let is_considered = |own: &models::Protocol| match self.protocol {
            Protocol::Best => self.checker || !own.needs_checker(),
            named => own.name() == named.to_string(),
        };
        models::Protocol::ALL.iter().copied().filter(is_considered).collect()
    }
}

/// How a team's answers become one; see [`subsup::models::Protocol`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Protocol {
    /// The paper's debate, whose accuracy is a ceiling.
    #[default]
    Debate,
    /// Whichever of single, vote and agree is expected to do best.
    Best,
    /// One model alone.
    Single,
    /// The answer with the most votes; a tie goes to the member listed first.
    Vote,
    /// Ask two; if they differ, a third decides.
    Agree,
    /// Ask all; your checker finds a right answer.
    Verify,
    /// Ask in order, until your checker passes an answer.
    Cascade,
}

impl fmt::Display for Protocol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| out.pad(value.get_name()))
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
