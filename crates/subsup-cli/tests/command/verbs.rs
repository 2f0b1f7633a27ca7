//! `evaluate`, `frontier`, `compare`, `check` and the help.

use super::*;

#[test]
fn a_given_set_is_scored() {
    let folder = Folder::example("sensors");
    insta::assert_snapshot!(
        folder.run("evaluate problem.toml --select market,museum,airport --budget 1000").answered()
    );
    folder.run("evaluate problem.toml --select park,park").fails(2, &["\"park\" is listed twice"]);
    folder.run("evaluate problem.toml --select prak").fails(2, &["did you mean \"park\""]);
    folder.run("evaluate problem.toml").fails(2, &["--select"]);
}

#[test]
fn a_set_that_breaks_a_condition_is_scored_and_told_so() {
    let folder = Folder::example("sensors");
    for (flags, told) in [
        ("--include school", "forced: school"),
        ("--exclude park", "forbidden: park"),
        ("--group side --at-least 1", "limits on: side"),
    ] {
        let answer = folder.json(&format!("evaluate problem.toml --select park {flags}"));
        assert_eq!((&answer["feasible"], number(&answer["cost"])), (&json!(false), 320.0));
        assert_has(&answer["notes"].to_string(), &[told]);
    }
}

#[test]
fn a_stored_result_is_scored_afresh() {
    let folder = Folder::knapsack("a,1,5\nb,2,7\nc,9,1\n");
    folder.run("solve problem.toml --budget 3 --output answer.json").answered();
    assert_has(
        &folder.run("evaluate problem.toml --result answer.json").answered(),
        &["agree", "budget of 3"],
    );

    folder.write("items.csv", "item,price,value\nb,4,7\na,1,5\n");
    let again = folder.json("evaluate problem.toml --result answer.json");
    assert_eq!(
        (number(&again["cost"]), &again["within_budget"], &again["optimal"]),
        (5.0, &json!(false), &json!(false))
    );
    assert_has(&again["notes"].to_string(), &["differs"]);
    folder.run("evaluate problem.toml --result answer.json -o answer.json").fails(2, &["overwrite"]);
    folder
        .run("evaluate problem.toml --result items.csv")
        .fails(2, &["items.csv, line 1", "not a JSON result"]);
}

#[test]
fn the_frontier_brackets_the_optimum_at_each_of_its_costs() {
    let folder = Folder::example("sensors");
    let frontier = folder.json("frontier problem.toml");
    let points = frontier["points"].as_array().unwrap();
    assert_eq!(points.last().unwrap()["value"], frontier["total_value"]);
    for point in points {
        let optimum = number(&folder.solve(&format!("--method exact --budget {}", point["cost"]))["value"]);
        assert!(number(&point["guarantee"]["ratio"]) * optimum <= number(&point["value"]));
        assert!(optimum <= number(&point["upper_bound"]));
    }
    assert_eq!(folder.solve("--frontier"), frontier);
    assert!(
        folder.json("frontier problem.toml --budget 900")["points"].as_array().unwrap().len() < points.len()
    );
    let csv = folder.run("frontier problem.toml --format csv").answered();
    assert_eq!(csv.lines().next(), Some("rank,item,gain,marginal_cost,value,cost,upper_bound,guarantee"));
    assert_eq!(csv.lines().count(), 1 + points.len());
}

#[test]
fn the_comparison_shows_what_each_method_gives_alone() {
    let folder = Folder::example("sensors");
    let comparison = folder.json("compare problem.toml --seed 4");
    let results = comparison["results"].as_array().unwrap();
    assert_eq!(results.len(), 6);
    for result in results {
        let alone = folder.solve(&format!("--seed 4 --method {}", result["method"].as_str().unwrap()));
        assert_eq!(result["selected"], alone["selected"]);
    }
    // 29,660 against 32,510 is 8.77%.
    assert_has(&folder.run("compare problem.toml --methods greedy,exact").answered(), &["8.8%", "optimal"]);
}

#[test]
fn a_method_that_refuses_does_not_end_the_comparison() {
    let folder = Folder::example("sensors");
    let comparison = folder.json("compare problem.toml --methods auto,greedy --group side --at-least 1");
    assert_eq!(
        [&comparison["results"][0]["method"], &comparison["refusals"][0]["method"]],
        ["auto", "greedy"]
    );
    folder.run("compare problem.toml --methods greedy --group side --at-least 1").fails(2, &["greedy"]);
}

#[test]
fn the_check_gives_sizes_curvatures_and_the_guarantee() {
    let folder = Folder::example("sensors");
    insta::assert_snapshot!(folder.run("check problem.toml").answered());
    assert_eq!(folder.json("check problem.toml --group side --at-most 2")["guarantee"], Value::Null);

    let linear = Folder::knapsack("a,1,5\nb,2,7\n").json("check problem.toml");
    assert_eq!(
        (&linear["curvature"]["cost"], &linear["exhaustive"]),
        (&json!({"value": 0.0, "basis": "exact"}), &json!(true))
    );
    folder.run("check problem.toml --output check.svg").fails(2, &["table, json"]);
}

#[test]
fn each_verb_has_examples_in_its_help() {
    let folder = Folder::new(&[]);
    let help = folder.run("--help").answered();
    let verbs =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let verbs: Vec<_> = verbs.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(verbs.contains(&"solve"));
    for verb in verbs.into_iter().filter(|&verb| !["", "help"].contains(&verb)) {
        assert_has(
            &folder.run(&format!("{verb} --help")).answered(),
            &["Examples:", &format!("  subsup {verb}")],
        );
    }
}
