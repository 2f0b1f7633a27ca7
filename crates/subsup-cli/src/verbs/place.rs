//! `subsup place`.

use std::path::PathBuf;

use clap::Args;
use subsup_files::place::{Fade, Length, PlaceOptions, Region, Unit};

use crate::failure::{Failure, Result};
use crate::flags::{Reading, amount};
use crate::output::Format;
use crate::render::Extras;
use crate::session::Session;
use crate::solving::Solving;

const EXAMPLES: &str = "\
Examples:
  subsup place cities.csv --radius 100km --budget 10
  subsup place sites.csv --demand homes.geojson --radius 2km --budget 500 --output chosen.geojson
  subsup place sites.csv --demand homes.csv --radius 2km --interference 40 --within 1km --target 90%
  subsup place distances.csv --radius 5000 --budget 4

Beside the usual formats, the chosen sites can be written as geojson.";

const COLUMNS: &str = "Columns (found by their usual names unless given)";

/// Choose the sites that cover the most demand, from positions or distances
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Place {
    /// A table of sites with latitude and longitude or x and y, GeoJSON points, or a table of distances
    #[arg(value_name = "SITES")]
    sites: PathBuf,

    /// The points to be covered [default: the sites themselves]
    #[arg(long, value_name = "FILE")]
    demand: Option<PathBuf>,

    /// A table (site, point, distance) to use in place of the positions
    #[arg(long, value_name = "FILE")]
    distances: Option<PathBuf>,

    /// How far a site reaches, such as 5km, 800m or 3mi
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true)]
    radius: Option<Length>,

    /// The unit of x and y, of distances and of bare numbers [default: m]
    #[arg(long, value_name = "m|km|mi|ft|yd|nmi")]
    unit: Option<Unit>,

    /// Let coverage fade with distance, from full at the site to the radius
    #[arg(long, value_name = "linear|gaussian", num_args = 0..=1, default_missing_value = "linear")]
    fade: Option<Fade>,

    /// Charge this for each pair of chosen sites
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true)]
    per_pair: Option<f64>,

    /// Charge this for each pair of chosen sites that are closer than --within
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true, requires = "within")]
    interference: Option<f64>,

    /// The distance below which two sites interfere
    #[arg(long, value_name = "LENGTH", requires = "interference")]
    within: Option<Length>,

    /// The weight of each point of demand; none for 1 each
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    weight: Option<String>,

    /// The price of each site; none for 1 each
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    price: Option<String>,

    /// Each site's own radius; --radius then fills the empty cells
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    radius_column: Option<String>,

    /// The id of each site
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    id: Option<String>,

    /// The id of each point of demand
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    demand_id: Option<String>,

    /// Latitude, in degrees
    #[arg(long, alias = "latitude", value_name = "COLUMN", help_heading = COLUMNS)]
    lat: Option<String>,

    /// Longitude, in degrees
    #[arg(long, alias = "longitude", value_name = "COLUMN", help_heading = COLUMNS)]
    lon: Option<String>,

    /// x on a plane
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    x: Option<String>,

    /// y on a plane
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    y: Option<String>,

    /// The distances in a table of them
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    distance: Option<String>,

    #[command(flatten)]
    solving: Solving,

    #[command(flatten)]
    reading: Reading,
}

impl Place {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let run = self.solving.start(session, &[Format::USUAL, &[Format::Geojson]].concat(), &[])?;
        let [demand, distances] = [&self.demand, &self.distances].map(|path| path.as_ref().map(Into::into));
        let load =
            || Region::load((&self.sites).into(), demand, distances, &self.options(), &session.warnings);
        let region = session.busy("reading", load)?;
        if run.output.format == Format::Geojson && region.sites.is_none() {
            return Err(Failure::usage(
                "GeoJSON needs the sites' positions; give a table of them, and --distances",
            ));
        }
        run.answer(region.problem.clone(), |solution| Ok(Extras::of_place(&region, solution)))
    }

    fn options(&self) -> PlaceOptions {
        let mut options = PlaceOptions::default();
        (options.radius, options.unit, options.fade) =
            (self.radius, self.unit, self.fade.unwrap_or_default());
        (options.per_pair, options.interference, options.within) =
            (self.per_pair, self.interference, self.within);
        (options.weight, options.price) = (self.weight.clone(), self.price.clone());
        (options.radius_column, options.distance) = (self.radius_column.clone(), self.distance.clone());
        (options.id, options.demand_id) = (self.id.clone(), self.demand_id.clone());
        (options.lat, options.lon) = (self.lat.clone(), self.lon.clone());
        (options.x, options.y) = (self.x.clone(), self.y.clone());
        options.reading = self.reading.options();
        options
    }
}
