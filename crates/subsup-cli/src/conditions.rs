//! The flags that say which sets are allowed.

use std::path::PathBuf;

use clap::{ArgMatches, Args, Command, FromArgMatches};
use subsup_files::Error;
use subsup_jobs::amounts::amount;
use subsup_jobs::conditions::{Ceiling, Conditions, GroupLimits, Items, Pairs, Quota, Range, Start};
use subsup_jobs::problem::NamedProblem;

use crate::failure::{Failure, Result};
use crate::session::Session;

#[derive(Debug, Args)]
#[command(next_help_heading = "Conditions")]
pub(crate) struct ConditionFlags {
    /// Force these items into the answer: ids, with commas between them
    #[arg(long, value_name = "IDS", allow_negative_numbers = true)]
    include: Vec<String>,

    /// Keep these items out of it
    #[arg(long, value_name = "IDS", allow_negative_numbers = true)]
    exclude: Vec<String>,

    /// Items that are there already, and cost and count nothing: ids, a column of yes and no, COLUMN=VALUE, or an earlier RESULT.json
    #[arg(long, value_name = "IDS|COLUMN", allow_negative_numbers = true)]
    pub(crate) existing: Vec<String>,

    /// Take at least N items
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    min_items: Option<usize>,

    /// Take at most N items
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_items: Option<usize>,

    /// Keep the sum of a column over the chosen items at most X; may be repeated
    #[arg(long = "limit", value_name = "COLUMN=X", value_parser = limit)]
    limits: Vec<(String, f64)>,

    #[command(flatten)]
    groups: Groupings,

    /// A table with two columns of ids: of each pair, at most one is taken
    #[arg(long, value_name = "FILE")]
    conflicts: Option<PathBuf>,

    /// Start the search from the items of this JSON result
    #[arg(long, value_name = "RESULT.json")]
    start: Option<PathBuf>,
}

#[derive(Debug, Args)]
struct GroupFlags {
    /// The column that names each item's group; may be repeated, each with its limits after it
    #[arg(long, value_name = "COLUMN")]
    group: Vec<String>,

    /// Take at least N items from each group, or from one; may be repeated
    #[arg(long, value_name = "[GROUP=]N", value_parser = quota)]
    at_least: Vec<(Option<String>, usize)>,

    /// Take at most N items from each group, or from one; may be repeated
    #[arg(long, value_name = "[GROUP=]N", value_parser = quota)]
    at_most: Vec<(Option<String>, usize)>,
}

/// [`GroupFlags`], with each limit tied to the `--group` before it. A derived parser does not see their order.
#[derive(Debug)]
struct Groupings {
    columns: Vec<String>,
    quotas: Vec<Quota>,
}

impl Args for Groupings {
    fn augment_args(command: Command) -> Command {
        GroupFlags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        GroupFlags::augment_args_for_update(command)
    }
}

impl FromArgMatches for Groupings {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let GroupFlags { group, at_least, at_most } = GroupFlags::from_arg_matches(matches)?;
        let positions = |flag| matches.indices_of(flag).into_iter().flatten();
        let quota = |name, at: usize, range| {
            let before = positions("group").filter(|&group| group < at).count();
            Quota { grouping: if group.len() == 1 { Some(0) } else { before.checked_sub(1) }, name, range }
        };
        let least = (at_least.into_iter().zip(positions("at_least")))
            .map(|((name, count), at)| quota(name, at, Range { at_least: Some(count), at_most: None }));
        let most = (at_most.into_iter().zip(positions("at_most")))
            .map(|((name, count), at)| quota(name, at, Range { at_least: None, at_most: Some(count) }));
        Ok(Self { quotas: least.chain(most).collect(), columns: group })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

fn quota(text: &str) -> std::result::Result<(Option<String>, usize), &'static str> {
    let (group, count) = text.rsplit_once('=').map_or((None, text), |(group, count)| (Some(group), count));
    let count = count.trim().parse().map_err(|_| "give a whole number, such as 2 or north=2")?;
    Ok((group.map(|group| group.trim().to_owned()), count))
}

fn limit(text: &str) -> std::result::Result<(String, f64), &'static str> {
    let (column, most) = text.rsplit_once('=').ok_or("give a column and its most, such as price=50000")?;
    Ok((column.trim().to_owned(), amount(most)?))
}

impl ConditionFlags {
    pub(crate) fn get(&self) -> Conditions {
        let lists = |lists: &[String]| lists.iter().cloned().map(Items::Written).collect();
        let grouping =
            |column: &String| GroupLimits { column: Some(column.clone()), ..GroupLimits::default() };
        Conditions {
            include: lists(&self.include),
            exclude: lists(&self.exclude),
            existing: lists(&self.existing),
            min_items: self.min_items,
            max_items: self.max_items,
            limits: self
                .limits
                .iter()
                .cloned()
                .map(|(name, at_most)| Ceiling { name, at_most, cost: None })
                .collect(),
            groups: self.groups.columns.iter().map(grouping).collect(),
            quotas: self.groups.quotas.clone(),
            conflicts: self.conflicts.clone().map(Pairs::File),
            start: self.start.clone().map(Start::Stored),
        }
    }

    /// Refuses `--start` for `what`, which does not search.
    pub(crate) fn refuse_start(&self, what: &str) -> Result<()> {
        match self.start {
            Some(_) => Err(Failure::usage(format!("--start is for a search, and {what} makes none"))),
            None => Ok(()),
        }
    }

    /// Adds these conditions to the problem's own.
    pub(crate) fn apply(&self, named: NamedProblem, session: &Session) -> Result<NamedProblem> {
        let locate = |key: &str, error: Error| match key.split('.').next().unwrap_or(key) {
            "groups" => error,
            "limits" => error.in_file("--limit"),
            key => error.in_file(format!("--{}", key.replace('_', "-"))),
        };
        Ok(session.busy("reading", || named.restrict(&self.get(), &locate, &session.warnings))?)
    }
}
