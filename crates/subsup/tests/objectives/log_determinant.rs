use subsup::objective::{LogDeterminant, Similarity};
use subsup::{Objective, Result};

use crate::laws::{check, check_large};
use crate::{Table, assert_refused, double, random, single, table};

/// ln det(I + K_S / noise), by Gaussian elimination.
fn formula(kernel: &Table, noise: f64, set: &[usize]) -> f64 {
    let row = |&i: &usize| set.iter().map(|&j| f64::from(i == j) + kernel[i][j] / noise).collect();
    let (mut rows, mut total): (Table, _) = (set.iter().map(row).collect(), 0.0);
    while let Some(last) = rows.pop() {
        let pivot = last[rows.len()];
        total += pivot.ln();
        for row in &mut rows {
            let factor = row.pop().unwrap() / pivot;
            row.iter_mut().zip(&last).for_each(|(entry, last)| *entry -= factor * last);
        }
    }
    total
}

fn kernel(vectors: &Table, similarity: Similarity) -> Table {
    let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
    let entry = |x: &[f64], y: &[f64]| match similarity {
        Similarity::Dot => dot(x, y),
        Similarity::Cosine => dot(x, y) / (dot(x, x) * dot(y, y)).sqrt(),
        _ => (dot(x, y) - (dot(x, x) + dot(y, y)) / 2.0).exp(),
    };
    vectors.iter().map(|x| vectors.iter().map(|y| entry(x, y)).collect()).collect()
}

fn centred(seed: u64, rows: usize, columns: usize) -> Table {
    table(&mut random(seed), rows, columns).iter().map(|row| row.iter().map(|x| x - 0.4).collect()).collect()
}

#[test]
fn it_follows_its_formula() -> Result<()> {
    let similarities = [Similarity::Dot, Similarity::Cosine, Similarity::Gaussian { bandwidth: Some(1.0) }];
    for seed in 0..12 {
        let (vectors, similarity) =
            (centred(seed, 7, 1 + 2 * seed as usize), similarities[seed as usize % 3]);
        let (kernel, noise) = (kernel(&vectors, similarity), [1.0, 0.05][seed as usize % 2]);
        let formula = |set: &[usize]| formula(&kernel, noise, set);
        check(LogDeterminant::from_kernel(double(&kernel), noise)?, formula, seed);
        check(LogDeterminant::from_vectors(&double(&vectors), similarity, noise)?, formula, seed);
    }
    Ok(())
}

#[test]
fn lazy_greedy_is_exact_at_any_thread_count() -> Result<()> {
    let vectors = double(&centred(1, 2000, 20));
    let objective = LogDeterminant::from_vectors(&vectors, Similarity::Gaussian { bandwidth: None }, 0.1)?;
    assert_eq!(objective.total(), None);
    check_large(objective, 50);
    Ok(())
}

#[test]
fn a_state_after_removals_equals_a_fresh_one_to_the_last_bit() -> Result<()> {
    let objective = LogDeterminant::from_vectors(&double(&centred(2, 30, 5)), Similarity::Dot, 1e-3)?;
    let (mut used, mut fresh) = (objective.state(), objective.state());
    (0..20).for_each(|item| _ = (used.add(item), used.gain(29)));
    [3, 19, 0].into_iter().for_each(|item| _ = used.remove(item));
    (1..19).filter(|&item| item != 3).for_each(|item| _ = fresh.add(item));
    assert_eq!([0, 3, 29].map(|item| used.gain(item)), [0, 3, 29].map(|item| fresh.gain(item)));
    Ok(())
}

#[test]
fn a_singular_kernel_rounded_to_single_precision_is_accepted() -> Result<()> {
    let mut vectors = centred(3, 300, 4);
    vectors[7].fill(0.0);
    assert_eq!(
        LogDeterminant::from_kernel(single(&kernel(&vectors, Similarity::Dot)), 1.0)?.value(&[7]),
        0.0
    );
    Ok(())
}

#[test]
fn what_is_no_kernel_is_refused() {
    let build = |table: Table| LogDeterminant::from_kernel(double(&table), 1.0);
    assert_refused(build(vec![vec![1.0, 0.0]]), "square");
    assert_refused(build(vec![vec![1.0, 0.2], vec![0.3, 1.0]]), "row 1, column 0: it is not symmetric");
    assert_refused(build(vec![vec![1.0, f64::NAN], vec![0.3, 1.0]]), "row 0, column 1: NaN");
    assert_refused(build(vec![vec![1.0, 0.0], vec![0.0, -1.0]]), "negative");
    assert_refused(build(vec![vec![0.0, 0.1], vec![0.1, 1.0]]), "positive semi-definite");
    // Each pair is fine; only the three together are not.
    let clashing = vec![vec![1.0, 0.9, 0.0], vec![0.9, 1.0, 0.9], vec![0.0, 0.9, 1.0]];
    assert_refused(build(clashing), "row 2: it is not positive semi-definite");
}

#[test]
fn too_little_noise_is_flagged_and_then_refused() {
    let build = |noise| LogDeterminant::from_kernel(double(&vec![vec![1.0]]), noise);
    assert_eq!(build(1e-3).unwrap().caveat(), None);
    assert!(build(1e-8).unwrap().caveat().is_some());
    assert_refused(build(1e-12), "swamp");
    assert_refused(build(0.0), "not a positive number");
}
