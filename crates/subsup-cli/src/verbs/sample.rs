//! `subsup sample`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use subsup_files::check_table_format;
use subsup_jobs::Job;
use subsup_jobs::sample::{Dataset, SampleOptions};

use crate::failure::Result;
use crate::flags::help_calling;
use crate::output::Format;
use crate::session::Session;
use crate::solving::Solving;

const EXAMPLES: &str = "\
Examples:
  subsup sample embeddings.npy --budget 100
  subsup sample points.npy --metric euclidean --budget 20
  subsup sample texts.parquet --cost minutes --power 1.2 --budget 480 --rows chosen.parquet
  subsup sample survey.csv --ignore label --scaling standard --similarity gaussian --budget 50";

/// Choose representative rows of a table of features or embeddings
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES, mut_args = help_calling("row"))]
pub(crate) struct Sample {
    /// A table, whose columns hold numbers or lists of them, or an .npy array
    #[arg(value_name = "DATA")]
    data: PathBuf,

    /// Also write the chosen rows, with all their columns as they were
    #[arg(long, value_name = "FILE", conflicts_with = "frontier")]
    rows: Option<PathBuf>,

    /// Also write each row's representative, and their similarity or distance
    #[arg(long, value_name = "FILE", conflicts_with = "frontier")]
    assignments: Option<PathBuf>,

    /// A table with the ids, costs and groups of the rows of DATA, in the same order
    #[arg(long, value_name = "FILE")]
    items: Option<PathBuf>,

    #[command(flatten)]
    solving: Solving,

    #[command(flatten)]
    options: SampleOptions,
}

impl Sample {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let assignments = self.assignments.as_deref();
        assignments.map(|path| check_table_format(path, 0)).transpose()?;
        let files: Vec<_> = self.rows.as_deref().into_iter().chain(assignments).collect();
        let run = self.solving.start(session, Format::USUAL, &files)?;
        let options = SampleOptions {
            reserved: self.solving.conditions.get().columns(),
            existing: self.solving.conditions.existing.clone(),
            has_existing: self.solving.has_existing(),
            ..self.options.clone()
        };
        let (data, items) = ((&self.data).into(), self.items.as_ref().map(Into::into));
        let dataset =
            Arc::new(session.busy("reading", || Dataset::load(data, items, &options, &session.warnings))?);
        self.rows.iter().try_for_each(|path| dataset.check_rows_format(path))?;
        let selected = run.answer(&Job::Sample(dataset.clone()), assignments)?;
        Ok(self.rows.iter().try_for_each(|path| dataset.write_rows(&selected, path))?)
    }
}
