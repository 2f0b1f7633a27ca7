use subsup::objective::{Activation, Influence};
use subsup::{Objective, Result, Sparse, with_threads};

use crate::laws::check;
use crate::{assert_close, assert_refused, sparse};

const NODES: usize = 6;
const EDGES: [(usize, usize, f64); 9] = [
    (0, 1, 0.9),
    (0, 2, 0.3),
    (1, 2, 0.5),
    (2, 0, 0.2),
    (2, 3, 0.7),
    (1, 3, 0.1),
    (4, 3, 1.0),
    (3, 5, 0.4),
    (5, 1, 0.6),
];

fn graph() -> Sparse<'static> {
    let mut table = vec![vec![0.0; NODES]; NODES];
    EDGES.iter().for_each(|&(from, to, chance)| table[from][to] = chance);
    sparse(&table)
}

/// The expected spread, over every draw of the edges.
fn spread(set: &[usize], chance: impl Fn(usize) -> f64) -> f64 {
    let in_world = |world: usize| {
        let live = |edge: &usize| world >> edge & 1 == 1;
        let mut active = set.iter().fold(0_u32, |active, node| active | 1 << node);
        for edge in (0..NODES).flat_map(|_| 0..EDGES.len()).filter(live) {
            active |= (active >> EDGES[edge].0 & 1) << EDGES[edge].1;
        }
        let odds = (0..EDGES.len()).map(|edge| if live(&edge) { chance(edge) } else { 1.0 - chance(edge) });
        odds.product::<f64>() * f64::from(active.count_ones())
    };
    (0..1 << EDGES.len()).map(in_world).sum()
}

#[test]
fn the_sample_estimates_the_true_spread() -> Result<()> {
    for activation in [Activation::Uniform(0.3), Activation::EdgeValues, Activation::InDegree] {
        let chance = |edge: usize| match activation {
            Activation::Uniform(chance) => chance,
            Activation::EdgeValues => EDGES[edge].2,
            _ => 1.0 / EDGES.iter().filter(|other| other.1 == EDGES[edge].1).count() as f64,
        };
        let influence = Influence::new(&graph(), activation, 100_001, 1)?;
        for set in [&[0][..], &[4], &[5], &[1, 4], &[0, 1, 2, 3, 4, 5]] {
            assert_close(influence.value(set), spread(set, chance), 0.01);
        }
        assert!(influence.caveat().unwrap().contains("sample of 100001"));
    }
    Ok(())
}

#[test]
fn certain_edges_give_the_exact_spread() -> Result<()> {
    check(Influence::new(&graph(), Activation::Uniform(1.0), 42, 0)?, |set| spread(set, |_| 1.0), 0);
    Ok(())
}

#[test]
fn the_seed_alone_decides_the_sample() -> Result<()> {
    let gains = |threads, seed| {
        let build = || Influence::new(&graph(), Activation::EdgeValues, 10_000, seed);
        with_threads(threads, build)?.map(|influence| influence.gains_in_order(&[0, 4, 5]))
    };
    assert_eq!(gains(1, 7)?, gains(3, 7)?);
    assert_ne!(gains(1, 7)?, gains(1, 8)?);
    Ok(())
}

#[test]
fn bad_input_is_refused() {
    let build = |table, activation, samples| Influence::new(&sparse(&table), activation, samples, 0);
    assert_refused(build(vec![vec![1.0, 1.0]], Activation::InDegree, 10), "1 x 2");
    assert_refused(build(vec![vec![1.0]], Activation::Uniform(f64::NAN), 10), "between 0 and 1");
    assert_refused(build(vec![vec![2.0]], Activation::EdgeValues, 10), "row 0, column 0");
    assert_refused(build(vec![vec![1.0]], Activation::InDegree, 0), "samples");
}
