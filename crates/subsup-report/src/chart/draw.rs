//! Lays a chart out and draws it.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use subsup_files::terminal_text;
use unicode_width::UnicodeWidthStr;

use super::scale::Scale;
use super::style::Style;
use super::{Chart, Point, Series, Shape, path};

/// The plotting library draws on whole pixels. So it draws this much larger, and the view shrinks it.
const ZOOM: f64 = 10.0;
const WIDTH: f64 = 720.0;
const PLOT_HEIGHT: f64 = 320.0;
const MARGIN: f64 = 16.0;
const TEXT: f64 = 13.0;
const LINE: f64 = 20.0;
/// The length of a line's sample in the legend.
const SAMPLE: f64 = 40.0;
const INK: RGBColor = RGBColor(26, 26, 26);
const MUTED: RGBColor = RGBColor(85, 85, 85);
const GRID: RGBColor = RGBColor(228, 228, 228);

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(super) fn svg(chart: &Chart) -> String {
    let layout = Layout::of(chart);
    let (width, height) = pixel((WIDTH, layout.height));
    let mut svg = String::new();
    let canvas = Canvas(SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area());
    layout.draw(chart, &canvas).expect("drawing into a string cannot fail");
    drop(canvas);
    let zoomed = format!(r#"width="{width}" height="{height}""#);
    svg.replacen(&zoomed, &format!(r#"width="{WIDTH}" height="{}" role="img""#, layout.height), 1)
}

/// An overestimate, since the reader's font is not known.
fn text_width(text: &str, size: f64) -> f64 {
    0.58 * size * terminal_text(text).width() as f64
}

fn pixel((x, y): Point) -> (i32, i32) {
    ((ZOOM * x).round() as i32, (ZOOM * y).round() as i32)
}

struct Layout {
    x: Scale,
    y: Scale,
    /// The top left corner of the plot.
    corner: Point,
    plot_width: f64,
    /// Where each series stands in the legend.
    entries: Vec<Point>,
    height: f64,
}

impl Layout {
    const Y_TICKS: usize = 8;

    fn of(chart: &Chart) -> Self {
        let points = || {
            chart.series.iter().flat_map(|series| {
                let rule = match series.shape {
                    Shape::Vertical(x) => Some((x, f64::NAN)),
                    Shape::Horizontal(y) => Some((f64::NAN, y)),
                    Shape::Line | Shape::Steps | Shape::Points => None,
                };
                series.points.iter().copied().chain(rule)
            })
        };
        let x = Scale::new(&chart.x, points().map(|point| point.0));
        let y = Scale::new(&chart.y, points().map(|point| point.1));
        let labels = y.ticks(Self::Y_TICKS).iter().map(|tick| text_width(&tick.1, TEXT)).fold(0.0, f64::max);
        let headings = [&chart.title, &chart.subtitle].into_iter().filter(|text| !text.is_empty()).count();
        let corner = (MARGIN + LINE + labels + 10.0, MARGIN + 1.25 * LINE * headings as f64);

        let top = corner.1 + PLOT_HEIGHT + 3.3 * LINE;
        let entries = legend(&chart.series, (corner.0, top));
        let height = (entries.last().map_or(top, |entry| entry.1) + LINE).ceil();
        Self { x, y, corner, plot_width: WIDTH - 1.5 * MARGIN - corner.0, entries, height }
    }

    /// From the unit square of the plot to the page.
    fn place(&self, (x, y): Point) -> Point {
        (self.corner.0 + x * self.plot_width, self.corner.1 + (1.0 - y) * PLOT_HEIGHT)
    }

    fn draw(&self, chart: &Chart, canvas: &Canvas<'_>) -> Drawn {
        canvas.0.fill(&WHITE)?;
        let mut top = MARGIN + 2.0;
        for (text, size, colour) in [(&chart.title, 17.0, INK), (&chart.subtitle, TEXT, MUTED)] {
            if !text.is_empty() {
                // A long heading shrinks to fit.
                let size = size * ((WIDTH - 2.0 * MARGIN) / text_width(text, size)).clamp(0.5, 1.0);
                canvas.text(text, (MARGIN, top), &font(size, colour, HPos::Left))?;
                top += 1.1 * LINE;
            }
        }
        self.draw_axes(chart, canvas)?;
        for (index, series) in chart.series.iter().enumerate().rev() {
            let style = Style::of(&chart.series, index);
            for line in path::lines(series, &self.x, &self.y) {
                canvas.line(line.into_iter().map(|point| self.place(point)), &style)?;
            }
            for point in path::markers(series, &self.x, &self.y, index as f64 / chart.series.len() as f64) {
                canvas.marker(self.place(point), &style)?;
            }
            let (x, y) = self.entries[index];
            if series.shape != Shape::Points {
                canvas.line([(x, y), (x + SAMPLE, y)], &style)?;
            }
            if series.has_markers {
                canvas.marker((x + SAMPLE / 2.0, y), &style)?;
            }
            canvas.text(&series.name, (x + SAMPLE + 6.0, y), &font(TEXT, INK, HPos::Left))?;
        }
        canvas.0.present()
    }

    fn draw_axes(&self, chart: &Chart, canvas: &Canvas<'_>) -> Drawn {
        let (left, bottom) = self.place((0.0, 0.0));
        for (at, label) in self.x.ticks(9) {
            canvas.stroke([self.place((at, 0.0)), self.place((at, 1.0))], GRID, 1.0)?;
            canvas.text(
                &label,
                (self.place((at, 0.0)).0, bottom + 0.75 * LINE),
                &font(TEXT, MUTED, HPos::Center),
            )?;
        }
        for (at, label) in self.y.ticks(Self::Y_TICKS) {
            canvas.stroke([self.place((0.0, at)), self.place((1.0, at))], GRID, 1.0)?;
            canvas.text(&label, (left - 8.0, self.place((0.0, at)).1), &font(TEXT, MUTED, HPos::Right))?;
        }
        canvas.stroke([(0.0, 1.0), (0.0, 0.0), (1.0, 0.0)].map(|point| self.place(point)), MUTED, 1.0)?;
        let (middle, label) = (self.place((0.5, 0.5)), font(TEXT + 1.0, INK, HPos::Center));
        canvas.text(&chart.x.label, (middle.0, bottom + 1.9 * LINE), &label)?;
        canvas.text(&chart.y.label, (MARGIN + 4.0, middle.1), &label.transform(FontTransform::Rotate270))
    }
}

/// Where each series stands in the legend, in as many columns as fit.
fn legend(series: &[Series], (left, top): Point) -> Vec<Point> {
    let widths: Vec<_> = series.iter().map(|series| SAMPLE + 20.0 + text_width(&series.name, TEXT)).collect();
    let edges = |columns: usize| -> Vec<f64> {
        let widest = |column| widths.iter().copied().skip(column).step_by(columns).fold(0.0, f64::max);
        (0..=columns).map(|column| left + (0..column).map(widest).sum::<f64>()).collect()
    };
    let columns = (2..=series.len()).rfind(|&columns| edges(columns)[columns] <= WIDTH).unwrap_or(1);
    let edges = edges(columns);
    (0..series.len()).map(|index| (edges[index % columns], top + LINE * (index / columns) as f64)).collect()
}

fn font(size: f64, colour: RGBColor, side: HPos) -> TextStyle<'static> {
    // The library takes a line height, which is this multiple of the font size.
    const LEADING: f64 = 1.24;
    ("sans-serif", size * ZOOM * LEADING).into_font().color(&colour).pos(Pos::new(side, VPos::Center))
}

struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

impl Canvas<'_> {
    fn text(&self, text: &str, at: Point, style: &TextStyle<'_>) -> Drawn {
        self.0.draw_text(&terminal_text(text), style, pixel(at))
    }

    fn stroke(&self, points: impl IntoIterator<Item = Point>, colour: RGBColor, width: f64) -> Drawn {
        let points: Vec<_> = points.into_iter().map(pixel).collect();
        self.0.draw(&PathElement::new(points, colour.stroke_width((ZOOM * width) as u32)))
    }

    fn line(&self, points: impl IntoIterator<Item = Point>, style: &Style) -> Drawn {
        let Some(dashes) = style.dashes else { return self.stroke(points, style.colour, style.width) };
        let (points, (dash, space)) = (points.into_iter().map(pixel).collect::<Vec<_>>(), pixel(dashes));
        self.0.draw(&DashedPathElement::new(
            points,
            dash,
            space,
            style.colour.stroke_width((ZOOM * style.width) as u32),
        ))
    }

    fn marker(&self, at: Point, style: &Style) -> Drawn {
        let outline = style.marker_at(at);
        let fill = if style.is_filled() { style.colour } else { WHITE };
        self.0.draw(&Polygon::new(outline.iter().copied().map(pixel).collect::<Vec<_>>(), fill))?;
        if style.is_filled() { Ok(()) } else { self.stroke(outline, style.colour, 1.3) }
    }
}
