use subsup::objective::{
    Concave, FeatureBased, ProbabilisticCoverage, SaturatedCoverage, Saturation, Similarity,
};
use subsup::{Objective, Result};

use crate::laws::{check, check_large};
use crate::{Table, assert_close, assert_refused, double, random, single, sparse, table};

const CURVES: [Concave; 3] = [Concave::Sqrt, Concave::Log1p, Concave::Saturating];

fn curve(concave: Concave, total: f64) -> f64 {
    match concave {
        Concave::Sqrt => total.sqrt(),
        Concave::Log1p => total.ln_1p(),
        _ => total / (1.0 + total),
    }
}

fn column_total(table: &Table, set: &[usize], column: usize) -> f64 {
    set.iter().map(|&item| table[item][column]).sum()
}

/// Seeds, each with a table of 7 items and weights for its columns.
fn cases() -> impl Iterator<Item = (u64, Table, Vec<f64>)> {
    (0..12).map(|seed| {
        let (mut random, columns) = (random(seed), 1 + 2 * seed as usize);
        (
            seed,
            table(&mut random, 7, columns),
            table(&mut random, 1, columns)[0].iter().map(|w| 0.1 + w).collect(),
        )
    })
}

#[test]
fn feature_based_follows_its_formula() -> Result<()> {
    for (seed, table, weights) in cases() {
        for concave in CURVES {
            let objective = match seed % 3 {
                0 => FeatureBased::new(double(&table), concave)?,
                1 => FeatureBased::new(single(&table), concave)?,
                _ => FeatureBased::from_links(sparse(&table), concave),
            };
            let formula = |set: &[usize]| {
                weights
                    .iter()
                    .enumerate()
                    .map(|(j, w)| w * curve(concave, column_total(&table, set, j)))
                    .sum()
            };
            check(objective.with_weights(weights.clone())?, formula, seed);
        }
    }
    Ok(())
}

#[test]
fn probabilistic_coverage_follows_its_formula() -> Result<()> {
    for (seed, table, weights) in cases() {
        let objective = match seed % 3 {
            0 => ProbabilisticCoverage::new(double(&table))?,
            1 => ProbabilisticCoverage::new(single(&table))?,
            _ => ProbabilisticCoverage::from_links(sparse(&table))?,
        };
        let formula = |set: &[usize]| {
            let miss = |j: usize| set.iter().map(|&item| 1.0 - table[item][j]).product::<f64>();
            weights.iter().enumerate().map(|(j, w)| w * (1.0 - miss(j))).sum()
        };
        check(objective.with_weights(weights.clone())?, formula, seed);
    }
    Ok(())
}

#[test]
fn saturated_coverage_follows_its_formula() -> Result<()> {
    for (seed, mut table, mut weights) in cases() {
        if seed % 4 == 1 {
            table.iter_mut().flatten().chain(&mut weights).for_each(|entry| *entry = entry.ceil());
        }
        let columns = 0..weights.len();
        let (saturation, caps): (_, Vec<f64>) = match seed % 3 {
            0 => {
                let whole = |j| column_total(&table, &[0, 1, 2, 3, 4, 5, 6], j);
                (Saturation::Share(0.4), columns.map(|j| 0.4 * whole(j)).collect())
            }
            1 => (Saturation::Cap(2.0), columns.map(|_| 2.0).collect()),
            _ => (Saturation::Caps(table[0].clone()), table[0].clone()),
        };
        let objective = match seed % 2 {
            0 => SaturatedCoverage::from_similarity(single(&table), saturation)?,
            _ => SaturatedCoverage::from_links(sparse(&table), saturation)?,
        };
        let formula = |set: &[usize]| {
            weights.iter().enumerate().map(|(j, w)| w * column_total(&table, set, j).min(caps[j])).sum()
        };
        check(objective.with_weights(weights.clone())?, formula, seed);
    }
    Ok(())
}

#[test]
fn saturated_coverage_compares_vectors() -> Result<()> {
    let vectors = double(&vec![vec![2.0, 0.0], vec![3.0, 4.0], vec![-1.0, 0.0]]);
    let objective = SaturatedCoverage::from_vectors(&vectors, Similarity::Cosine, Saturation::Cap(0.9))?;
    assert_close(objective.value(&[0]), 0.9 + 0.6, 1e-15);
    Ok(())
}

#[test]
fn lazy_greedy_is_exact_at_any_thread_count() -> Result<()> {
    let table = table(&mut random(1), 1500, 43);
    for concave in CURVES {
        check_large(FeatureBased::new(single(&table), concave)?, 40);
        check_large(FeatureBased::from_links(sparse(&table), concave), 15);
    }
    check_large(SaturatedCoverage::from_similarity(double(&table), Saturation::Share(0.05))?, 40);
    let faint: Table = table.iter().map(|row| row.iter().map(|entry| entry / 3.0).collect()).collect();
    check_large(ProbabilisticCoverage::new(double(&faint))?, 40);
    Ok(())
}

#[test]
fn a_small_gain_on_a_large_total_keeps_its_digits() -> Result<()> {
    let table = vec![vec![1e30], vec![1e-10]];
    for (concave, slope) in CURVES.into_iter().zip([0.5e-15, 1e-30, 1e-60]) {
        let gains = FeatureBased::new(double(&table), concave)?.gains_in_order(&[0, 1]);
        assert_close(gains[1] / (slope * 1e-10), 1.0, 1e-15);
    }
    Ok(())
}

#[test]
fn removals_leave_no_trace_at_any_scale() -> Result<()> {
    let table: Table = [1e-40, 1e30, 0.1, 0.2, 7e-20, 3e-40].iter().map(|&entry| vec![entry]).collect();
    let objective = FeatureBased::new(double(&table), Concave::Sqrt)?;
    let mut state = objective.state();
    (0..5).for_each(|item| _ = state.add(item));
    (1..5).for_each(|item| _ = state.remove(item));
    assert_close(state.gain(5) / 1e-20, 1.0, 1e-15);
    state.remove(0);
    assert_eq!(state.gain(5), objective.value(&[5]));
    Ok(())
}

#[test]
fn nothing_is_gained_on_a_certain_or_a_full_target() -> Result<()> {
    let certain = ProbabilisticCoverage::new(double(&vec![vec![1.0], vec![0.5]]))?;
    assert_eq!(certain.gains_in_order(&[0, 1]), [1.0, 0.0]);
    let table = vec![vec![0.7], vec![0.1], vec![0.5]];
    let full = SaturatedCoverage::from_similarity(double(&table), Saturation::Cap(0.8))?;
    assert_eq!(full.gains_in_order(&[0, 1, 2])[2], 0.0);
    Ok(())
}

#[test]
fn bad_input_is_refused_with_its_place() {
    let with = |entry| vec![vec![0.5, 0.5], vec![entry, 0.5]];
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert_refused(FeatureBased::new(double(&with(bad)), Concave::Sqrt), "features, row 1, column 0");
    }
    assert_refused(
        ProbabilisticCoverage::new(double(&with(1.5))),
        "row 1, column 0: 1.5 is not a probability",
    );
    assert_refused(ProbabilisticCoverage::from_links(sparse(&with(1.5))), "row 1, column 0");
    let features = || FeatureBased::new(double(&with(1e200)), Concave::Sqrt).unwrap();
    assert_refused(features().with_weights(vec![1.0]), "1 entries for 2 features");
    assert_refused(features().with_weights(vec![1e250, 1.0]), "too large");
    let saturated = |saturation| SaturatedCoverage::from_links(sparse(&with(1.0)), saturation);
    assert_refused(saturated(Saturation::Share(1.5)), "between 0 and 1");
    assert_refused(saturated(Saturation::Cap(-1.0)), "negative");
    assert_refused(saturated(Saturation::Caps(vec![1.0])), "1 entries for 2 targets");
}
