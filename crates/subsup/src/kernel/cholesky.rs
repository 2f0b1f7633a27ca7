//! A test for positive definiteness.

use rayon::prelude::*;

use super::{Packed, Term, dot};

/// Columns in one panel of the factorisation.
const PANEL: usize = 128;

/// The last row of the smallest leading block of a symmetric matrix that is not positive definite.
///
/// `entry(row, column)` is asked for the lower triangle only. This is a blocked Cholesky
/// factorisation: size³/3 operations, on 4·size² bytes.
pub(crate) fn first_indefinite(size: usize, entry: impl Fn(usize, usize) -> f64 + Sync) -> Option<usize> {
    let width = |panel: usize| PANEL.min(size - panel * PANEL);
    let read = |panel: usize| {
        let columns = panel * PANEL..panel * PANEL + width(panel);
        let cells = (columns.start..size).flat_map(|row| columns.clone().map(move |column| (row, column)));
        cells.map(|(row, column)| if column <= row { entry(row, column) } else { 0.0 }).collect()
    };
    let mut panels: Vec<Vec<f64>> = (0..size.div_ceil(PANEL)).into_par_iter().map(read).collect();
    for at in 0..panels.len() {
        let mut panel = std::mem::take(&mut panels[at]);
        if let Some(row) = factor_panel(&mut panel, width(at)) {
            return Some(at * PANEL + row);
        }
        panels.par_iter_mut().enumerate().skip(at + 1).for_each(|(later, entries)| {
            let below = &panel[(later - at) * PANEL * PANEL..];
            let (across, mut product) = (&below[..width(later) * PANEL], vec![0.0; 4 * PANEL * width(later)]);
            let across = Packed::new(across, PANEL);
            for (rows, entries) in below.chunks(4 * PANEL * PANEL).zip(entries.chunks_mut(product.len())) {
                across.sums(Term::Product, rows, &mut product[..entries.len()]);
                entries.iter_mut().zip(&product).for_each(|(entry, product)| *entry -= product);
            }
        });
    }
    None
}

/// Factors a panel in place, or returns the row whose pivot is not positive.
fn factor_panel(panel: &mut [f64], width: usize) -> Option<usize> {
    let substitute = |row: &mut [f64], done: &[f64]| {
        for (k, known) in done.chunks(width).enumerate() {
            row[k] = (row[k] - dot(&row[..k], &known[..k])) / known[k];
        }
    };
    let (square, below) = panel.split_at_mut(width * width);
    for k in 0..width {
        let (done, row) = square.split_at_mut(k * width);
        substitute(row, done);
        let pivot = row[k] - dot(&row[..k], &row[..k]);
        if pivot.is_nan() || pivot <= 0.0 {
            return Some(k);
        }
        row[k] = pivot.sqrt();
    }
    below.par_chunks_mut(width).with_min_len(16).for_each(|row| substitute(row, square));
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_where_a_matrix_turns_indefinite() {
        // With −1/(m − ½) off a diagonal of ones, the leading blocks are definite up to size m.
        for (size, definite) in [(5, 3), (300, 127), (300, 128), (700, 650), (700, 700), (0, 1)] {
            let entry = |row, column| if row == column { 1.0 } else { -1.0 / (definite as f64 - 0.5) };
            assert_eq!(first_indefinite(size, entry), (definite < size).then_some(definite));
        }
    }
}
