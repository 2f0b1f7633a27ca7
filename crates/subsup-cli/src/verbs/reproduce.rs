//! `subsup reproduce`.

use std::fs;
use std::path::PathBuf;

use clap::{Args, value_parser};
use subsup_report::layout::{facts, page};
use subsup_report::number::counted;

use crate::experiments;
use crate::failure::{Failure, Result};
use crate::output::{print, save};
use crate::session::Session;

const ABOUT: &str = "\
The paper is Srivastava and Teng, \"Submodular Maximization under Supermodular Constraint: Greedy \
Guarantees\". All data is synthetic. Each panel is written as SVG and CSV, beside summary.csv.

Examples:
  subsup reproduce
  subsup reproduce --output figures --seeds 100";

/// Redraw the paper's figures, and compare its methods over many seeds
#[derive(Debug, Args)]
#[command(after_help = ABOUT)]
pub(crate) struct Reproduce {
    /// Write to this folder, which is made if need be
    #[arg(long, short, value_name = "FOLDER", default_value = "reproduction")]
    output: PathBuf,

    /// The first seed, which the panels show
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// How many seeds the summary covers
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = value_parser!(u64).range(1..=10_000))]
    seeds: u64,
}

impl Reproduce {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let folder = self.output.display();
        fs::create_dir_all(&self.output)
            .map_err(|error| Failure::usage(format!("{folder}: cannot make this folder: {error}")))?;
        let seeds: Vec<u64> = (0..self.seeds).map(|later| self.seed.wrapping_add(later)).collect();
        let (panels, summary) = session.busy("running the experiments", || experiments::run(&seeds))?;
        for panel in &panels {
            save(&self.output.join(format!("{}.svg", panel.name)), &panel.chart.to_svg())?;
            save(&self.output.join(format!("{}.csv", panel.name)), &panel.csv)?;
        }
        save(&self.output.join("summary.csv"), &summary.csv())?;

        let key = [
            (
                "Area",
                "The mean value, from 0 to 1, over all budgets up to the experiment's limit.".to_owned(),
            ),
            ("Wins", "The seeds on which no other method has a larger area.".to_owned()),
            ("Ratio", "The value gained after a pick, over the most that the same cost can gain.".to_owned()),
            (
                "Files",
                format!(
                    "{} as SVG and CSV, and summary.csv, are in {folder}.",
                    counted(panels.len(), "panel")
                ),
            ),
        ];
        let title = format!("The paper's methods on synthetic data, over {}", counted(seeds.len(), "seed"));
        print(&page(Some(&title), [summary.table(), facts(&key)]))
    }
}
