//! What every objective must obey.

use rand::RngExt;
use subsup::cost::{Coordination, Count, Linear, Sum};
use subsup::{Method, Objective, Options, Problem, Scope, with_threads};

use crate::{assert_close, random};

const CLOSE: f64 = 1e-11;

fn members(mask: usize) -> Vec<usize> {
    (0..usize::BITS as usize).filter(|item| mask >> item & 1 == 1).collect()
}

/// Checks an objective on a few items against `formula` on all their subsets.
pub(crate) fn check(objective: impl Objective, formula: impl Fn(&[usize]) -> f64, seed: u64) {
    let values: Vec<f64> = (0..1 << objective.items()).map(|mask| formula(&members(mask))).collect();
    values_follow_the_formula(&objective, &values);
    a_state_tracks_any_walk(&objective, &values, seed);
    planes_lie_above(&objective, &values, seed);
    searches_agree_with_brute_force(objective, &values, seed);
}

fn values_follow_the_formula(objective: &impl Objective, values: &[f64]) {
    let (items, all, granularity) = (objective.items(), values.len() - 1, objective.granularity());
    assert_close(objective.total().unwrap(), values[all], CLOSE);
    for (mask, &value) in values.iter().enumerate() {
        assert_close(objective.value(&members(mask)), value, CLOSE);
        if granularity > 0.0 {
            assert_close((value / granularity).round() * granularity, value, CLOSE);
        }
        let gain = |mask: usize, item: usize| values[mask | 1 << item] - values[mask];
        for item in (0..items).filter(|item| mask >> item & 1 == 0) {
            assert!(gain(mask, item) >= (1.0 - objective.curvature()) * gain(0, item) - CLOSE);
            assert!((0..items).all(|other| gain(mask | 1 << other, item) <= gain(mask, item) + CLOSE));
        }
    }
}

fn a_state_tracks_any_walk(objective: &impl Objective, values: &[f64], seed: u64) {
    for mut state in [objective.state(), objective.scanning_state()] {
        let (mut random, mut mask) = (random(seed), 0);
        for _ in 0..300 {
            let [flipped, asked] = [(); 2].map(|()| random.random_range(0..objective.items()));
            let change = if mask >> flipped & 1 == 0 { state.add(flipped) } else { state.remove(flipped) };
            assert_close(change, (values[mask] - values[mask ^ 1 << flipped]).abs(), CLOSE);
            mask ^= 1 << flipped;
            let margin = if mask >> asked & 1 == 0 { state.gain(asked) } else { state.loss(asked) };
            assert_close(margin, (values[mask] - values[mask ^ 1 << asked]).abs(), CLOSE);
        }
        assert!(state.work().is_some_and(|work| work > 0));
    }
}

fn planes_lie_above(objective: &impl Objective, values: &[f64], seed: u64) {
    let (mut random, items) = (random(seed), members(values.len() - 1));
    let scope = Scope { items: &items, set: &items[..items.len() / 2], work: 1 << 30 };
    let mut relaxation = objective.relaxation(&scope).unwrap();
    let mut multipliers = vec![0.0; relaxation.multipliers()];
    let mut direction = multipliers.clone();
    // A blend, and a tangent that waits for its refit, start only near the set.
    let touches = relaxation.refit_work() == 0 && objective.curvature() == 1.0;
    for round in 0..40 {
        let touched = (round % 8 == 0).then(|| random.random_range(0..values.len()));
        if let Some(mask) = touched {
            relaxation.tight_at(&members(mask), &mut multipliers);
        } else {
            let point: Vec<_> = items.iter().map(|&item| (item, random.random::<f64>().powi(3))).collect();
            relaxation.subgradient(&multipliers, &point, &mut direction);
            relaxation.projected_step(&mut multipliers, &direction, random.random());
        }
        let mut slopes = vec![0.0; items.len()];
        let offset = relaxation.plane(&multipliers, &items, 1.0, &mut slopes);
        let height = |mask| offset + members(mask).iter().map(|&item| slopes[item]).sum::<f64>();
        assert!(values.iter().enumerate().all(|(mask, value)| height(mask) >= value * (1.0 - 1e-14)));
        touched.filter(|_| touches).inspect(|&mask| assert_close(height(mask), values[mask], CLOSE));
    }
}

fn searches_agree_with_brute_force(objective: impl Objective, values: &[f64], seed: u64) {
    let mut random = random(seed);
    let prices: Vec<f64> = (0..objective.items()).map(|_| random.random_range(1.0..3.0)).collect();
    let cost = Sum::default().plus(Linear::new(prices).unwrap()).plus(Coordination::new(0.3).unwrap());
    let problem = Problem::new(objective, cost).unwrap();
    let costs: Vec<f64> = (0..values.len()).map(|mask| problem.cost().value(&members(mask))).collect();
    let sets = || values.iter().zip(&costs);

    let budget = random.random_range(2.0..14.0);
    let best = sets().filter(|set| *set.1 <= budget).map(|set| *set.0).fold(0.0, f64::max);
    let target = random.random_range(0.3..0.98) * values[values.len() - 1];
    let least = sets().filter(|set| *set.0 >= target).map(|set| *set.1).fold(f64::INFINITY, f64::min);
    for method in [Method::Greedy, Method::Auto, Method::Exact] {
        let most = problem.maximize(budget, &Options::new(method)).unwrap();
        assert!(most.value <= best + CLOSE && best <= most.upper_bound.unwrap() + CLOSE);
        let cheapest = problem.minimize_cost(target, &Options::new(method)).unwrap();
        assert!(cheapest.cost >= least - CLOSE && least >= cheapest.lower_bound.unwrap() - CLOSE);
        if method == Method::Exact {
            assert!(most.optimal && cheapest.optimal);
            assert_close(most.value, best, 1e-9);
            assert_close(cheapest.cost, least, 1e-9);
        }
    }
}

/// On many items: no gain rises as the set grows, threads change no bit, and lazy greedy is greedy.
pub(crate) fn check_large(objective: impl Objective, picks: usize) {
    let problem = Problem::new(objective, Count).unwrap();
    let greedy = || problem.maximize(picks as f64, &Options::new(Method::Greedy)).unwrap();
    let [one, three] = [1, 3].map(|threads| with_threads(threads, greedy).unwrap());
    assert_eq!(one.steps, three.steps);
    assert_eq!(one.selected.len(), picks);

    let mut state = problem.objective().state();
    let mut outside: Vec<usize> = (0..problem.items()).collect();
    let mut last = vec![f64::INFINITY; outside.len()];
    for step in &one.steps {
        let mut gains = vec![0.0; outside.len()];
        state.gains(&outside, &mut gains);
        for (&item, &gain) in outside.iter().zip(&gains) {
            assert!(gain <= std::mem::replace(&mut last[item], gain));
            assert!(gain <= step.gain * (1.0 + 1e-12));
        }
        assert_eq!(state.add(step.item), last[step.item]);
        outside.retain(|&item| item != step.item);
    }
}
