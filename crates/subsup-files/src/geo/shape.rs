//! A geometry of any kind, reduced to its centroid while it is read.

use super::fits_degrees;
use crate::{Error, Result, reserve};

/// Where a feature counts as being.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    centre: [f64; 2],
    /// The centroid's shift if the coordinates are degrees, for a shape that lies across the date line.
    across: [f64; 2],
    /// 0 for points, 1 for lines and 2 for polygons.
    pub dimension: u8,
    /// Whether it is more than one point.
    pub is_centroid: bool,
}

impl Shape {
    /// The point, or the centroid in the plane of the coordinates.
    pub fn centre(&self, in_degrees: bool) -> [f64; 2] {
        if in_degrees { [0, 1].map(|axis| self.centre[axis] + self.across[axis]) } else { self.centre }
    }
}

/// One of the six simple kinds of geometry.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub(super) dimension: u8,
    pub(super) is_multiple: bool,
}

impl Kind {
    pub(super) fn named(name: &str) -> Option<Self> {
        const NAMES: [&str; 6] =
            ["point", "linestring", "polygon", "multipoint", "multilinestring", "multipolygon"];
        let at = NAMES.iter().position(|known| known.eq_ignore_ascii_case(name))?;
        Some(Self { dimension: at as u8 % 3, is_multiple: at >= 3 })
    }

    /// How many lists a position lies within.
    pub(super) fn depth(self) -> u8 {
        self.dimension + u8::from(self.is_multiple)
    }

    /// What a list of positions is, that comes at this `index` in the list around it.
    pub(super) fn part(self, index: usize) -> Part {
        match (self.dimension, index) {
            (0, _) => Part::Points,
            (1, _) => Part::Line,
            (_, 0) => Part::Shell,
            _ => Part::Hole,
        }
    }
}

/// What a run of vertices stands for.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Points,
    Line,
    Shell,
    Hole,
    /// A shell or a hole, by the way that it turns.
    Ring,
}

/// Sums up the parts of a geometry for its centroid. Only the vertices of the current part are kept.
#[derive(Default)]
pub(super) struct ShapeBuilder {
    path: Vec<[f64; 2]>,
    vertices: usize,
    dimension: u8,
    is_projected: bool,
    plain: Moments,
    /// With longitudes from 0 to 360.
    eastward: Moments,
}

impl ShapeBuilder {
    pub(super) fn add_vertex(&mut self, vertex: [f64; 2]) -> Result<()> {
        // Products of three coordinates must stay finite.
        if !vertex.iter().all(|number| number.abs() <= 1e50) {
            return Err(Error::new("a coordinate is missing, infinite or far too large"));
        }
        reserve(&mut self.path, 1, "this geometry")?;
        self.path.push(vertex);
        Ok(())
    }

    /// Ends a run of vertices.
    pub(super) fn end_part(&mut self, part: Part) {
        self.vertices += self.path.len();
        self.is_projected |= !self.path.iter().all(fits_degrees);
        self.dimension = self.dimension.max(match part {
            Part::Points => 0,
            Part::Line => 1,
            _ => 2,
        });
        self.plain.add(part, &self.path);
        if !self.is_projected {
            self.path.iter_mut().filter(|vertex| vertex[0] < 0.0).for_each(|vertex| vertex[0] += 360.0);
            self.eastward.add(part, &self.path);
        }
        self.path.clear();
    }

    /// Ends a geometry, and appends its shape: `None` if it is empty.
    pub(super) fn finish(&mut self, shapes: &mut Vec<Option<Shape>>) -> Result<()> {
        reserve(shapes, 1, "the geometry")?;
        shapes.push(self.take());
        Ok(())
    }

    fn take(&mut self) -> Option<Shape> {
        let path = std::mem::take(&mut self.path);
        let Self { vertices, dimension, is_projected, plain, eastward, .. } =
            std::mem::replace(self, Self { path, ..Self::default() });
        let centre = plain.centroid()?;
        // A shape across the date line spans nearly all longitudes, but few once they run from 0 to 360.
        let is_across = !is_projected && plain.width() > 300.0 && (1e-9..180.0).contains(&eastward.width());
        let other = eastward.centroid().filter(|_| is_across).unwrap_or(centre);
        let across = [0, 1].map(|axis| other[axis] - centre[axis]);
        Some(Shape { centre, across, dimension, is_centroid: vertices > 1 })
    }
}

/// Count, length and area, each with its moments about the first vertex, which keeps large coordinates exact.
#[derive(Default)]
struct Moments {
    origin: Option<[f64; 2]>,
    /// For count, length and area: the total, and its moments in x and y.
    sums: [[f64; 3]; 3],
    west: f64,
    east: f64,
}

impl Moments {
    fn add(&mut self, part: Part, path: &[[f64; 2]]) {
        let Some(&first) = path.first() else { return };
        let origin = *self.origin.get_or_insert(first);
        let at = |index: usize| [0, 1].map(|axis| path[index % path.len()][axis] - origin[axis]);
        let weigh = |sum: &mut [f64; 3], weight: f64, x: f64, y: f64| {
            *sum = [sum[0] + weight, sum[1] + weight * x, sum[2] + weight * y];
        };
        let edges = match part {
            Part::Points => 0,
            Part::Line => path.len() - 1,
            _ => path.len(),
        };
        let mut area = [0.0; 3];
        for index in 0..path.len() {
            let ([x, y], [u, v]) = (at(index), at(index + 1));
            (self.west, self.east) = (self.west.min(x), self.east.max(x));
            weigh(&mut self.sums[0], 1.0, x, y);
            if index < edges {
                weigh(&mut self.sums[1], (u - x).hypot(v - y), (x + u) / 2.0, (y + v) / 2.0);
                weigh(&mut area, (x * v - u * y) / 2.0, (x + u) / 3.0, (y + v) / 3.0);
            }
        }
        let sign = match part {
            Part::Points | Part::Line => 0.0,
            Part::Shell => area[0].signum(),
            Part::Hole => -area[0].signum(),
            Part::Ring => 1.0,
        };
        self.sums[2] = [0, 1, 2].map(|at| self.sums[2][at] + sign * area[at]);
    }

    fn width(&self) -> f64 {
        self.east - self.west
    }

    /// The centroid of the area, or else of the lines, or else of the vertices.
    fn centroid(&self) -> Option<[f64; 2]> {
        let ([points, lines, areas], origin) = (self.sums, self.origin?);
        let has_area = areas[0].abs() > 1e-12 * lines[0] * lines[0];
        let sum = if has_area {
            areas
        } else if lines[0] > 0.0 {
            lines
        } else {
            points
        };
        Some([0, 1].map(|axis| origin[axis] + sum[axis + 1] / sum[0]))
    }
}
