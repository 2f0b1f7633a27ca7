//! Counts, further budgets, several groupings, conflicts, existing items and starts, against brute force.

use std::cell::Cell;
use std::sync::Arc;

use subsup::cost::{self, Count, Linear};
use subsup::objective::{Coverage, FacilityLocation, Modular};
use subsup::{
    Conflicts, Error, Goal, Groups, Infeasible, Limit, LimitKind, Matrix, Method, Options, Problem, Solution,
    Sparse,
};

use crate::instance::{Dice, Formula, close, for_seeds};

type Rule = Box<dyn Fn(&[usize]) -> bool>;

/// A problem with every kind of limit, each also written out plainly under the words that name it.
struct Case {
    problem: Problem<'static>,
    value: Formula,
    cost: Formula,
    rules: Vec<(&'static str, Rule)>,
}

impl Case {
    /// All limits are drawn around one set. Each keeps it allowed, unless it `slips`.
    fn new(dice: &mut Dice, items: usize, slips: f64) -> (Self, Vec<usize>) {
        let ((objective, value), (costs, cost)) = (dice.objective(items, 2 * items), dice.cost(items));
        let existing = dice.subset(items, 0.1);
        let (mut seed, mut others): (Vec<_>, Vec<_>) =
            (0..items).filter(|item| !existing.contains(item)).partition(|_| dice.chance(0.35));
        others.retain(|_| dice.chance(0.1));
        let forced: Vec<_> = seed.iter().copied().filter(|_| dice.chance(0.15)).collect();
        let mut problem = Problem::shared(objective, costs).unwrap().with_existing(existing.clone()).unwrap();
        problem = problem.include(forced.clone()).unwrap().exclude(others.clone()).unwrap();
        let mut rules: Vec<(_, Rule)> = vec![
            ("forced", Box::new(move |set| forced.iter().all(|item| set.contains(item)))),
            ("forbidden", Box::new(move |set| !others.iter().any(|item| set.contains(item)))),
        ];
        let range = |dice: &mut Dice, count: usize| {
            let count = if dice.chance(slips) { dice.below(count + 3) } else { count };
            (count.saturating_sub(dice.below(3)), count + dice.below(3))
        };

        let (least, most) = range(dice, seed.len());
        problem = problem.with_item_count(least, Some(most)).unwrap();
        rules.push((" item", Box::new(move |set| (least..=most).contains(&set.len()))));
        for name in ["class", "source"] {
            let labels: Vec<String> = (0..items).map(|_| dice.below(3).to_string()).collect();
            let mut groups = Groups::from_labels(&labels).named(name);
            for group in groups.names().to_vec() {
                let members: Vec<_> = (0..items).filter(|&item| labels[item] == group).collect();
                let count = move |set: &[usize]| set.iter().filter(|item| members.contains(item)).count();
                let (least, most) = range(dice, count(&seed));
                groups = groups.limit(&group, least, Some(most)).unwrap();
                rules.push((name, Box::new(move |set| (least..=most).contains(&count(set)))));
            }
            problem = problem.with_groups(groups).unwrap();
        }
        for name in ["latency", "power"] {
            let (limited, formula) = dice.cost(items);
            let most = formula(&seed) * if dice.chance(slips) { 0.6 } else { [1.0, 1.4][dice.below(2)] };
            problem = problem.with_limit(Limit::shared(name, limited, most).unwrap()).unwrap();
            rules.push((name, Box::new(move |set| formula(set) <= most * (1.0 + 1e-12))));
        }
        let held = [&seed[..], &existing].concat();
        let mut pairs: Vec<_> = (0..items).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        pairs.retain(|(a, b)| {
            let is_harmless =
                !held.contains(a) || !held.contains(b) || existing.contains(a) && existing.contains(b);
            dice.chance(if is_harmless { 0.2 } else { 0.2 * slips })
        });
        problem = problem.with_conflicts(Conflicts::from_pairs(items, pairs.clone()).unwrap()).unwrap();
        let old = existing.clone();
        let keeps_apart = move |set: &[usize]| {
            let clashes = |a, b| set.contains(a) && (set.contains(b) || old.contains(b));
            !pairs.iter().any(|(a, b)| clashes(a, b) || clashes(b, a))
        };
        rules.push(("conflicts", Box::new(keeps_apart)));
        seed.reverse();
        let value: Formula = Arc::new(move |set| value(&[set, &existing].concat()));
        (Self { problem, value, cost, rules }, seed)
    }

    fn goal(&self, dice: &mut Dice, seed: &[usize]) -> Goal {
        let factor = [0.7, 1.0, 1.3, 2.0][dice.below(4)];
        match dice.below(9) {
            0 => Goal::Unlimited,
            1..6 => Goal::Budget((self.cost)(seed) * factor),
            _ => Goal::Target((self.value)(seed) / factor.max(0.9)),
        }
    }

    /// The value of a set, or minus its cost, if it meets the goal and the rules that `count`.
    fn merit(&self, set: &[usize], goal: Goal, counts: impl Fn(&str) -> bool) -> Option<f64> {
        self.rules.iter().all(|(name, rule)| !counts(name) || rule(set)).then_some(())?;
        let (value, cost) = ((self.value)(set), (self.cost)(set));
        match goal {
            Goal::Budget(budget) => (cost <= budget * (1.0 + 1e-12)).then_some(value),
            Goal::Target(target) => (value >= target * (1.0 - 1e-12)).then_some(-cost),
            _ => Some(value),
        }
    }

    fn optimum(&self, goal: Goal, counts: impl Fn(&str) -> bool) -> Option<f64> {
        let items: Vec<_> =
            (0..self.problem.items()).filter(|item| !self.problem.existing().contains(item)).collect();
        let set = |mask: usize| {
            items.iter().enumerate().filter(move |(bit, _)| mask >> bit & 1 == 1).map(|own| *own.1)
        };
        (0..1 << items.len())
            .filter_map(|mask| self.merit(&set(mask).collect::<Vec<_>>(), goal, &counts))
            .reduce(f64::max)
    }

    /// Checks that the solution is allowed and rightly scored, and returns its merit and its bound.
    fn check(&self, solution: &Solution, goal: Goal) -> (f64, f64) {
        let merit = self.merit(&solution.selected, goal, |_| true).expect("the set is allowed");
        assert!(
            close(solution.value, (self.value)(&solution.selected))
                && close(solution.cost, (self.cost)(&solution.selected))
        );
        assert!(solution.guarantee.is_none() && solution.limits.iter().all(|limit| limit.met));
        assert_eq!(solution.existing, self.problem.existing());
        (merit, solution.upper_bound.or(solution.lower_bound.map(|cost| -cost)).unwrap_or(f64::INFINITY))
    }
}

#[test]
fn the_default_equals_enumeration_and_proves_it_or_names_the_limits_that_clash() {
    let [solved, refused] = [Cell::new(0), Cell::new(0)];
    for_seeds(1500, |dice| {
        let slips = [0.0, 0.1][dice.below(2)];
        let (case, seed) = Case::new(dice, 10, slips);
        let goal = case.goal(dice, &seed);
        match (case.problem.solve(goal, &Options::default()), case.optimum(goal, |_| true)) {
            (Ok(solution), Some(best)) => {
                let (merit, bound) = case.check(&solution, goal);
                assert!(
                    close(merit, best) && solution.optimal && (bound >= best || close(bound, best)),
                    "{solution:?}: {best}"
                );
                solved.set(solved.get() + 1);
            }
            (Err(Error::Infeasible(Infeasible::Limits { mut limits, cause, .. })), None) => {
                let is_counted = cause.is_some();
                limits.extend(cause);
                let named = |name: &str| match name {
                    " item" => limits.iter().any(|limit| limit.contains(name) && !limit.starts_with("the")),
                    _ => limits.iter().any(|limit| limit.contains(name)),
                };
                let goal = if named("budget") || named("target") { goal } else { Goal::Unlimited };
                assert_eq!(case.optimum(goal, named), None, "{limits:?}");
                // Without any one of the named limits there is a set.
                for spared in ["class", "source", "latency", "power", "conflicts", " item"]
                    .into_iter()
                    .filter(|name| named(name) && !is_counted)
                {
                    let rest = |name: &str| name != spared && (named(name) || name.starts_with("for"));
                    assert!(case.optimum(goal, rest).is_some(), "{spared} in {limits:?}");
                }
                refused.set(refused.get() + 1);
            }
            (Err(Error::Infeasible(_)), None) => {}
            (answer, best) => panic!("{answer:?} against {best:?}"),
        }
    });
    assert!(solved.get() > 700 && refused.get() > 100, "{solved:?}, {refused:?}");
}

#[test]
fn bounds_hold_at_every_stage() {
    for_seeds(120, |dice| {
        let (case, seed) = Case::new(dice, 14, 0.0);
        let goal = case.goal(dice, &seed);
        let Some(best) = case.optimum(goal, |_| true) else { return };
        let solution = case.problem.solve(goal, &Options::default()).unwrap();
        let sign = if solution.target.is_some() { -1.0 } else { 1.0 };
        let bounds = solution.stats.history.iter().filter_map(|entry| entry.bound);
        assert!(bounds.map(|bound| sign * bound).all(|bound| bound >= best || close(bound, best)));
        assert!(close(case.check(&solution, goal).0, best));
    });
}

#[test]
fn evaluate_checks_each_limit() {
    for_seeds(300, |dice| {
        let (case, mut set) = Case::new(dice, 10, 0.1);
        set.truncate(set.len().saturating_sub(dice.below(2)));
        set.extend(
            Some(dice.below(10))
                .filter(|item| !set.contains(item) && !case.problem.existing().contains(item)),
        );
        let scored = case.problem.evaluate(&[&set, case.problem.existing()].concat()).unwrap();
        assert!(close(scored.value, (case.value)(&set)) && close(scored.cost, (case.cost)(&set)));
        assert_eq!(
            (&scored.selected, scored.admissible),
            (&set, case.merit(&set, Goal::Unlimited, |_| true).is_some())
        );
        for name in ["class", "source", "latency", "power", "conflicts"] {
            let is_met = scored.limits.iter().all(|limit| limit.name != name || limit.met);
            assert_eq!(is_met, case.merit(&set, Goal::Unlimited, |own| own == name).is_some(), "{name}");
        }
    });
}

#[test]
fn greedy_keeps_upper_limits_and_refuses_lower_ones_by_name() {
    for_seeds(300, |dice| {
        let (mut case, seed) = Case::new(dice, 10, 0.0);
        let goal = Goal::Budget((case.cost)(&seed));
        let greedy = |problem: &Problem<'_>| problem.solve(goal, &Options::new(Method::Greedy));
        case.problem = case.problem.without_groups().with_item_count(0, Some(seed.len())).unwrap();
        case.rules.retain(|rule| !["class", "source", " item"].contains(&rule.0));
        let most = seed.len();
        case.rules.push((" item", Box::new(move |set| set.len() <= most)));
        let (best, (_, bound)) =
            (case.optimum(goal, |_| true).unwrap(), case.check(&greedy(&case.problem).unwrap(), goal));
        assert!(bound >= best || close(bound, best));
        if !seed.is_empty() {
            let refusal = greedy(&case.problem.with_item_count(1, None).unwrap()).unwrap_err();
            assert!(matches!(refusal, Error::Unsupported(text) if text.contains("at least 1 item")));
        }
    });
}

#[test]
fn no_run_is_worse_than_an_allowed_start() {
    for_seeds(300, |dice| {
        let (case, seed) = Case::new(dice, 30, 0.0);
        let (goal, mut hurried) = (case.goal(dice, &seed), Options::default());
        hurried.time_limit = Some(std::time::Duration::ZERO);
        let started = case.problem.clone().with_start(seed.clone()).unwrap();
        match (started.solve(goal, &hurried), case.merit(&seed, goal, |_| true)) {
            (answer, Some(own)) => {
                let (merit, _) = case.check(&answer.unwrap(), goal);
                assert!(merit >= own || close(merit, own));
                assert!(matches!(
                    started.solve(goal, &Options::new(Method::Greedy)),
                    Err(Error::Unsupported(_))
                ));
            }
            (Ok(solution), None) => assert!(solution.notes.concat().contains("at most a hint")),
            (Err(_), None) => {}
        }
    });
}

#[test]
fn a_limit_that_is_not_declared_supermodular_gets_no_bound_but_enumeration() {
    // Two items together cost less than either alone.
    let odd = cost::FromFn::new(|set: &[usize]| if set.len() == 2 { 1.0 } else { 5.0 });
    let problem = Problem::new(Modular::new(vec![1.0, 2.0, 3.0]).unwrap(), Count).unwrap();
    let problem = problem.with_limit(Limit::new("odd", odd, 1.0).unwrap()).unwrap();
    let best = problem.maximize(3.0, &Options::default()).unwrap();
    assert_eq!((best.value, best.optimal), (5.0, true));
    assert_eq!(problem.maximize(3.0, &Options::new(Method::Greedy)).unwrap().upper_bound, None);
}

#[test]
fn a_spacing_is_its_pairs() {
    for_seeds(200, |dice| {
        let (items, axes, spacing) = (30, 1 + dice.below(3), dice.below(5) as f64 / 10.0);
        let offset = [0.0, -7e3][dice.below(2)];
        let steps: Vec<_> = (0..items * axes).map(|_| dice.below(12) as i64).collect();
        let points = Matrix::new(
            steps.iter().map(|&step| offset + step as f64 / 10.0).collect::<Vec<_>>(),
            items,
            axes,
        )
        .unwrap();
        let problem = Problem::new(Modular::new(vec![1.0; items]).unwrap(), Count).unwrap();
        let problem = problem.with_conflicts(Conflicts::from_spacing(&points, spacing).unwrap()).unwrap();
        let set = dice.subset(items, 0.5);
        let square = |a: usize, b: usize| {
            (0..axes).map(|axis| (steps[a * axes + axis] - steps[b * axes + axis]).pow(2)).sum::<i64>()
        };
        let pairs = set.iter().flat_map(|&a| set.iter().filter(move |&&b| b < a).map(move |&b| (a, b)));
        let near = pairs.filter(|&(a, b)| square(a, b) < ((10.0 * spacing).round() as i64).pow(2)).count();
        assert_eq!(problem.evaluate(&set).unwrap().limits[0].used, near as f64);
    });
}

#[test]
fn a_tight_problem_is_solved() {
    // A partial Latin square: one cell from each row, column and symbol, of which few choices exist.
    for_seeds(3, |dice| {
        const SIDE: usize = 25;
        let mut cells: Vec<[usize; 3]> = (0..SIDE).map(|at| [at, (at + 3) % SIDE, 2 * at % SIDE]).collect();
        cells.extend((0..12 * SIDE).map(|_| [0; 3].map(|_| dice.below(SIDE))));
        let values = (0..cells.len()).map(|_| 1.0 + dice.below(9) as f64).collect();
        let mut problem = Problem::new(Modular::new(values).unwrap(), Count).unwrap();
        for (axis, name) in ["row", "column", "symbol"].into_iter().enumerate() {
            let groups = Groups::from_labels(cells.iter().map(|cell| cell[axis].to_string())).named(name);
            problem = problem.with_groups(groups.limit_each(1, Some(1)).unwrap()).unwrap();
        }
        let best = problem.solve(Goal::Unlimited, &Options::default()).unwrap();
        assert!(best.selected.len() == SIDE && best.gap.unwrap() < 0.03, "{:?}", best.gap);
    });
}

#[test]
fn the_result_says_which_limits_bind() {
    let links = Sparse::from_rows(6, [vec![0, 1], vec![1, 2], vec![3], vec![4], vec![5]]).unwrap();
    let price =
        |name, most| Limit::new(name, Linear::new(vec![1.0, 2.0, 3.0, 4.0, 5.0]).unwrap(), most).unwrap();
    let problem = Problem::new(Coverage::new(links), Count).unwrap().with_existing([0]).unwrap();
    let problem = problem.with_item_count(0, Some(3)).unwrap().with_limit(price("tight", 5.5)).unwrap();
    let best = problem
        .with_limit(price("loose", 50.0))
        .unwrap()
        .solve(Goal::Unlimited, &Options::default())
        .unwrap();
    let limits: Vec<_> =
        best.limits.iter().map(|limit| (limit.kind, limit.name.as_str(), limit.used, limit.binds)).collect();
    let expected = [
        (LimitKind::Cost, "tight", 5.0, true),
        (LimitKind::Cost, "loose", 5.0, false),
        (LimitKind::Items, "items", 2.0, false),
    ];
    assert_eq!((best.value, best.cost, best.budget, &limits[..]), (4.0, 2.0, None, &expected[..]));
}

#[test]
fn existing_sites_serve_their_targets() {
    let spots = [0.0_f64, 1.0, 10.0, 11.0, 30.0];
    let distances: Vec<_> = spots.iter().flat_map(|a| spots.map(|b| (a - b).abs())).collect();
    let median = FacilityLocation::from_distances(Matrix::new(distances, 5, 5).unwrap()).unwrap();
    let problem = Problem::new(median, Count).unwrap().with_existing([0, 4]).unwrap();
    let [none, one] = [0.0, 1.0].map(|budget| problem.maximize(budget, &Options::default()).unwrap());
    assert_eq!((none.distance, one.distance, one.optimal, one.steps.len()), (Some(22.0), Some(2.0), true, 1));
    assert_eq!(problem.minimize_cost(2.0, &Options::default()).unwrap().cost, 1.0);
    assert_eq!(problem.frontier(None, &Options::default()).unwrap().points.len(), 3);
    assert_eq!(problem.exact_frontier().unwrap()[1].distance, Some(2.0));
}

#[test]
fn a_crowded_spacing_has_true_bounds() {
    for_seeds(12, |dice| {
        // Many points in few places, so that cliques are large and the best set takes the best of each place.
        let places: Vec<[f64; 2]> = (0..9).map(|_| [0; 2].map(|_| dice.below(30) as f64 / 10.0)).collect();
        let (points, values): (Vec<_>, Vec<_>) =
            (0..270).map(|item| (places[item % 9], dice.below(99) as f64)).unzip();
        let near =
            |a: usize, b: usize| (points[a][0] - points[b][0]).hypot(points[a][1] - points[b][1]) < 1.05;
        let existing = dice.subset(3, 0.3);
        let best_at = |place: usize| (place..270).step_by(9).map(|item| values[item]).fold(0.0, f64::max);
        let sets =
            (0..512).map(|mask: usize| (0..9).filter(|place| mask >> place & 1 == 1).collect::<Vec<_>>());
        let is_allowed = |set: &Vec<usize>| {
            set.iter()
                .all(|&a| !set.iter().any(|&b| b < a && near(a, b)) && !existing.iter().any(|&b| near(a, b)))
        };
        let best = sets.filter(is_allowed).map(|set| set.into_iter().map(best_at).sum()).fold(0.0, f64::max);
        let best = best + existing.iter().map(|&item| values[item]).sum::<f64>();
        let spacing = Conflicts::from_spacing(&Matrix::new(points.concat(), 270, 2).unwrap(), 1.05).unwrap();
        let problem = Problem::new(Modular::new(values.clone()).unwrap(), Count)
            .unwrap()
            .with_conflicts(spacing)
            .unwrap();
        let problem = problem.with_existing(existing.clone()).unwrap();
        let [greedy, auto] = [Method::Greedy, Method::Auto]
            .map(|method| problem.solve(Goal::Unlimited, &Options::new(method)).unwrap());
        assert!(
            greedy.upper_bound >= Some(best) && (auto.value, auto.optimal) == (best, true),
            "{auto:?}: {best}"
        );
    });
}

#[test]
fn no_proof_rests_on_a_cost_that_falls_or_is_no_number() {
    let values = || Modular::new(vec![1.0, 2.0, 3.0]).unwrap();
    let falling =
        Problem::new(values(), cost::FromFn::new(|set: &[usize]| if set.len() == 3 { 1.0 } else { 5.0 }))
            .unwrap();
    let best =
        falling.with_item_count(0, Some(2)).unwrap().solve(Goal::Unlimited, &Options::default()).unwrap();
    assert_eq!(best.value, 5.0);
    let broken =
        cost::FromFn::new(|set: &[usize]| if set.contains(&2) { f64::NAN } else { 1.0 }).supermodular();
    let problem = Problem::new(values(), Count)
        .unwrap()
        .with_limit(Limit::new("broken", broken, 9.0).unwrap())
        .unwrap();
    assert!(matches!(problem.maximize(3.0, &Options::default()), Err(Error::Invalid(_))));
}
