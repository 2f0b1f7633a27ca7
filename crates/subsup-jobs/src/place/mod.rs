//! Where to put sites so that they cover the most demand, or lie nearest to it: from points or distances to a problem.
//!
//! ```no_run
//! use subsup_files::Warnings;
//! use subsup_jobs::place::{PlaceOptions, Region};
//!
//! let options = PlaceOptions { radius: Some("5km".parse()?), ..Default::default() };
//! let (sites, demand) = ("sites.csv".into(), Some("homes.csv".into()));
//! let region = Region::load(sites, demand, None, &options, &Warnings::default())?;
//! let best = region.problem.problem.maximize(4.0, &Default::default())?;
//! println!("{:?}", region.problem.ids(&best.selected));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod coordinates;
mod distances;
mod geojson;
mod geometry;
mod inputs;
mod layout;
mod length;
mod measure;
mod median;
mod nearest;
mod options;
mod osrm;
mod placement;
mod points;
mod region;
mod service;
mod sides;
mod space;
mod unused;

pub use geometry::FrameGeometry;
pub use length::{Length, Unit};
pub use options::{Fade, PlaceObjective, PlaceOptions};
pub use placement::Placement;
pub use region::Region;
pub use space::{Positions, Surface};
