//! Problems at the edge of what makes sense.

use super::*;

const METHODS: [&str; 8] =
    ["auto", "greedy", "exact", "stochastic", "ratio-fg", "greedy-f", "greedy-g", "random"];

#[test]
fn a_cheap_item_does_not_block_the_one_that_matters() {
    let folder = Folder::knapsack("crumb,0.05,1\nloaf,10,100\n");
    assert_eq!(folder.solve("--budget 10")["value"], 100.0);
    assert_eq!(folder.solve("--budget 10 --method greedy")["value"], 1.0);
}

#[test]
fn what_is_free_is_taken_even_with_no_budget() {
    let folder = Folder::knapsack("small,0,1\ndear,1,50\nlarge,0,2\n");
    assert_eq!(folder.solve("--budget 0 --method greedy")["selected"], json!(["large", "small"]));
    let answer = folder.solve("--budget 0");
    assert_eq!((chosen(&answer), &answer["optimal"]), (vec!["large", "small"], &json!(true)));
}

#[test]
fn what_gains_nothing_is_never_bought() {
    let folder = Folder::knapsack("dud,1,0\ngood,1,3\nfree dud,0,0\n");
    for method in ["auto", "greedy", "exact"] {
        assert_eq!(chosen(&folder.solve(&format!("--budget 1e9 --method {method}"))), ["good"]);
    }
}

#[test]
fn a_tie_goes_to_the_earlier_row() {
    let folder = Folder::knapsack("z,1,5\ny,1,5\nx,1,5\n");
    assert_eq!(folder.solve("--budget 2 --method greedy")["selected"], json!(["z", "y"]));
}

#[test]
fn of_duplicate_items_one_is_enough() {
    let problem = "budget = 3\n[objective]\nkind = 'coverage'\nfile = 'links.csv'";
    let folder = Folder::new(&[
        ("problem.toml", problem),
        ("links.csv", "item,target\na,1\na,2\ntwin,1\ntwin,2\nb,3\n"),
    ]);
    let answer = folder.solve("");
    assert_eq!((number(&answer["value"]), number(&answer["cost"])), (3.0, 2.0));
}

#[test]
fn no_items_or_no_budget_give_the_empty_set_in_every_output() {
    for (folder, goal) in [
        (Folder::knapsack(""), "--budget 5"),
        (Folder::knapsack(""), "--target 100%"),
        (Folder::knapsack("a,1,1\n"), "--budget 0"),
        (Folder::knapsack("a,1,1\n"), "--target 0"),
    ] {
        for method in METHODS {
            let answer = folder.solve(&format!("{goal} --method {method}"));
            assert_eq!((chosen(&answer), number(&answer["value"])), (vec![], 0.0), "{goal} {method}");
        }
        for verb in ["solve --report r.html", "frontier", "compare", "evaluate --select="] {
            for format in ["table", "json", "csv", "svg"] {
                let output = folder.run(&format!("{verb} problem.toml {goal} --format {format}")).answered();
                assert!(!output.is_empty() && !output.contains("NaN") && !output.contains("inf"), "{output}");
            }
        }
        assert_has(&folder.read("r.html"), &["Nothing was picked"]);
        assert_has(&folder.run("check problem.toml").answered(), &["Items"]);
    }
}

#[test]
fn a_budget_above_everything_buys_everything() {
    let folder = Folder::knapsack("a,1,1\nb,2,3\nc,4,2\n");
    for method in METHODS {
        assert_eq!(chosen(&folder.solve(&format!("--budget 1e300 --method {method}"))), ["a", "b", "c"]);
    }
    assert_has(
        &folder.run("solve problem.toml --budget 99").answered(),
        &["100% of the 6", "Proved optimal"],
    );
}

#[test]
fn a_tenth_and_two_tenths_fit_three_tenths() {
    let folder = Folder::knapsack("a,0.1,1\nb,0.2,1\n");
    for method in METHODS {
        let answer = folder.solve(&format!("--budget 0.3 --method {method}"));
        assert_eq!((chosen(&answer), &answer["within_budget"]), (vec!["a", "b"], &json!(true)));
    }
    assert_eq!(folder.json("evaluate problem.toml --select a,b --budget 0.3")["feasible"], true);
}

#[test]
fn where_no_answer_exists_the_status_is_1() {
    let folder = Folder::knapsack("a,1,10\nb,2,32\n");
    folder.run("solve problem.toml --target 43").fails(1, &["out of reach", "42"]);
    folder.run("solve problem.toml --target 101%").fails(1, &["out of reach", "42"]);
    folder.run("compare problem.toml --target 42 --exclude a").fails(1, &["out of reach", "32"]);
    folder.run("solve problem.toml --budget 1 --include b").fails(1, &["forced items cost 2", "budget of 1"]);
    let sensors = Folder::example("sensors");
    sensors.run("solve problem.toml --group side --at-least east=8").fails(1, &["\"east\""]);
}

#[test]
fn huge_and_tiny_numbers_are_drawn_and_printed() {
    for (rows, budget) in
        [("a,1e-200,1e250\nb,3e-200,2e250\n", "5e-200"), ("a,1e200,1e-250\nb,3e200,2e-250\n", "5e200")]
    {
        let folder = Folder::knapsack(rows);
        let table = folder.run(&format!("solve problem.toml --budget {budget} --report r.html")).answered();
        assert_has(&table, &[&format!("budget of {budget}")]);
        assert!(folder.read("r.html").len() < 100_000);
    }
}

#[test]
fn a_row_with_zero_or_false_is_no_link() {
    let folder = Folder::new(&[("problem.toml", "[objective]\nkind = 'coverage'\nfile = 'l.csv'\n")]);
    for (column, no, yes, best) in
        [("value", "0.0", "2", 2), ("Covered", "FALSE", "true", 2), ("year", "0", "1", 3)]
    {
        // Enough rows for several batches, with the items out of order.
        let rows = format!("a,x,{no}\nb,x,{yes}\nb,y,{yes}\na,y,{no}\nc,z,{no}\nb,z,{no}\na,z,{yes}\n");
        folder.write("l.csv", format!("item,target,{column}\n{}", rows.repeat(2000)));
        let answer = folder.solve("--budget 1");
        assert_eq!((number(&answer["value"]), &answer["items"]), (f64::from(best), &json!(3)));
    }
    folder.write("l.csv", "item,target,covered\na,x,1\na,y,\n");
    folder.run("solve problem.toml --budget 1").fails(2, &["line 3, column \"covered\"", "0 for none"]);
}

#[test]
fn what_does_not_fit_is_not_said_to_be_taken() {
    let table = Folder::knapsack("a,1,5\n").run("solve problem.toml --budget 0 --verbose").stdout;
    assert_has(&table, &["adds value and fits the budget"]);
}

#[test]
fn what_is_infeasible_is_said_without_noise() {
    let folder = Folder::knapsack("a,0.1,0.1\nb,0.2,0.2\n");
    folder.run("solve problem.toml --budget 0.25 --include a,b").fails(1, &["cost 0.3, which"]);
    folder.run("solve problem.toml --target 1").fails(1, &["reached is 0.3\n"]);
}
