//! Each relaxation's planes against every set, wherever its multipliers are sent.

use rand::RngExt;
use subsup::Scope;

use crate::claims::{cost, objective};
use crate::instance::for_seeds;

const ITEMS: usize = 7;

#[test]
fn planes_stay_on_their_side_through_steps_refits_nodes_and_splits() {
    for_seeds(1500, |dice| {
        dice.widen_sometimes();
        let (objective, cost, is_cost) = (objective(dice), cost(dice), dice.chance(0.5));
        let (all, set): (Vec<usize>, _) = ((0..ITEMS).collect(), dice.subset(ITEMS, 0.5));
        // Little work leaves the log-determinant only some of its features and directions.
        let scope = Scope { items: &all, set: &set, work: [300, 1000, 1 << 30][dice.below(3)] };
        let Some(mut relaxation) =
            (if is_cost { cost.relaxation(&scope) } else { objective.relaxation(&scope) })
        else {
            return;
        };
        let (side, error) =
            if is_cost { (-1.0, 0.0) } else { (1.0, objective.error_bound(ITEMS).arithmetic) };

        let mut start = vec![0.0; relaxation.multipliers()];
        relaxation.tight_at(&set, &mut start);
        let (included, free): (Vec<_>, Vec<_>) =
            dice.subset(ITEMS, 0.9).into_iter().partition(|_| dice.chance(0.15));
        let live = [&included[..], &free].concat();
        relaxation.clamp_to_node(&included, &free, &mut start);
        let sets: Vec<(Vec<usize>, f64)> = (0..1 << free.len())
            .map(|mask| {
                [
                    included.clone(),
                    (0..free.len()).filter(|at| mask >> at & 1 == 1).map(|at| free[at]).collect(),
                ]
                .concat()
            })
            .map(|set| (set.clone(), if is_cost { cost.value(&set) } else { objective.value(&set) }))
            .collect();

        // After a split, each set need only be bounded by the plane of one of the parts.
        let mut parts = vec![start];
        for _ in 0..5 {
            let point: Vec<_> =
                live.iter().map(|&item| (item, dice.random.random::<f64>().powi(2))).collect();
            let mut is_bounded = vec![false; sets.len()];
            for multipliers in &mut parts {
                relaxation.refit(multipliers, &live, &point, dice.random.random());
                let (mut slopes, mut direction) = ([0.0; ITEMS], vec![0.0; multipliers.len()]);
                let offset = relaxation.plane(multipliers, &live, 1.0, &mut slopes);
                for ((set, exact), is_bounded) in sets.iter().zip(&mut is_bounded) {
                    let (rise, size) = set.iter().fold((offset, offset.abs()), |sums, &item| {
                        (sums.0 + slopes[item], sums.1 + slopes[item].abs())
                    });
                    *is_bounded |= side * (rise - exact) + error >= -1e-13 * size;
                }
                relaxation.subgradient(multipliers, &point, &mut direction);
                relaxation.projected_step(multipliers, &direction, dice.random.random());
            }
            assert!(is_bounded.iter().all(|&is_bounded| is_bounded));
            if let Some(split) = relaxation.split(&parts[0], &point) {
                parts.splice(..1, split.children);
            }
        }
    });
}
