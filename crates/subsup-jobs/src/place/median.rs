//! The p-median objective: the total distance from the demand to its nearest chosen sites.

use subsup::Matrix;
use subsup::objective::{FacilityLocation, Metric, Vectors};
use subsup_files::{Error, Result, require_memory};

use super::space::Reach;
use super::{Fade, Length, PlaceOptions, Positions, Surface, Unit};

/// Refuses the options that only coverage has.
pub(super) fn check(options: &PlaceOptions) -> Result<()> {
    let given = [
        ("radius", options.radius.is_some()),
        ("radius_column", options.radius_column.is_some()),
        ("fade", options.fade != Fade::None),
    ];
    match given.into_iter().find(|option| option.1) {
        Some((option, _)) => {
            Err(Error::new("with the objective \"distance\", a site has no radius").with_option(option))
        }
        None => Ok(()),
    }
}

/// The objective between positions. Great circles are measured in `unit`, and straight lines as x and y are.
pub(super) fn between(
    sites: &Positions,
    demand: &Positions,
    weights: &[f64],
    unit: Unit,
) -> subsup::Result<FacilityLocation<'static>> {
    let (metric, factor) = match sites.surface {
        Surface::Globe => {
            (Metric::Haversine, Length { amount: 1000.0, unit: None }.convert(Unit::METRE, unit))
        }
        Surface::Plane => (Metric::Euclidean, 1.0),
    };
    // Haversine takes latitude first. On a plane the order does not matter.
    let matrix = |positions: &Positions| {
        let numbers: Vec<f64> = positions.points.iter().flat_map(|&[x, y]| [y, x]).collect();
        Matrix::new(numbers, positions.points.len(), 2)
    };
    let vectors = Vectors::new(matrix(sites)?).metric(metric);
    let vectors = if sites == demand { vectors } else { vectors.towards(matrix(demand)?) };
    FacilityLocation::from_vectors(vectors)?
        .with_weights(weights.iter().map(|weight| weight * factor).collect())
}

/// The objective on a table of distances, and the distance that stands in for the pairs that it lacks.
///
/// That penalty is so long that any set that reaches all demand beats any that does not. A point that no
/// site reaches is left out.
pub(super) fn listed(pairs: &Reach, weights: &[f64]) -> Result<(FacilityLocation<'static>, f64)> {
    let (sites, points) = (pairs.len(), weights.len());
    let bytes = sites.saturating_mul(points).saturating_mul(2 * size_of::<f64>());
    require_memory(bytes as u64, "the matrix of distances", "use fewer sites, or positions")?;
    let mut longest = vec![None; points];
    for &(point, distance) in pairs.iter().flatten() {
        let longest = &mut longest[point as usize];
        *longest = Some(distance.max(longest.unwrap_or(0.0)));
    }
    let weights: Vec<f64> =
        weights.iter().zip(&longest).map(|(&weight, longest)| longest.map_or(0.0, |_| weight)).collect();
    let lightest = weights.iter().copied().filter(|&weight| weight > 0.0).fold(f64::INFINITY, f64::min);
    let worst: f64 =
        weights.iter().zip(&longest).map(|(weight, longest)| weight * longest.unwrap_or(0.0)).sum();
    let penalty = (worst / lightest).floor() + 1.0;

    let blank: Vec<f64> = weights.iter().map(|&weight| if weight > 0.0 { penalty } else { 0.0 }).collect();
    let mut distances = blank.repeat(sites);
    for (site, near) in pairs.iter().enumerate() {
        near.iter().for_each(|&(point, distance)| distances[site * points + point as usize] = distance);
    }
    let objective = Matrix::new(distances, sites, points).and_then(FacilityLocation::from_distances);
    Ok((objective.and_then(|objective| objective.with_weights(weights)).map_err(Error::new)?, penalty))
}
