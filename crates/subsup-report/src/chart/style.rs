//! Line styles, any two of which differ in colour, dashes and marker.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, TAU};

use plotters::style::RGBColor;

use super::{Point, Series, Shape};

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) colour: RGBColor,
    pub(super) width: f64,
    /// The length of a dash and of the space after it.
    pub(super) dashes: Option<(f64, f64)>,
    /// The corners of a regular polygon, the angle of its first, and whether it is filled.
    marker: (u32, f64, bool),
    marker_scale: f64,
}

const fn style([red, green, blue]: [u8; 3], dashes: Option<(f64, f64)>, marker: (u32, f64, bool)) -> Style {
    Style { colour: RGBColor(red, green, blue), width: 2.0, dashes, marker, marker_scale: 1.0 }
}

/// The colours are those of Okabe and Ito, without the yellow that fades on white.
const STYLES: [Style; 7] = [
    style([0, 114, 178], None, (16, 0.0, true)),
    style([213, 94, 0], Some((8.0, 4.0)), (4, FRAC_PI_4, true)),
    style([0, 0, 0], Some((2.0, 3.0)), (4, 0.0, false)),
    style([0, 158, 115], Some((14.0, 4.0)), (3, -FRAC_PI_2, true)),
    style([204, 121, 167], Some((4.0, 3.0)), (3, FRAC_PI_2, true)),
    style([230, 159, 0], Some((6.0, 7.0)), (4, 0.0, true)),
    style([86, 180, 233], Some((20.0, 3.0)), (16, 0.0, false)),
];

impl Style {
    /// The style of the series at this position among a chart's.
    pub(super) fn of(all: &[Series], position: usize) -> Self {
        let is_reference =
            |series: &Series| matches!(series.shape, Shape::Vertical(_) | Shape::Horizontal(_));
        let alike = all[..position]
            .iter()
            .filter(|other| is_reference(other) == is_reference(&all[position]))
            .count();
        match all[position].style {
            None if is_reference(&all[position]) => {
                let dashes = Some([(6.0, 3.0), (1.5, 2.5), (16.0, 4.0)][alike % 3]);
                Self { colour: RGBColor(110, 110, 110), width: 1.25, dashes, ..STYLES[0] }
            }
            // Beyond the last style, the colours come round again with other markers.
            chosen => {
                let (index, count) = (chosen.unwrap_or(alike), STYLES.len());
                Self {
                    marker: STYLES[(index % count + index / count) % count].marker,
                    marker_scale: if all[position].is_emphasised { 2.0 } else { 1.0 },
                    ..STYLES[index % count]
                }
            }
        }
    }

    pub(super) fn is_filled(&self) -> bool {
        self.marker.2
    }

    /// The outline of the marker around a point.
    pub(super) fn marker_at(&self, (x, y): Point) -> Vec<Point> {
        let (corners, first, _) = self.marker;
        let radius = self.marker_scale * (3.2 + 6.0 / f64::from(corners));
        let angles = (0..corners + 2).map(|corner| first + TAU * f64::from(corner) / f64::from(corners));
        angles.map(|angle| (x + radius * angle.cos(), y + radius * angle.sin())).collect()
    }
}
