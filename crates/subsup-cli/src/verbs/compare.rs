//! `subsup compare`.

use clap::Args;
use subsup::Method;
use subsup_files::json::to_json;
use subsup_jobs::compare::Comparison;
use subsup_report::{comparison_chart, comparison_csv, comparison_table};

use crate::failure::Result;
use crate::flags::{Effort, GoalFlags, Inspecting, methods, required};
use crate::output::Format;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  subsup compare problem.toml
  subsup compare problem.toml --methods greedy,exact --budget 200
  subsup compare problem.toml --output methods.svg";

/// Run several methods side by side
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Compare {
    /// The methods, with commas between them
    #[arg(long, alias = "method", value_name = "M,M", value_parser = methods(), value_delimiter = ',')]
    #[arg(default_value = "auto,greedy,ratio-fg,greedy-f,greedy-g,random")]
    methods: Vec<Method>,

    #[command(flatten)]
    goal: GoalFlags,

    #[command(flatten)]
    effort: Effort,

    #[command(flatten)]
    problem: Inspecting,
}

impl Compare {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let (output, mut named) = self.problem.open(Format::USUAL, session)?;
        self.effort.warn_of_unused(&self.methods, session);
        named.goal = self.goal.get().or(named.goal);
        let goal = required(&named)?;
        let runs = self.methods.iter().map(|&method| self.effort.options(method, session)).collect();
        let comparison = session.searching(|| Comparison::run(&named, goal, runs))?;
        output.write(&match output.format {
            Format::Json => to_json(&comparison),
            Format::Csv => comparison_csv(&comparison),
            Format::Svg => comparison_chart(&comparison, &named).to_svg(),
            _ => comparison_table(&comparison, named.title.as_deref()),
        })
    }
}
