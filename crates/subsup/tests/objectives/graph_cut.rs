use subsup::objective::{GraphCut, Similarity};
use subsup::{Objective, Result};

use crate::laws::{check, check_large};
use crate::{Table, assert_refused, double, random, single, sparse, table};

fn formula(table: &Table, redundancy: f64, set: &[usize]) -> f64 {
    let among = |row: &Vec<f64>| set.iter().map(|&other| row[other]).sum::<f64>();
    set.iter().map(|&item| table[item].iter().sum::<f64>() - redundancy * among(&table[item])).sum()
}

#[test]
fn it_follows_its_formula_and_is_refused_exactly_where_it_is_not_monotone() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..60 {
        let mut table = table(&mut random(seed), 7, 7);
        if seed % 2 == 0 {
            table = (0..7).map(|i| (0..7).map(|j| table[i.max(j)][i.min(j)]).collect()).collect();
        }
        let redundancy = [0.0, 0.2, 0.4, 0.5, 0.6][seed as usize % 5];
        let value = |set: &[usize]| formula(&table, redundancy, set);
        let without = |item| value(&(0..7).filter(|&other| other != item).collect::<Vec<_>>());
        let monotone = (0..7).all(|item| without(item) <= without(7) + 1e-12);
        let objective = match seed % 3 {
            0 => GraphCut::from_similarity(double(&table), redundancy),
            1 => GraphCut::from_similarity(single(&table), redundancy),
            _ => GraphCut::from_links(sparse(&table), redundancy),
        };
        if monotone {
            check(objective.unwrap(), value, seed);
            accepted += 1;
        } else {
            assert_refused(objective, "can lower the value");
            refused += 1;
        }
    }
    assert!(accepted > 20 && refused > 10);
}

#[test]
fn an_item_whose_neighbours_are_all_chosen_gains_nothing() -> Result<()> {
    let triangle = vec![vec![0.0, 0.1, 0.7], vec![0.1, 0.0, 0.2], vec![0.7, 0.2, 0.0]];
    assert_eq!(GraphCut::from_similarity(double(&triangle), 0.5)?.gains_in_order(&[0, 1, 2])[2], 0.0);
    Ok(())
}

#[test]
fn lazy_greedy_is_exact_at_any_thread_count() -> Result<()> {
    let vectors = single(&table(&mut random(1), 400, 6));
    check_large(GraphCut::from_vectors(&vectors, Similarity::Gaussian { bandwidth: None }, 0.5)?, 40);
    Ok(())
}

#[test]
fn bad_input_is_refused() {
    let ones = vec![vec![1.0; 2]; 2];
    assert_refused(GraphCut::from_similarity(double(&vec![vec![1.0; 3]; 2]), 0.5), "square");
    assert_refused(GraphCut::from_similarity(double(&ones), -0.1), "negative");
    assert_refused(GraphCut::from_similarity(double(&ones), 1.0), "at most 0.6666");
}
