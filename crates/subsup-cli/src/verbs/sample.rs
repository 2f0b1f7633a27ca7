//! `subsup sample`.

use std::path::PathBuf;

use clap::Args;
use subsup_files::sample::{self, Aim, Dataset, Likeness, SampleOptions};

use crate::failure::Result;
use crate::flags::{Reading, Scaling, amount};
use crate::output::Format;
use crate::render::Extras;
use crate::session::Session;
use crate::solving::Solving;

const EXAMPLES: &str = "\
Examples:
  subsup sample embeddings.npy --budget 100
  subsup sample texts.parquet --cost minutes --power 1.2 --budget 480 --rows chosen.parquet
  subsup sample survey.csv --ignore label --scaling standard --similarity gaussian --budget 50";

/// Choose representative rows of a table of features or embeddings
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Sample {
    /// A table, whose columns hold numbers or lists of them, or an .npy array
    #[arg(value_name = "DATA")]
    data: PathBuf,

    /// Also write the chosen rows, with all their columns as they were
    #[arg(long, value_name = "FILE", conflicts_with = "frontier")]
    rows: Option<PathBuf>,

    /// facility-location, feature-based, saturated-coverage, graph-cut or log-determinant
    #[arg(long, value_name = "NAME", default_value = "facility-location")]
    objective: Aim,

    /// How two rows are compared [default: cosine]
    #[arg(long, value_name = "cosine|dot|gaussian")]
    similarity: Option<Likeness>,

    /// The distance at which the Gaussian similarity has fallen to 0.61 [default: from the data]
    #[arg(long, value_name = "X", value_parser = amount)]
    bandwidth: Option<f64>,

    /// The features, with commas between them; NAME* takes all that begin so [default: lists, or else numbers]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    columns: Vec<String>,

    /// Columns that are no features
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    ignore: Vec<String>,

    /// Rescale each feature to a mean of 0 and a deviation of 1, or to run from 0 to 1
    #[arg(long, value_name = "none|standard|range", default_value = "none")]
    scaling: sample::Scaling,

    /// The column that names the rows [default: id, item or name, or else their numbers from 0]
    #[arg(long, value_name = "COLUMN")]
    id: Option<String>,

    /// A table with the ids, costs and groups of the rows of DATA, in the same order
    #[arg(long, value_name = "FILE")]
    items: Option<PathBuf>,

    /// The column with what each row costs [default: 1 each]
    #[arg(long, alias = "price", value_name = "COLUMN", help_heading = "Cost")]
    cost: Option<String>,

    /// Raise the sum of those costs to this power, from 1 up
    #[arg(long, value_name = "P", value_parser = amount, help_heading = "Cost")]
    power: Option<f64>,

    /// Charge this for each pair of chosen rows
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true, help_heading = "Cost")]
    per_pair: Option<f64>,

    #[command(flatten)]
    solving: Solving,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    size: Scaling,
}

impl Sample {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let run = self.solving.start(session, Format::USUAL, self.rows.as_deref().as_slice())?;
        let (data, items) = ((&self.data).into(), self.items.as_ref().map(Into::into));
        let dataset =
            session.busy("reading", || Dataset::load(data, items, &self.options(), &session.warnings))?;
        self.rows.iter().try_for_each(|path| dataset.check_rows_format(path))?;
        let mut selected = Vec::new();
        run.answer(dataset.problem.clone(), |solution| {
            selected.clone_from(&solution.selected);
            Ok(Extras::of_sample(&dataset, &selected))
        })?;
        Ok(self.rows.iter().try_for_each(|path| dataset.write_rows(&selected, path))?)
    }

    fn options(&self) -> SampleOptions {
        let mut options = SampleOptions::default();
        (options.objective, options.similarity, options.bandwidth) =
            (self.objective, self.similarity, self.bandwidth);
        (options.columns, options.ignore, options.scaling) =
            (self.columns.clone(), self.ignore.clone(), self.scaling);
        (options.id, options.group) = (self.id.clone(), self.solving.group_column());
        (options.cost, options.power, options.per_pair) = (self.cost.clone(), self.power, self.per_pair);
        (options.scale, options.memory_limit) =
            (self.size.scale().unwrap_or_default(), self.size.memory_limit);
        options.reading = self.reading.options();
        options
    }
}
