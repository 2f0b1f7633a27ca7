//! `subsup check`.

use clap::Args;
use subsup_files::json::to_json;
use subsup_jobs::check::Diagnosis;
use subsup_report::diagnosis_table;

use crate::failure::Result;
use crate::flags::Inspecting;
use crate::output::Format;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  subsup check problem.toml
  subsup check problem.toml --format json";

/// Show a problem's sizes, curvatures and guarantee, and test what the proofs rest on
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("format", |format| format.value_name("table|json")))]
pub(crate) struct Check {
    /// Seeds the sets that are drawn where there are too many to try
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    problem: Inspecting,
}

impl Check {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        self.problem.conditions.refuse_start("check")?;
        let (output, named) = self.problem.open(&[Format::Table, Format::Json], session)?;
        let diagnosis = session.busy("checking", || Diagnosis::of(&named, self.seed))?;
        output.write(&if output.format == Format::Json {
            to_json(&diagnosis.json())
        } else {
            diagnosis_table(&diagnosis)
        })
    }
}
