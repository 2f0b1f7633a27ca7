//! The options of `place`. The comment on each is also the help for its flag.

use clap::{Args, ValueEnum};
use serde::Deserialize;
use subsup_files::ReadOptions;

use super::{FrameGeometry, Length, Unit};
use crate::amounts::amount;

const GEODATA: &str = "Geodata";
const COLUMNS: &str = "Columns (found by their usual names unless given)";

/// What a site covers and costs, and which columns say so.
#[derive(Clone, Debug, Default, Args, Deserialize)]
#[command(next_help_heading = None::<&str>)]
#[serde(default, deny_unknown_fields)]
pub struct PlaceOptions {
    /// Cover the most demand within a radius, or make its total distance to the nearest site least (p-median)
    #[arg(long, value_name = "coverage|distance", value_enum, default_value_t, hide_possible_values = true)]
    pub objective: PlaceObjective,
    /// How far a site reaches, such as 5km, 800m or 3mi
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true)]
    pub radius: Option<Length>,
    /// The unit of x and y, of distances and of bare numbers, unless a column's name has one [default: m]
    #[arg(long, value_name = "m|km|mi|ft|yd|nmi")]
    pub unit: Option<Unit>,
    /// The coordinate system of files that state none: an EPSG code, a PROJ string, or none for a plane
    #[arg(long, value_name = "SYSTEM", help_heading = GEODATA)]
    pub crs: Option<String>,
    /// The same for the demand alone
    #[arg(long, value_name = "SYSTEM", help_heading = GEODATA)]
    pub demand_crs: Option<String>,
    /// The layer of sites, in a GeoPackage or a zip file that has several
    #[arg(long, value_name = "NAME", help_heading = GEODATA)]
    pub layer: Option<String>,
    /// The same for the demand
    #[arg(long, value_name = "NAME", help_heading = GEODATA)]
    pub demand_layer: Option<String>,
    /// The same for the table of distances
    #[arg(long, value_name = "NAME", help_heading = GEODATA)]
    pub distances_layer: Option<String>,
    /// The geometry of the sites and of the demand, where they are GeoDataFrames.
    #[arg(skip)]
    pub frames: [Option<FrameGeometry>; 2],
    /// Let coverage fade with distance, from full at the site to the radius
    #[arg(long, value_name = "linear|gaussian", num_args = 0..=1, default_missing_value = "linear")]
    #[arg(value_enum, default_value_t, hide_possible_values = true)]
    pub fade: Fade,
    /// Charge this for each pair of chosen sites
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true)]
    pub per_pair: Option<f64>,
    /// Charge this for each pair of chosen sites that are closer than --within
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true, requires = "within")]
    pub interference: Option<f64>,
    /// The distance below which two sites interfere
    #[arg(long, value_name = "LENGTH", requires = "interference")]
    pub within: Option<Length>,
    /// Keep the chosen sites at least this far from each other and from existing ones, such as 500m
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true)]
    pub spacing: Option<Length>,
    /// The weight of each point of demand; none for 1 each
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub weight: Option<String>,
    /// The price of each site; none for 1 each
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub price: Option<String>,
    /// Each site's own radius; --radius then fills the empty cells
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub radius_column: Option<String>,
    /// The id of each site
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub id: Option<String>,
    /// The id of each point of demand
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub demand_id: Option<String>,
    /// Latitude, in degrees
    #[arg(long, alias = "latitude", value_name = "COLUMN", help_heading = COLUMNS)]
    pub lat: Option<String>,
    /// Longitude, in degrees
    #[arg(long, alias = "longitude", value_name = "COLUMN", help_heading = COLUMNS)]
    pub lon: Option<String>,
    /// x on a plane
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub x: Option<String>,
    /// y on a plane
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub y: Option<String>,
    /// Geometry, as WKT or WKB; none to use no such column
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub geometry: Option<String>,
    /// The distances in a table of them
    #[arg(long, value_name = "COLUMN", help_heading = COLUMNS)]
    pub distance: Option<String>,
    /// Whether existing items will be named, whose cells may be empty. The conditions then refuse any others.
    #[arg(skip)]
    pub has_existing: bool,
    /// How to read tables.
    #[command(flatten)]
    pub reading: ReadOptions,
}

/// What the sites are chosen for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PlaceObjective {
    /// The most demand within their radii.
    #[default]
    Coverage,
    /// The least total distance, by weight, from the demand to its nearest site.
    Distance,
}

/// What share of its weight a point counts for, by its distance from the site that serves it best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fade {
    /// All of it, up to and including the radius.
    #[default]
    None,
    /// 1 − distance / radius.
    Linear,
    /// exp(−4.5 (distance / radius)²) up to the radius, which is thus three standard deviations.
    Gaussian,
}

impl Fade {
    pub(super) fn share(self, distance: f64, radius: f64) -> f64 {
        let fraction = if radius > 0.0 { (distance / radius).min(1.0) } else { 0.0 };
        match self {
            Self::None => 1.0,
            Self::Linear => 1.0 - fraction,
            Self::Gaussian => (-4.5 * fraction * fraction).exp(),
        }
    }
}
