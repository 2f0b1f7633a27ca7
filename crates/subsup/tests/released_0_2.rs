//! A caller's program, written against release 0.2.0. It must compile and pass unchanged in every later one.
//!
//! It uses what that release added, and asserts only what has one right answer.

// A later release may deprecate what it goes on supporting.
#![allow(deprecated)]

use subsup::cost::{Count, Linear};
use subsup::models::{Attempts, Panel, Protocol};
use subsup::objective::{FacilityLocation, Metric, Modular, Vectors};
use subsup::{Conflicts, Error, Goal, Groups, Limit, LimitKind, Matrix, Options, Problem, Result};

fn five_items() -> Result<Problem<'static>> {
    Problem::new(Modular::new(vec![9.0, 8.0, 6.0, 3.0, 1.0])?, Count)
}

fn best_three(problem: Problem<'_>) -> Result<Vec<usize>> {
    let mut selected = problem.maximize(3.0, &Options::default())?.selected;
    selected.sort_unstable();
    Ok(selected)
}

#[test]
fn each_limit_keeps_its_meaning() -> Result<()> {
    let hours = || Limit::new("hours", Linear::new(vec![4.0, 4.0, 1.0, 1.0, 1.0])?, 6.0);
    let sides = Groups::from_labels(["n", "s", "n", "s", "s"]).named("side").limit("n", 0, Some(1))?;
    let line = Matrix::new(vec![0.0, 10.0, 11.0, 20.0, 30.0], 5, 1)?;
    assert_eq!(best_three(five_items()?.with_item_count(1, Some(2))?)?, [0, 1]);
    assert_eq!(best_three(five_items()?.with_limit(hours()?)?)?, [0, 2, 3]);
    assert_eq!(best_three(five_items()?.with_groups(sides)?)?, [0, 1, 3]);
    assert_eq!(best_three(five_items()?.with_conflicts(Conflicts::from_pairs(5, [(0, 1)])?)?)?, [0, 2, 3]);
    assert_eq!(best_three(five_items()?.with_conflicts(Conflicts::from_spacing(&line, 2.0)?)?)?, [0, 1, 3]);
    assert_eq!(best_three(five_items()?.with_existing([0])?.with_start([4])?)?, [1, 2, 3]);

    let limited = five_items()?.with_limit(hours()?)?;
    let usage = &limited.evaluate(&[0, 1])?.limits[0];
    assert_eq!((usage.kind, usage.used, usage.at_most, usage.met), (LimitKind::Cost, 8.0, Some(6.0), false));
    let clash = limited.with_item_count(4, None)?.maximize(5.0, &Options::default());
    assert!(matches!(clash, Err(Error::Infeasible(_))));
    Ok(())
}

#[test]
fn distances_are_made_least() -> Result<()> {
    let points = Vectors::new(Matrix::new(vec![0.0, 1.0, 5.0], 3, 1)?).metric(Metric::Euclidean);
    let listed = Matrix::new(vec![0.0, 1.0, 5.0, 1.0, 0.0, 4.0, 5.0, 4.0, 0.0], 3, 3)?;
    for objective in [FacilityLocation::from_vectors(points)?, FacilityLocation::from_distances(listed)?] {
        let median = Problem::new(objective, Count)?.maximize(1.0, &Options::default())?;
        assert_eq!(median.selected, [1]);
        assert!(median.distance.is_some_and(|distance| (distance - 5.0).abs() < 1e-5));
    }
    Ok(())
}

#[test]
fn protocols_keep_their_rules() -> Result<()> {
    // The right answer is always 0, and each agent misses another of four questions.
    let agent = |missed: u32| {
        let answers: Vec<_> = (0..4).map(|question| Some(u32::from(question == missed))).collect();
        let correct = answers.iter().map(|&answer| answer == Some(0)).collect();
        Attempts::new(correct, vec![0.001; 4]).with_answers(answers)
    };
    let panel = Panel::new((0..3).map(agent).collect())?;
    let bills =
        [(Protocol::Vote, 3.0), (Protocol::Agree, 2.5), (Protocol::Verify, 3.0), (Protocol::Cascade, 1.25)];
    for (protocol, bill) in bills {
        let team = panel.performance(protocol, &[0, 1, 2])?;
        assert!(team.accuracy == 1.0 && (team.bill - bill).abs() < 1e-9, "{protocol}");
    }
    let anyone = Problem::new(Modular::new(vec![1.0; 3])?, Count)?;
    let advice = panel.advise(&[Protocol::Cascade], &anyone, Goal::Budget(1.5), &Options::default())?;
    assert_eq!((advice.team.lineup.len(), advice.team.accuracy, advice.solution.optimal), (2, 1.0, true));
    Ok(())
}
