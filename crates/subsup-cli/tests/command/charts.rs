//! What a chart says, and how large it gets.

use subsup_report::chart::{Axis, Chart, Series};

use super::*;

fn texts(svg: &str) -> Vec<&str> {
    svg.split("</text>")
        .filter_map(|part| Some(part.rsplit_once('>')?.1.trim()))
        .filter(|text| !text.is_empty())
        .collect()
}

#[test]
fn an_answer_is_drawn_with_its_units_its_goal_and_its_bound() {
    let folder = Folder::example("sensors");
    for (goal, labels) in [
        ("", ["Budget", "Upper bound within the budget"]),
        ("--target 90%", ["Target", "Lower bound on the cost"]),
    ] {
        let svg = folder.run(&format!("solve problem.toml --format svg {goal}")).answered();
        for label in
            labels.into_iter().chain(["Cost (EUR)", "Value (residents)", "Greedy, for any budget", "30,000"])
        {
            assert!(texts(&svg).contains(&label), "{label} is not in {:?}", texts(&svg));
        }
    }
}

#[test]
fn ticks_are_round_and_reach_both_ends() {
    let (x, y) = (Axis::new("x").range(0.0, 8e7), Axis::new("y").range(0.0, 1.0).percent());
    let svg = Chart::new("", x, y).to_svg();
    assert_has(&texts(&svg).join(" "), &["0 10M 20M", "80M", "0% 20% 40% 60% 80% 100%"]);
}

#[test]
fn a_million_points_make_a_small_file() {
    let points = (0..1_000_000).map(|step| (f64::from(step), f64::from(step).sqrt()));
    let svg = Chart::new("", Axis::new("x"), Axis::new("y")).with(Series::steps("root", points)).to_svg();
    assert!((5_000..100_000).contains(&svg.len()), "{}", svg.len());
}

#[test]
fn degenerate_data_is_drawn() {
    for point in [(0.0, 0.0), (1e300, -1e300), (5e-324, 7.0), (f64::NAN, f64::INFINITY)] {
        let chart = Chart::new("", Axis::new("x"), Axis::new("y").from_zero());
        let svg = chart
            .with(Series::line("one", [point; 2]).style(usize::MAX))
            .with(Series::vertical("rule", point.0))
            .to_svg();
        assert!(texts(&svg).contains(&"one") && !svg.contains("NaN") && svg.len() < 100_000, "{point:?}");
    }
}
