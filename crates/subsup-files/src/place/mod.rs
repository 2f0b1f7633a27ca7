//! Where to put sites so that they cover the most demand: from points or distances to a problem.
//!
//! ```no_run
//! use subsup_files::Warnings;
//! use subsup_files::place::{PlaceOptions, Region};
//!
//! let mut options = PlaceOptions::default();
//! options.radius = Some("5km".parse()?);
//! let (sites, demand) = ("sites.csv".into(), Some("homes.csv".into()));
//! let region = Region::load(sites, demand, None, &options, &Warnings::default())?;
//! let best = region.problem.problem.maximize(4.0, &Default::default())?;
//! println!("{:?}", region.problem.ids(&best.selected));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod distances;
mod geojson;
mod length;
mod points;
mod region;
mod space;

use serde::Deserialize;

pub use length::{Length, Unit};
pub use region::Region;
pub use space::{Positions, Surface};

use crate::ReadOptions;

/// What a site covers and costs, and which columns say so. Columns with usual names need not be given.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlaceOptions {
    /// How far a site reaches, unless it has a radius of its own.
    pub radius: Option<Length>,
    /// The column with each site's own radius.
    pub radius_column: Option<String>,
    /// The unit of x and y, of distances and of bare radii. By default a column's name says it, as
    /// `distance_km` does, or else it is the metre.
    pub unit: Option<Unit>,
    /// How coverage fades with distance.
    pub fade: Fade,
    /// The column with the weight of each point of demand, or `none` for 1 each.
    pub weight: Option<String>,
    /// The column with the price of each site, or `none` for 1 each.
    pub price: Option<String>,
    /// A charge for each pair of chosen sites.
    pub per_pair: Option<f64>,
    /// A charge for each pair of chosen sites that are closer than `within`.
    pub interference: Option<f64>,
    /// The distance below which two sites interfere.
    pub within: Option<Length>,
    /// The column that names the sites.
    pub id: Option<String>,
    /// The column that names the points of demand.
    pub demand_id: Option<String>,
    /// The column of latitudes.
    pub lat: Option<String>,
    /// The column of longitudes.
    pub lon: Option<String>,
    /// The column of x on a plane.
    pub x: Option<String>,
    /// The column of y on a plane.
    pub y: Option<String>,
    /// The column of distances in a table of them.
    pub distance: Option<String>,
    /// How to read tables.
    pub reading: ReadOptions,
}

/// What share of its weight a point counts for, by its distance from the site that serves it best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Fade {
    /// All of it, up to and including the radius.
    #[default]
    None,
    /// 1 − distance / radius.
    Linear,
    /// exp(−4.5 (distance / radius)²) up to the radius, which is thus three standard deviations.
    Gaussian,
}

crate::job::parsed_by_name!(Fade);

impl Fade {
    fn share(self, distance: f64, radius: f64) -> f64 {
        let way = if radius > 0.0 { (distance / radius).min(1.0) } else { 0.0 };
        match self {
            Self::None => 1.0,
            Self::Linear => 1.0 - way,
            Self::Gaussian => (-4.5 * way * way).exp(),
        }
    }
}

impl PlaceOptions {
    /// The column names that may tell a header from a title.
    fn expected(&self) -> Vec<&str> {
        let Self { radius_column, weight, price, id, demand_id, lat, lon, x, y, distance, .. } = self;
        let given = [radius_column, weight, price, id, demand_id, lat, lon, x, y, distance];
        let usual = points::USUAL.iter().chain(&distances::USUAL).flat_map(|names| names.iter().copied());
        given.into_iter().flatten().map(String::as_str).chain(usual).collect()
    }
}
