//! Each theorem, with exact curvatures, against the true optimum.

use subsup::certificate::theorems::*;
use subsup::certificate::{Basis, Rule};
use subsup::cost::Sum;
use subsup::{Cost, Method, Options, Overflow, Result};

use crate::brute::{COST_KINDS, Case, ITEMS, Table, cases, priced, random};
use crate::{SLACK, assert_near, greedy};

/// A set on greedy's way: its share of the optimum, and its cost in budgets.
#[derive(Clone, Copy)]
struct Prefix {
    share: f64,
    spent: f64,
}

/// Algorithm 1, run on past the budget, from the tables alone.
fn order(Case { values, costs, budget, .. }: &Case) -> Vec<usize> {
    let mut order = Vec::new();
    loop {
        let marginal = |table: &Table, item| table.of(&[&order[..], &[item]].concat()) - table.of(&order);
        let left = (0..ITEMS).filter(|item| !order.contains(item) && costs.of(&[*item]) <= *budget);
        let ratio = |&item: &usize| marginal(values, item) / marginal(costs, item);
        match left.filter(|item| ratio(item) > 0.0).max_by(|a, b| ratio(a).total_cmp(&ratio(b))) {
            Some(item) => order.push(item),
            None => return order,
        }
    }
}

/// The prefixes within the budget, from the empty set on, and those after them.
fn prefixes(case: &Case) -> (Vec<Prefix>, Vec<Prefix>) {
    let order = order(case);
    let prefix = |size| Prefix {
        share: if case.optimum > 0.0 { case.values.of(&order[..size]) / case.optimum } else { 1.0 },
        spent: case.costs.of(&order[..size]) / case.budget,
    };
    (0..=order.len()).map(prefix).partition(|prefix| prefix.spent < 1.0)
}

#[test]
fn the_library_runs_the_papers_algorithm() -> Result<()> {
    for case in cases() {
        let (order, within) = (order(&case), prefixes(&case).0.len());
        let run =
            |overflow| case.problem.maximize(case.budget, &greedy(overflow)).map(|answer| answer.selected);
        assert_eq!(run(Overflow::Never)?, order[..within - 1]);
        assert_eq!(run(Overflow::First)?, order[..within.min(order.len())]);
        assert_eq!(run(Overflow::Factor(1e6))?, order);
    }
    Ok(())
}

#[test]
fn the_library_finds_the_curvatures() -> Result<()> {
    for case in cases().take(200) {
        let found = case.problem.curvature(0)?;
        for (found, expected) in [found.cost, found.strict, found.objective].into_iter().zip(case.curvatures)
        {
            assert_eq!(found.basis, Basis::Exact);
            assert_near(found.value, expected, SLACK);
        }
        assert!(case.curvatures[0] <= case.curvatures[1] + SLACK);
    }
    Ok(())
}

#[test]
fn every_prefix_meets_its_bounds() -> Result<()> {
    let mut beyond = 0;
    for case in cases() {
        let ([curvature, strict, objective], (within, over)) = (case.curvatures, prefixes(&case));
        for Prefix { share, spent } in &within {
            assert!(share + SLACK >= before_overflow(curvature, *spent)?);
        }
        for Prefix { share, spent } in over.iter().skip(1) {
            assert!(share + SLACK >= beyond_overflow(curvature, objective, *spent)?);
            beyond += 1;
        }
        for Prefix { share, spent } in within.iter().chain(&over) {
            assert!(share + SLACK >= with_strict_curvature(strict, *spent)?);
        }
    }
    assert!(beyond > 1000);
    Ok(())
}

#[test]
fn the_first_overflow_meets_its_bounds() -> Result<()> {
    let mut overflows = 0;
    for case in cases() {
        let ([curvature, _, objective], (within, over)) = (case.curvatures, prefixes(&case));
        let before = within[within.len() - 1];
        let Some(first) = over.first() else {
            assert!(before.share + SLACK >= 1.0);
            continue;
        };
        assert!(first.share + SLACK >= at_overflow(curvature, objective)?);
        assert!(at_overflow(curvature, objective)? + SLACK >= at_overflow(curvature, 1.0)?);
        assert!(first.spent <= overflow_factor(curvature)? + SLACK);

        let (either, or) = either_side_of_overflow(curvature, first.spent)?;
        assert!(before.share + SLACK >= either || first.share + SLACK >= or);

        let singles = (0..ITEMS).filter(|&item| case.costs.of(&[item]) <= case.budget);
        let single = singles.map(|item| case.values.of(&[item]) / case.optimum).fold(0.0, f64::max);
        assert!(before.share.max(single) + SLACK >= within_budget(curvature, objective)?);
        overflows += 1;
    }
    assert!(overflows > 500);
    Ok(())
}

#[test]
fn every_reported_guarantee_is_kept() -> Result<()> {
    let mut rules = Vec::new();
    for case in cases() {
        let runs = [Overflow::Never, Overflow::First, Overflow::Factor(2.5)].map(greedy);
        for options in runs.iter().chain([&Options::default()]) {
            let answer = case.problem.maximize(case.budget, options)?;
            let Some(guarantee) = answer.guarantee else { continue };
            assert!(answer.value + SLACK >= guarantee.ratio * case.optimum);
            assert!(guarantee.cost_factor.is_none_or(|factor| answer.cost <= factor * case.budget + SLACK));
            rules.push(guarantee.rule);
        }
    }
    let expected =
        [Rule::BeforeOverflow, Rule::AtOverflow, Rule::BeyondOverflow, Rule::Strict, Rule::WithinBudget];
    assert!(expected.iter().all(|rule| rules.contains(rule)));
    Ok(())
}

#[test]
fn bisection_keeps_the_duals_pair() -> Result<()> {
    let mut short = 0;
    for case in cases().take(400).filter(|case| case.optimum > 0.0) {
        let ([curvature, _, objective], target) = (case.curvatures, 0.97 * case.optimum);
        let reaching = case.values.0.iter().zip(&case.costs.0).filter(|set| *set.0 >= target);
        let least = reaching.map(|set| *set.1).fold(f64::INFINITY, f64::min);
        let (share, factor) = dual(curvature, objective, 1e-5)?;

        let answer = case.problem.minimize_cost(target, &Options::new(Method::Bisection))?;
        assert!(answer.value + 1e-6 >= share * target && answer.cost <= factor * least);
        short += usize::from(answer.value < target);
        assert!(case.problem.minimize_cost(target, &Options::default())?.value + SLACK >= target);
    }
    assert!(short > 0, "the paper's dual may stop short of the target");
    Ok(())
}

#[test]
fn interactions_bound_the_curvature_alone_and_in_sums() -> Result<()> {
    let items: Vec<usize> = (0..ITEMS).collect();
    for seed in 0..300 {
        let mut random = random(seed);
        let [a, b] = [seed, seed / COST_KINDS].map(|kind| priced(kind % COST_KINDS, &mut random));
        let both = Table::new(ITEMS, |set| a.table.of(set) + b.table.of(set));
        let sum = Sum::new(vec![a.cost.clone(), b.cost]);
        for (cost, table, formula) in [
            (a.cost.as_ref(), &a.table, a.interaction),
            (&sum as &dyn Cost, &both, a.interaction.max(b.interaction)),
        ] {
            assert!(table.is_supermodular());
            let claimed = cost.interaction(&items, &[0.0; ITEMS]);
            assert!(table.interaction() <= claimed + SLACK && claimed <= formula + SLACK);
            assert!(table.curvature() <= curvature_from_interaction(table.interaction())? + SLACK);
        }
    }
    Ok(())
}
