//! Line, step and scatter charts as SVG, which read well without colour vision and need no font to be installed.
//!
//! ```
//! use subsup_report::chart::{Axis, Chart, Series};
//!
//! let svg = Chart::new("Coverage", Axis::new("Cost (USD)").from_zero(), Axis::new("Covered").percent())
//!     .with(Series::steps("greedy", [(0.0, 0.0), (2.0, 0.5), (5.0, 0.8)]))
//!     .with(Series::vertical("Budget", 4.0))
//!     .to_svg();
//! assert!(svg.starts_with("<svg") && svg.contains("Budget"));
//! ```

mod draw;
mod path;
mod scale;
mod style;

type Point = (f64, f64);

/// Two axes and the series on them. The legend stands below, clear of the data.
#[derive(Clone, Debug)]
pub struct Chart {
    title: String,
    subtitle: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

impl Chart {
    /// A chart with no series yet. An empty title takes no room.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), subtitle: String::new(), x, y, series: Vec::new() }
    }

    /// Sets a smaller line under the title.
    #[must_use]
    pub fn subtitle(self, subtitle: impl Into<String>) -> Self {
        Self { subtitle: subtitle.into(), ..self }
    }

    /// Adds a series. Earlier ones are drawn on top of later ones.
    #[must_use]
    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// The chart as an SVG document, which can also stand inside HTML. All text in it is escaped.
    pub fn to_svg(&self) -> String {
        draw::svg(self)
    }
}

/// An axis, which by default spans the data.
#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    low: Option<f64>,
    high: Option<f64>,
    is_percent: bool,
    is_logarithmic: bool,
}

impl Axis {
    /// The label should name the unit, as in "Cost (USD)".
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), low: None, high: None, is_percent: false, is_logarithmic: false }
    }

    /// Starts it at 0.
    #[must_use]
    pub fn from_zero(self) -> Self {
        Self { low: Some(0.0), ..self }
    }

    /// Fixes both ends. Lines are cut where they leave the range.
    #[must_use]
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { low: Some(low), high: Some(high), ..self }
    }

    /// Gives each factor of ten the same room. A 0 stands at the low end.
    #[must_use]
    pub fn logarithmic(self) -> Self {
        Self { is_logarithmic: true, ..self }
    }

    /// Labels 0.5 as 50%.
    #[must_use]
    pub fn percent(self) -> Self {
        Self { is_percent: true, ..self }
    }
}

/// A named line. Points that are not finite are left out.
#[derive(Clone, Debug)]
pub struct Series {
    name: String,
    shape: Shape,
    points: Vec<Point>,
    style: Option<usize>,
    has_markers: bool,
    is_emphasised: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Line,
    Steps,
    Points,
    Vertical(f64),
    Horizontal(f64),
}

impl Series {
    /// Straight lines from point to point.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        Self {
            name: name.into(),
            shape: Shape::Line,
            points,
            style: None,
            has_markers: true,
            is_emphasised: false,
        }
    }

    /// A staircase, on which each height holds until the next point.
    pub fn steps(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { shape: Shape::Steps, ..Self::line(name, points) }
    }

    /// Markers alone.
    pub fn points(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { shape: Shape::Points, ..Self::line(name, points) }
    }

    /// A thin grey line from bottom to top, such as a budget.
    pub fn vertical(name: impl Into<String>, x: f64) -> Self {
        Self { shape: Shape::Vertical(x), has_markers: false, ..Self::line(name, []) }
    }

    /// A thin grey line from side to side, such as a target.
    pub fn horizontal(name: impl Into<String>, y: f64) -> Self {
        Self { shape: Shape::Horizontal(y), has_markers: false, ..Self::line(name, []) }
    }

    /// Picks its colour, dashes and marker, so that it looks the same in several charts. By default that
    /// goes by its position. From 0: blue, vermilion, black, green, purple, orange, sky blue.
    #[must_use]
    pub fn style(self, style: usize) -> Self {
        Self { style: Some(style), ..self }
    }

    /// Draws larger markers.
    #[must_use]
    pub fn emphasised(self) -> Self {
        Self { is_emphasised: true, ..self }
    }

    /// Draws the line alone.
    #[must_use]
    pub fn without_markers(self) -> Self {
        Self { has_markers: false, ..self }
    }
}
