//! `subsup place`.

use std::path::PathBuf;

use clap::Args;
use subsup_files::check_table_format;
use subsup_jobs::Job;
use subsup_jobs::place::{PlaceOptions, Region};

use crate::failure::{Failure, Result};
use crate::flags::help_calling;
use crate::output::Format;
use crate::session::Session;
use crate::solving::Solving;

const EXAMPLES: &str = "\
Examples:
  subsup place cities.csv --radius 100km --budget 10
  subsup place sites.csv --demand homes.geojson --radius 2km --budget 500 --output chosen.geojson
  subsup place sites.csv --demand homes.csv --radius 2km --interference 40 --within 1km --target 90%
  subsup place sites.csv --demand homes.csv --objective distance --budget 5
  subsup place sites.csv --radius 2km --max-items 8 --spacing 500m --existing status=open
  subsup place distances.csv --radius 5000 --budget 4

Beside the usual formats, the chosen sites can be written as geojson.";

/// Choose the sites that cover the most demand or lie nearest to it, from positions or distances
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES, mut_args = help_calling("site"))]
pub(crate) struct Place {
    /// A table of sites with latitude and longitude or x and y, a file of geodata, or a table of distances
    #[arg(value_name = "SITES")]
    sites: PathBuf,

    /// The points to be covered [default: the sites themselves]
    #[arg(long, value_name = "FILE")]
    demand: Option<PathBuf>,

    /// A table (site, point, distance), a matrix or OSRM's JSON, to use in place of the positions
    #[arg(long, value_name = "FILE")]
    distances: Option<PathBuf>,

    /// Also write each point's nearest site and their distance
    #[arg(long, value_name = "FILE", conflicts_with = "frontier")]
    assignments: Option<PathBuf>,

    #[command(flatten)]
    solving: Solving,

    #[command(flatten)]
    options: PlaceOptions,
}

impl Place {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let assignments = self.assignments.as_deref();
        assignments.map(|path| check_table_format(path, 0)).transpose()?;
        let run = self.solving.start(
            session,
            &[Format::USUAL, &[Format::Geojson]].concat(),
            assignments.as_slice(),
        )?;
        let [demand, distances] = [&self.demand, &self.distances].map(|path| path.as_ref().map(Into::into));
        let options = PlaceOptions { has_existing: self.solving.has_existing(), ..self.options.clone() };
        let load = || Region::load((&self.sites).into(), demand, distances, &options, &session.warnings);
        let region = session.busy("reading", load)?;
        if run.output.format == Format::Geojson && region.sites.is_none() {
            return Err(Failure::usage(
                "GeoJSON needs the sites' positions; give a table of them, and --distances",
            ));
        }
        run.answer(&Job::Place(region.into()), assignments).map(drop)
    }
}
