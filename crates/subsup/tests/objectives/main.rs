//! The objectives against their formulas and against brute force.

mod concave;
mod graph_cut;
mod influence;
mod laws;
mod log_determinant;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use subsup::{Error, Matrix, Sparse};

type Table = Vec<Vec<f64>>;

fn random(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

/// Numbers from 0 to 1 that `f32` holds exactly, with some of them 0 and some 1.
fn table(random: &mut Pcg64Mcg, rows: usize, columns: usize) -> Table {
    let mut entry = || f64::from(random.random_range(-0.4..1.1_f32).clamp(0.0, 1.0));
    (0..rows).map(|_| (0..columns).map(|_| entry()).collect()).collect()
}

fn double(table: &Table) -> Matrix<'static> {
    Matrix::new(table.concat(), table.len(), table[0].len()).unwrap()
}

fn single(table: &Table) -> Matrix<'static> {
    let numbers: Vec<f32> = table.concat().iter().map(|&entry| entry as f32).collect();
    Matrix::new(numbers, table.len(), table[0].len()).unwrap()
}

fn sparse(table: &Table) -> Sparse<'static> {
    let (mut starts, mut targets, mut values) = (vec![0], Vec::new(), Vec::new());
    for row in table {
        targets.extend((0..row.len() as u32).filter(|&column| row[column as usize] != 0.0));
        values.extend(row.iter().filter(|&&entry| entry != 0.0));
        starts.push(targets.len());
    }
    Sparse::from_csr_values(table[0].len(), starts, targets, values).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs().max(1.0), "{found} is not {expected}");
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, words: &str) {
    let message = result.err().expect("it was accepted").to_string();
    assert!(message.contains(words), "{message:?} lacks {words:?}");
}
