//! The geometry of a series, in a square from (0, 0) to (1, 1).

use super::scale::Scale;
use super::{Point, Series, Shape};

/// Points closer together than this cannot be told apart.
const FINEST: f64 = 0.001;
const MOST_MARKERS: usize = 16;
const SLACK: f64 = 1e-9;

fn distance(a: Point, b: Point) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

fn positions(series: &Series, x: &Scale, y: &Scale) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for (index, point) in series.points.iter().enumerate() {
        let point = (x.position(point.0), y.position(point.1));
        if index + 1 == series.points.len() || kept.last().is_none_or(|&last| distance(last, point) >= FINEST)
        {
            kept.push(point);
        }
    }
    kept
}

/// The stretches of the line that lie within the square.
pub(super) fn lines(series: &Series, x: &Scale, y: &Scale) -> Vec<Vec<Point>> {
    let points = positions(series, x, y);
    let corners = match series.shape {
        Shape::Points => Vec::new(),
        Shape::Line => points,
        Shape::Steps => points.windows(2).flat_map(|two| [two[0], (two[1].0, two[0].1), two[1]]).collect(),
        Shape::Vertical(at) => vec![(x.position(at), 0.0), (x.position(at), 1.0)],
        Shape::Horizontal(at) => vec![(0.0, y.position(at)), (1.0, y.position(at))],
    };
    let mut stretches: Vec<Vec<Point>> = Vec::new();
    for (from, to) in corners.windows(2).filter(|two| two[0] != two[1]).filter_map(|two| clip(two[0], two[1]))
    {
        match stretches.last_mut() {
            Some(stretch) if stretch.last().is_some_and(|&end| distance(end, from) < SLACK) => {
                stretch.push(to)
            }
            _ => stretches.push(vec![from, to]),
        }
    }
    stretches
}

/// The part of a segment within the square, after Liang and Barsky.
fn clip(from: Point, to: Point) -> Option<(Point, Point)> {
    let (mut enter, mut leave) = (0f64, 1f64);
    for (start, step) in [(from.0, to.0 - from.0), (from.1, to.1 - from.1)] {
        // Along a side the quotients are infinite, which keeps all of the segment or none.
        let (low, high) = ((-SLACK - start) / step, (1.0 + SLACK - start) / step);
        (enter, leave) = (enter.max(low.min(high)), leave.min(low.max(high)));
    }
    let at = |share: f64| (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1));
    (enter <= leave && distance(from, to).is_finite()).then(|| (at(enter), at(leave)))
}

/// The points that get a marker: all if they are few, and else some that are spread along the line, with
/// the last. A `phase` from 0 to 1 keeps the markers of lines that coincide apart.
pub(super) fn markers(series: &Series, x: &Scale, y: &Scale, phase: f64) -> Vec<Point> {
    let mut points = positions(series, x, y);
    let inside = -SLACK..=1.0 + SLACK;
    points.retain(|point| series.has_markers && inside.contains(&point.0) && inside.contains(&point.1));
    if points.len() <= MOST_MARKERS || series.shape == Shape::Points {
        return points;
    }
    const SPACING: f64 = 0.13;
    let (mut due, mut marked) = (SPACING * phase, Vec::new());
    for two in points.windows(2) {
        if due <= 0.0 {
            marked.push(two[0]);
            due = due % SPACING + SPACING;
        }
        due -= distance(two[0], two[1]);
    }
    marked.extend(points.last());
    marked
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::Axis;

    fn drawn(series: &Series) -> Vec<Vec<(i32, i32)>> {
        let scale = Scale::new(&Axis::new("").range(0.0, 10.0), std::iter::empty());
        let whole = |(x, y): Point| ((10.0 * x).round() as i32, (10.0 * y).round() as i32);
        lines(series, &scale, &scale).into_iter().map(|line| line.into_iter().map(whole).collect()).collect()
    }

    #[test]
    fn a_staircase_rises_only_once_the_cost_is_paid() {
        let series = Series::steps("", [(0.0, 0.0), (2.0, 5.0), (14.0, 9.0)]);
        assert_eq!(drawn(&series), [[(0, 0), (2, 0), (2, 5), (10, 5)]]);
    }

    #[test]
    fn a_line_is_cut_where_it_leaves_the_range() {
        let series = Series::line("", [(0.0, 0.0), (4.0, 20.0), (8.0, 0.0)]);
        assert_eq!(drawn(&series), [[(0, 0), (2, 10)], [(6, 10), (8, 0)]]);
        assert!(drawn(&Series::vertical("", 11.0)).is_empty());
        assert!(drawn(&Series::vertical("", f64::NAN)).is_empty());
    }
}
