//! `solve` and its flags.

use super::*;

#[test]
fn the_example_is_solved_and_explained() {
    let ran = Folder::example("sensors").run("solve problem.toml");
    assert_eq!(ran.stderr, "");
    insta::assert_snapshot!(ran.answered());
}

#[test]
fn the_result_adds_up_and_brackets_the_optimum() {
    let folder = Folder::example("sensors");
    let (best, greedy) = (folder.solve("--method exact"), folder.solve("--method greedy"));
    let [optimum, value, bound] = [&best["value"], &greedy["value"], &greedy["upper_bound"]].map(number);
    assert!(number(&greedy["guarantee"]["ratio"]) * optimum <= value && value < optimum && optimum <= bound);
    assert_eq!((number(&greedy["gap"]), &greedy["optimal"]), ((bound - value) / bound, &json!(false)));
    let sum = |list: &str, key: &str| {
        greedy[list].as_array().unwrap().iter().map(|entry| number(&entry[key])).sum::<f64>()
    };
    assert_eq!([sum("cost_parts", "cost"), sum("steps", "marginal_cost")], [number(&greedy["cost"]); 2]);
    assert_eq!(sum("steps", "gain"), value);
}

#[test]
fn a_target_replaces_the_budget() {
    let answer = Folder::example("sensors").solve("--target 95%");
    assert_eq!(
        (&answer["budget"], number(&answer["target"])),
        (&Value::Null, 0.95 * number(&answer["total_value"]))
    );
    assert!(number(&answer["value"]) >= number(&answer["target"]));
    assert!(number(&answer["lower_bound"]) <= number(&answer["cost"]));
}

#[test]
fn an_answer_that_misses_its_goal_says_so() {
    let folder = Folder::example("sensors");
    let [first, double] =
        ["", "2"].map(|factor| folder.solve(&format!("--method greedy --overflow {factor}")));
    assert_eq!([&first["within_budget"], &first["feasible"], &first["optimal"]], [false; 3]);
    assert!(number(&first["cost"]) < number(&double["cost"]));
    assert_has(
        &folder.run("solve problem.toml --method greedy --overflow").answered(),
        &["OVER the budget of 2,500"],
    );
    let bisected =
        folder.run("solve problem.toml --target 100% --method bisection --primal greedy").answered();
    assert_has(&bisected, &["SHORT of the target", "of the target, at up to"]);
}

#[test]
fn items_are_forced_and_forbidden_by_id() {
    let folder = Folder::knapsack("\"Paris, TX\",1,1\nParis,1,2\n007,1,3\n7,1,4\n-1,1,5\n");
    let answer = folder.solve("--budget 3 --include Paris,_TX,007 --exclude -1 --exclude 7");
    assert_eq!(answer["selected"], json!(["Paris, TX", "007", "Paris"]));
    folder
        .run("solve problem.toml --include Pariss")
        .fails(2, &["--include", "\"Pariss\"", "did you mean \"Paris\""]);
    folder
        .run("solve problem.toml --include 7 --exclude 7")
        .fails(2, &["\"7\" is both included and excluded"]);
}

#[test]
fn groups_are_limited_by_flags_on_top_of_the_file() {
    let folder = Folder::knapsack("");
    folder.write(
        "items.csv",
        "item,price,value,side\nn1,1,9,north\nn2,1,8,north\nn3,1,7,north\ns1,1,2,south\ns2,1,1,south\n",
    );
    assert_eq!(chosen(&folder.solve("--budget 3 --group side --at-most 2")), ["n1", "n2", "s1"]);
    assert_eq!(chosen(&folder.solve("--budget 3 --group side --at-least south=2")), ["n1", "s1", "s2"]);
    folder.run("solve problem.toml --budget 3 --at-most 1").fails(2, &["--group"]);
    folder.run("solve problem.toml --budget 3 --group side").fails(2, &["--at-most"]);
    folder
        .run("solve problem.toml --budget 3 --group side --at-most nort=1")
        .fails(2, &["did you mean \"north\""]);
    folder
        .run("solve problem.toml --budget 3 --group side --at-least 1 --method greedy")
        .fails(2, &["greedy"]);

    folder.write("problem.toml", folder.read("problem.toml") + "[groups]\ncolumn = 'side'\nat_most = 1\n");
    assert_eq!(chosen(&folder.solve("--budget 5")), ["n1", "s1"]);
    assert_eq!(chosen(&folder.solve("--budget 5 --at-most north=2")), ["n1", "n2", "s1"]);
}

#[test]
fn the_seed_decides_and_the_threads_do_not() {
    let folder = Folder::example("sensors");
    let picks = |flags: &str| folder.solve(flags)["selected"].clone();
    for method in ["auto", "random", "stochastic --sample 3"] {
        assert_eq!(
            picks(&format!("--method {method} --threads 1")),
            picks(&format!("--method {method} --threads 3"))
        );
    }
    assert_ne!(picks("--method random --seed 1"), picks("--method random --seed 2"));
}

#[test]
fn the_effort_can_be_set() {
    let folder = Folder::example("sensors");
    let loose = folder.solve("--method exact --gap 50%");
    assert!(loose["stop_reason"] == "gap" && number(&loose["gap"]) <= 0.5);
    assert_eq!(folder.solve("--method exact --time-limit 0")["stop_reason"], "time-limit");
    assert_eq!(folder.solve("--time-limit 1e300")["optimal"], true);
    assert_has(
        &folder.run("solve problem.toml --method greedy --gap 1%").stderr,
        &["warning: --gap has no effect"],
    );
    assert_eq!(folder.run("solve problem.toml --method greedy --gap 1% --quiet").stderr, "");
}

#[test]
fn the_path_for_vectors_can_be_forced() {
    let rows: String = (1..=40).map(|row| format!("{},{},1\n", row % 7, row % 5)).collect();
    let problem = "budget = 3\n[objective]\nkind = 'facility-location'\nvectors = 'x.csv'";
    let folder = Folder::new(&[("problem.toml", problem), ("x.csv", &format!("x,y,z\n{rows}"))]);
    for (flags, is_sampled) in [
        ("", false),
        ("--scale sampled", true),
        ("--memory-limit 1kB", true),
        ("--scale exact --memory-limit 0", false),
    ] {
        let answer = folder.solve(flags);
        assert_eq!(answer["notes"].to_string().contains("sampl"), is_sampled, "{flags}");
        let promise = &folder.json(&format!("check problem.toml {flags}"))["guarantee"];
        assert_eq!([promise.is_null(), answer["guarantee"].is_null()], [is_sampled; 2], "{flags}");
        let scored = folder.json(&format!("evaluate problem.toml --select {}", chosen(&answer).join(",")));
        assert!((number(&answer["value"]) / number(&scored["value"]) - 1.0).abs() < 1e-6);
    }
}

#[test]
fn bad_usage_has_the_status_2() {
    let folder = Folder::knapsack("a,1,1\n");
    for (flags, told) in [
        ("", "--budget or --target"),
        ("--budget -1", "from 0 up"),
        ("--budget nan", "finite"),
        ("--budget 1 --target 1", "cannot be used with"),
        ("--target most", "95%"),
        ("--budget 1 --method gredy", "'greedy'"),
        ("--budget 1 --overflow", "never goes over budget"),
        ("--budget 1 --method greedy --overflow 0.5", "from 1 up"),
        ("--budget 1 --method bisection", "target"),
        ("--budget 1 --gap 5", "2% or 0.02"),
        ("--budget 1 --time-limit -1", "seconds"),
        ("--budget 1 --threads 0", "threads"),
        ("--budget 1 --at-most many", "whole number"),
        ("--budget 1 --format geojson", "table, json, csv, svg"),
    ] {
        folder.run(&format!("solve problem.toml {flags}")).fails(2, &[told]);
    }
    folder.run("solve absent.toml").fails(2, &["absent.toml", "no such file"]);
    folder.run("solve items.csv").fails(2, &["items.csv, line 1", "a problem file is TOML"]);
    folder.run("").fails(2, &["Usage"]);
}
