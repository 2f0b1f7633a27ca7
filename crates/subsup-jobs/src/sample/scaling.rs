//! The scaling of features, and a warning where it is needed.

use subsup::Matrix;
use subsup::objective::Metric;
use subsup_files::{Error, Result, listed};

use super::features::{WIDE, matrix_from_fn};
use super::{ObjectiveKind, SampleOptions, Scaling};
use crate::matrix::LabelledMatrix;

/// For each column, the number that becomes 0 and the span that becomes 1.
fn spreads(matrix: &Matrix<'_>, scaling: Scaling) -> Vec<(f64, f64)> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let cells =
        || (0..rows).flat_map(|row| (0..columns).map(move |column| (column, matrix.get(row, column))));
    let mut about = vec![(f64::INFINITY, f64::NEG_INFINITY, 0.0); columns];
    for (column, number) in cells() {
        let (low, high, mean) = about[column];
        about[column] = (low.min(number), high.max(number), mean + number / rows as f64);
    }
    if scaling != Scaling::Standard {
        return about.into_iter().map(|(low, high, _)| (low, high - low)).collect();
    }
    let mut variances = vec![0.0; columns];
    cells()
        .for_each(|(column, number)| variances[column] += (number - about[column].2).powi(2) / rows as f64);
    let spread =
        |((low, high, mean), variance): (_, f64)| (mean, if low == high { 0.0 } else { variance.sqrt() });
    about.into_iter().zip(variances).map(spread).collect()
}

/// The `indicators` of categories stay 0 or 1: rescaled, a rare category would outweigh any measurement.
pub(super) fn rescale(
    matrix: Matrix<'static>,
    scaling: Scaling,
    indicators: &[bool],
) -> Result<Matrix<'static>> {
    if scaling == Scaling::None {
        return Ok(matrix);
    }
    let mut spreads = spreads(&matrix, scaling);
    if spreads.iter().any(|spread| !spread.1.is_finite()) {
        return Err(Error::new("the numbers are too large to be rescaled"));
    }
    spreads.iter_mut().zip(indicators).filter(|pair| *pair.1).for_each(|pair| *pair.0 = (0.0, 1.0));
    matrix_from_fn(matrix.rows(), matrix.columns(), matrix.columns() > WIDE, |row, column| {
        let (zero, span) = spreads[column];
        if span > 0.0 { (matrix.get(row, column) - zero) / span } else { 0.0 }
    })
}

/// A warning if a few unscaled columns would decide all similarities. A column of lists counts as one.
pub(super) fn warning(grid: &LabelledMatrix, matrix: &Matrix<'_>, options: &SampleOptions) -> Option<Error> {
    const JUDGED_ROWS: usize = 1000;
    let metric = options.metric.map(|named| named.0);
    if options.scaling != Scaling::None || metric == Some(Metric::Haversine) {
        return None;
    }
    let rows = (0..matrix.rows()).step_by(matrix.rows().div_ceil(JUDGED_ROWS).max(1));
    let (mut firsts, mut variances, mut squares) = (Vec::new(), Vec::new(), Vec::new());
    for column in 0..matrix.columns() {
        let numbers: Vec<_> = rows.clone().map(|row| matrix.get(row, column)).collect();
        let mean = numbers.iter().sum::<f64>() / numbers.len() as f64;
        let about = |centre: f64| numbers.iter().map(|number| (number - centre).powi(2)).sum::<f64>();
        let variance = if numbers.iter().all(|&number| number == numbers[0]) { 0.0 } else { about(mean) };
        if grid.columns.as_ref().is_none_or(|names| column == 0 || names[column] != names[column - 1]) {
            firsts.push(column);
            variances.push(0.0);
            squares.push(0.0);
        }
        *variances.last_mut()? += variance;
        *squares.last_mut()? += about(0.0);
    }
    // Products of rows also feel a column that is large and hardly varies, such as a year.
    let by_product = options.objective != ObjectiveKind::FeatureBased && options.is_by_product();
    let (heavy, [one, several]) = match dominant(&variances) {
        Some(heavy) => (heavy, ["varies far more", "vary far more"]),
        None => (dominant(&squares).filter(|_| by_product)?, ["is far larger", "are far larger"]),
    };
    let columns = heavy.iter().map(|&at| firsts[at]);
    let names = match &grid.columns {
        Some(names) => listed(&columns.map(|column| &names[column]).collect::<Vec<_>>()),
        None => columns.map(|column| format!("column {column}")).collect::<Vec<_>>().join(", ") + " (from 0)",
    };
    let (differs, swamps) = if heavy.len() == 1 { (one, "swamps") } else { (several, "swamp") };
    let cause =
        format!("{names} {differs} than the other features, and {swamps} them; see --scaling standard");
    Some(grid.error(cause))
}

/// The positions of the few sums of squares that are far above the median, if they make up nearly the whole.
fn dominant(weights: &[f64]) -> Option<Vec<usize>> {
    const MOST: usize = 3;
    const FAR_ABOVE: f64 = 25.0;
    const NEARLY_ALL: f64 = 0.9;
    // This far above the median, any number of columns swamp the rest.
    const LOPSIDED: f64 = 1e4;
    let mut order: Vec<_> = (0..weights.len()).filter(|&at| weights[at].is_normal()).collect();
    order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let median = weights[*order.get(order.len() / 2)?];
    order.truncate(MOST);
    order.retain(|&at| weights[at] > FAR_ABOVE * median);
    let share = order.iter().map(|&at| weights[at]).sum::<f64>() / weights.iter().sum::<f64>();
    (weights[*order.first()?] > LOPSIDED * median || share > NEARLY_ALL).then_some(order)
}
