//! The objective: what the sites cover, or how near they are.

use std::sync::Arc;

use subsup::objective::{Coverage, FacilityLocation};
use subsup::{Objective, Sparse};
use subsup_files::{Error, Result, Warnings};

use super::space::{RADIUS_TOLERANCE, Reach};
use super::{Fade, Positions, Unit, median};

/// What says how far the demand is from the sites.
pub(super) enum DistanceSource<'a> {
    Table(&'a Reach),
    /// Of the sites, and of the demand.
    Positions(&'a Positions, &'a Positions),
}

/// The objective, and the parts of a region that depend on its kind.
pub(super) struct Service {
    pub(super) objective: Arc<dyn Objective>,
    pub(super) links: Option<Sparse<'static>>,
    pub(super) radii: Option<Vec<f64>>,
    pub(super) penalty: Option<f64>,
}

impl Service {
    pub(super) fn coverage(
        source: DistanceSource<'_>,
        radii: Vec<f64>,
        weights: &[f64],
        fade: Fade,
        warnings: &Warnings,
    ) -> Result<Self> {
        let within = |(near, radius): (&Vec<(u32, f64)>, &f64)| {
            near.iter().copied().filter(|pair| pair.1 <= radius * (1.0 + RADIUS_TOLERANCE)).collect()
        };
        let (reach, is_listed) = match source {
            DistanceSource::Table(pairs) => (pairs.iter().zip(&radii).map(within).collect(), true),
            DistanceSource::Positions(sites, demand) => (sites.reach(&radii, demand)?, false),
        };
        let links = links(reach, &radii, weights.len(), fade).map_err(Error::new)?;
        if links.links() == 0 {
            warnings.push("no site reaches any demand; are the radius and its unit right?");
        }
        let objective = objective(links.clone(), weights.to_vec(), fade).map_err(Error::new)?;
        Ok(Self { objective, links: Some(links), radii: (!is_listed).then_some(radii), penalty: None })
    }

    pub(super) fn distance(source: DistanceSource<'_>, weights: &[f64], unit: Unit) -> Result<Self> {
        let (objective, links, penalty) = match source {
            DistanceSource::Positions(sites, demand) => {
                (median::between(sites, demand, weights, unit).map_err(Error::new)?, None, None)
            }
            DistanceSource::Table(pairs) => {
                let (objective, penalty) = median::listed(pairs, weights)?;
                let rows = pairs.iter().map(|near| near.iter().map(|pair| pair.0));
                (objective, Some(Sparse::from_rows(weights.len(), rows).map_err(Error::new)?), Some(penalty))
            }
        };
        Ok(Self { objective: Arc::new(objective), links, radii: None, penalty })
    }
}

/// What share of each point each site covers.
fn links(reach: Reach, radii: &[f64], points: usize, fade: Fade) -> subsup::Result<Sparse<'static>> {
    let (mut starts, mut targets, mut shares) = (vec![0], Vec::new(), Vec::new());
    for (near, &radius) in reach.into_iter().zip(radii) {
        for (point, distance) in near {
            targets.push(point);
            shares.extend((fade != Fade::None).then(|| fade.share(distance, radius)));
        }
        starts.push(targets.len());
    }
    match fade {
        Fade::None => Sparse::from_csr(points, starts, targets),
        _ => Sparse::from_csr_values(points, starts, targets, shares),
    }
}

fn objective(links: Sparse<'static>, weights: Vec<f64>, fade: Fade) -> subsup::Result<Arc<dyn Objective>> {
    Ok(match fade {
        Fade::None => Arc::new(Coverage::new(links).with_weights(weights)?),
        _ => Arc::new(FacilityLocation::from_links(links).with_weights(weights)?),
    })
}
