//! The marks of a map of sites and demand, in pixels.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{PI, TAU};

use serde::Serialize;
use subsup_jobs::place::{Region, Surface};

use crate::number::amount;

const WIDTH: f64 = 860.0;
const TALLEST: f64 = 640.0;
const MARGIN: f64 = 40.0;
/// Points in one square of this side are drawn as one, which bounds the size of the file.
const CELL: f64 = 7.0;
/// Beyond so many sites, their rings and crosses would hide the demand.
const CROWD: usize = 300;

type Point = [f64; 2];
/// x, y, radius and opacity.
type Dot = [f64; 4];

#[derive(Serialize)]
pub(super) struct Map<'a> {
    width: f64,
    height: f64,
    covered: Vec<Dot>,
    uncovered: Vec<Dot>,
    /// The path around what each chosen or existing site reaches.
    rings: Vec<String>,
    others: Vec<Point>,
    chosen: Vec<(&'a str, f64, f64)>,
    existing: Vec<(&'a str, f64, f64)>,
    labels: Vec<(&'a str, f64, f64)>,
    /// The length of the scale bar, and what it stands for.
    bar: (f64, String),
}

impl<'a> Map<'a> {
    /// `None` unless sites and demand both have positions, on the same surface.
    pub(super) fn draw(
        region: &'a Region,
        selected: &[usize],
        existing: &[usize],
        shares: &[f64],
    ) -> Option<Self> {
        let (sites, demand) = (region.sites.as_ref()?, region.demand.as_ref()?);
        if sites.surface != demand.surface {
            return None;
        }
        let projection = Projection::new(sites.surface, &sites.points);
        let flat =
            |points: &[Point]| points.iter().map(|&point| projection.flatten(point)).collect::<Vec<_>>();
        let (flat_sites, flat_demand) = (flat(&sites.points), flat(&demand.points));
        let frame = Frame::around(flat_sites.iter().chain(&flat_demand));

        let open = [selected, existing].concat();
        let radii = region.radii.as_ref().filter(|_| open.len() <= CROWD);
        let ring = |site: usize| Some(frame.path(projection.ring(sites.points[site], radii?[site])));
        let marks: Vec<_> = (open.iter())
            .map(|&site| (region.problem.items.name(site), frame.pixel(flat_sites[site])))
            .map(|(name, [x, y])| (name, x, y))
            .collect();
        let taken: BTreeSet<_> = open.iter().collect();
        let others = (0..flat_sites.len()).filter(|site| flat_sites.len() <= CROWD && !taken.contains(site));
        let [uncovered, covered] =
            dots(flat_demand.iter().map(|&point| frame.pixel(point)), &region.weights, shares);
        Some(Self {
            width: WIDTH,
            height: frame.height,
            covered,
            uncovered,
            rings: open.iter().filter_map(|&site| ring(site)).collect(),
            others: others.map(|site| frame.pixel(flat_sites[site])).collect(),
            labels: if marks.len() <= CROWD { legible(&marks) } else { Vec::new() },
            chosen: marks[..selected.len()].to_vec(),
            existing: marks[selected.len()..].to_vec(),
            bar: frame.bar(sites.surface),
        })
    }
}

/// The uncovered and the covered demand, merged by cell.
fn dots(pixels: impl Iterator<Item = Point>, weights: &[f64], shares: &[f64]) -> [Vec<Dot>; 2] {
    #[derive(Default)]
    struct Sums {
        x: f64,
        y: f64,
        share: f64,
        weight: f64,
        count: f64,
    }
    let mut cells = BTreeMap::<_, Sums>::new();
    for (([x, y], weight), share) in pixels.zip(weights).zip(shares) {
        let sums = cells.entry((*share > 0.0, (x / CELL) as i32, (y / CELL) as i32)).or_default();
        (sums.x, sums.y, sums.share) = (sums.x + x, sums.y + y, sums.share + share);
        (sums.weight, sums.count) = (sums.weight + weight, sums.count + 1.0);
    }
    let heaviest = cells.values().map(|sums| sums.weight).fold(f64::MIN_POSITIVE, f64::max);
    let largest = (200.0 / (cells.len() as f64).sqrt()).clamp(2.0, 7.0);
    let mut dots = [Vec::new(), Vec::new()];
    for ((is_covered, ..), Sums { x, y, share, weight, count }) in cells {
        let size = 1.2 + largest * (weight / heaviest).sqrt();
        dots[usize::from(is_covered)]
            .push([x / count, y / count, size, 0.2 + 0.6 * share / count].map(tenths));
    }
    dots
}

/// The names that do not run into an earlier one.
fn legible<'a>(sites: &[(&'a str, f64, f64)]) -> Vec<(&'a str, f64, f64)> {
    let mut shown: Vec<(&str, f64, f64)> = Vec::new();
    for &(name, x, y) in sites {
        let half = |name: &str| 3.5 * name.chars().count() as f64;
        let x = x.max(half(name)).min(WIDTH - half(name));
        if shown
            .iter()
            .all(|other| (other.2 - y).abs() > 14.0 || (other.1 - x).abs() > half(name) + half(other.0))
        {
            shown.push((name, x, y));
        }
    }
    shown
}

fn tenths(number: f64) -> f64 {
    (number * 10.0).round() / 10.0
}

/// How positions are mapped to a plane.
enum Projection {
    Plane,
    /// Azimuthal equidistant about this longitude and latitude in radians, so that the date line splits no region.
    Globe(Point),
}

impl Projection {
    fn new(surface: Surface, points: &[Point]) -> Self {
        if surface == Surface::Plane {
            return Self::Plane;
        }
        let [x, y, z] =
            points.iter().map(|point| point.map(f64::to_radians)).fold([0.0; 3], |[x, y, z], [lon, lat]| {
                [x + lat.cos() * lon.cos(), y + lat.cos() * lon.sin(), z + lat.sin()]
            });
        Self::Globe([y.atan2(x), z.atan2(x.hypot(y))])
    }

    fn flatten(&self, point: Point) -> Point {
        let Self::Globe([centre_lon, centre_lat]) = self else { return point };
        let [lon, lat] = point.map(f64::to_radians);
        let ((sin, cos), (sin_centre, cos_centre)) = (lat.sin_cos(), centre_lat.sin_cos());
        let (east, along) = (cos * (lon - centre_lon).sin(), cos * (lon - centre_lon).cos());
        let (north, up) = (cos_centre * sin - sin_centre * along, sin_centre * sin + cos_centre * along);
        let aside = east.hypot(north);
        [east, north]
            .map(|part| Surface::EARTH_RADIUS * aside.atan2(up) * part / aside.max(f64::MIN_POSITIVE))
    }

    /// The flattened points at `radius` from `centre`.
    fn ring(&self, centre: Point, radius: f64) -> impl Iterator<Item = Point> {
        const CORNERS: u32 = 60;
        (0..CORNERS).map(move |corner| {
            let (east, north) = (TAU * f64::from(corner) / f64::from(CORNERS)).sin_cos();
            if let Self::Plane = self {
                return [centre[0] + radius * east, centre[1] + radius * north];
            }
            let (sin, cos) = centre[1].to_radians().sin_cos();
            let (aside, up) = (radius / Surface::EARTH_RADIUS).min(PI).sin_cos();
            let (x, y, z) = (up * cos - aside * north * sin, aside * east, up * sin + aside * north * cos);
            self.flatten([centre[0] + y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees()])
        })
    }
}

/// Fits flat positions into the picture, with one scale for both axes.
struct Frame {
    middle: Point,
    scale: f64,
    height: f64,
}

impl Frame {
    fn around<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> Self {
        let [(left, right), (bottom, top)] = [0, 1].map(|axis| {
            points.clone().fold((f64::MAX, f64::MIN), |(low, high), point| {
                (low.min(point[axis]), high.max(point[axis]))
            })
        });
        let scale = ((WIDTH - 2.0 * MARGIN) / (right - left)).min((TALLEST - 2.0 * MARGIN) / (top - bottom));
        let scale = if scale.is_finite() { scale } else { 1.0 };
        let height = (scale * (top - bottom) + 2.0 * MARGIN).max(TALLEST / 3.0).round();
        Self { middle: [left.midpoint(right), bottom.midpoint(top)], scale, height }
    }

    fn pixel(&self, [x, y]: Point) -> Point {
        let offsets = [
            WIDTH / 2.0 + self.scale * (x - self.middle[0]),
            self.height / 2.0 - self.scale * (y - self.middle[1]),
        ];
        offsets.map(|offset| tenths(offset.clamp(-1e6, 1e6)))
    }

    fn path(&self, corners: impl Iterator<Item = Point>) -> String {
        let corners: Vec<_> =
            corners.map(|corner| self.pixel(corner)).map(|[x, y]| format!("{x} {y}")).collect();
        format!("M{}z", corners.join(" "))
    }

    fn bar(&self, surface: Surface) -> (f64, String) {
        let room = WIDTH / 6.0 / self.scale;
        let power = 10f64.powf(room.log10().floor());
        let length =
            [5.0, 2.0].map(|step| step * power).into_iter().find(|&length| length <= room).unwrap_or(power);
        let words = match surface {
            Surface::Plane => amount(length),
            Surface::Globe if length < 1000.0 => format!("{} m", amount(length)),
            Surface::Globe => format!("{} km", amount(length / 1000.0)),
        };
        (tenths(length * self.scale), words)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_stays_round_on_the_date_line_and_at_the_pole() {
        for centre in [[180.0, -17.0], [30.0, 90.0]] {
            let projection = Projection::new(Surface::Globe, &[centre]);
            assert!(projection.ring(centre, 5e4).all(|[x, y]| (x.hypot(y) - 5e4).abs() < 0.01));
        }
        let [east, north] = Projection::new(Surface::Globe, &[[179.9, 0.0]]).flatten([-179.9, 0.1]);
        assert_eq!([east, north].map(|metres| (metres / 1000.0).round()), [22.0, 11.0]);
    }
}
