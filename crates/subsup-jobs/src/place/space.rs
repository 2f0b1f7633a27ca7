//! Points on the globe or on a plane, and which of them are near each other.
//!
//! Points on the globe are indexed as vectors in space. A longer arc has a longer chord, so a search by
//! straight distance finds the same points, and neither the date line nor the poles are special.

use std::f64::consts::{FRAC_PI_2, PI};

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use subsup::{Conflicts, Matrix};
use subsup_files::{Result, require_memory};

/// What positions lie on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surface {
    /// Longitude and latitude in degrees. Distances are great circles, in metres.
    Globe,
    /// x and y. Distances are straight lines.
    Plane,
}

impl Surface {
    /// The Earth's mean radius in metres.
    pub const EARTH_RADIUS: f64 = 6_371_008.8;
}

/// Where some points are.
#[derive(Clone, Debug, PartialEq)]
pub struct Positions {
    /// What they lie on.
    pub surface: Surface,
    /// Longitude from −180 to 180 and latitude, or x and y.
    pub points: Vec<[f64; 2]>,
}

/// For each centre, the points that it reaches and their distances.
pub(super) type Reach = Vec<Vec<(u32, f64)>>;

/// The relative tolerance on a radius, so that rounding does not put a point at exactly that distance outside.
pub(super) const RADIUS_TOLERANCE: f64 = 1e-12;

const DIAMETER: f64 = 2.0 * Surface::EARTH_RADIUS;

impl Positions {
    /// The pairs of these points that are less than `spacing` apart.
    pub(super) fn nearer_than(&self, spacing: f64) -> subsup::Result<Conflicts> {
        let (numbers, axes, straight): (Vec<f64>, _, _) = match self.surface {
            Surface::Plane => (self.points.concat(), 2, spacing),
            Surface::Globe => {
                // No two points are further apart than half way round.
                let chord = if spacing > FRAC_PI_2 * DIAMETER {
                    spacing
                } else {
                    DIAMETER * (spacing / DIAMETER).sin()
                };
                (self.points.iter().flat_map(to_cartesian).collect(), 3, chord)
            }
        };
        Conflicts::from_spacing(&Matrix::new(numbers, self.points.len(), axes)?, straight)
    }

    /// The points within each of the `radii` of these centres.
    pub(super) fn reach(&self, radii: &[f64], points: &Self) -> Result<Reach> {
        match self.surface {
            Surface::Plane => {
                let chord = |radius| radius * (1.0 + RADIUS_TOLERANCE);
                search(&self.points, radii, &points.points, |&point| point, chord, |chord| chord)
            }
            Surface::Globe => {
                // A micrometre makes up for the rounding of vectors that are as long as the Earth's radius.
                let chord = |radius: f64| DIAMETER * (radius / DIAMETER).min(FRAC_PI_2).sin() + 1e-6;
                let arc = |chord: f64| DIAMETER * (chord / DIAMETER).min(1.0).asin();
                search(&self.points, radii, &points.points, to_cartesian, chord, arc)
            }
        }
    }
}

/// Longitude and latitude as a vector from the centre of the Earth, in metres.
pub(super) fn to_cartesian(point: &[f64; 2]) -> [f64; 3] {
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = point.map(|degrees| (degrees * PI / 180.0).sin_cos());
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|part| Surface::EARTH_RADIUS * part)
}

/// A range search in an R-tree of the `embed`ded points. `chord` turns a radius into a straight distance between
/// those, and `arc` turns it back.
fn search<const N: usize>(
    centres: &[[f64; 2]],
    radii: &[f64],
    points: &[[f64; 2]],
    embed: impl Fn(&[f64; 2]) -> [f64; N] + Sync,
    chord: impl Fn(f64) -> f64 + Sync,
    arc: impl Fn(f64) -> f64 + Sync,
) -> Result<Reach> {
    const PROBES: usize = 100;
    const BYTES_PER_LINK: usize = 48;
    let index = |points: &[[f64; 2]]| {
        let entries =
            points.par_iter().enumerate().map(|(at, point)| GeomWithData::new(embed(point), at as u32));
        RTree::bulk_load(entries.collect())
    };
    // Searching in the order of the centres' own R-tree visits neighbours in turn, which keeps the cache warm.
    let (tree, order) = rayon::join(
        || index(points),
        || index(centres).iter().map(|centre| centre.data as usize).collect::<Vec<_>>(),
    );
    let near = |at: usize| {
        let centre = embed(&centres[at]);
        let mut near: Vec<_> = (tree.locate_within_distance(centre, chord(radii[at]).powi(2)))
            .map(|found| {
                let square: f64 = found.geom().iter().zip(centre).map(|(a, b)| (a - b).powi(2)).sum();
                (found.data, arc(square.sqrt()))
            })
            .collect();
        near.sort_unstable_by_key(|link| link.0);
        near
    };
    let step = centres.len().div_ceil(PROBES).max(1);
    let links = (0..centres.len()).step_by(step).map(|at| near(at).len()).sum::<usize>() * step;
    let what = format!("a list of about {links} pairs of points within reach");
    require_memory((links * BYTES_PER_LINK) as u64, &what, "use a shorter distance, or fewer points")?;
    let mut reach: Vec<_> = order.into_par_iter().map(|at| (at, near(at))).collect();
    reach.sort_unstable_by_key(|centre| centre.0);
    Ok(reach.into_iter().map(|centre| centre.1).collect())
}
