//! The log of a search.

use super::*;

/// The cells of the header and of each improvement, and the text below them.
fn log(ran: &Ran) -> (Vec<Vec<&str>>, &str) {
    let (lines, phases) = ran.stderr.split_once("\n\n").expect("an empty line ends the improvements");
    (lines.lines().map(|line| line.split_whitespace().collect()).collect(), phases)
}

#[test]
fn the_log_ends_at_the_answer_and_leaves_the_output_as_it_is() {
    let folder = Folder::example("sensors");
    for (goal, best) in [("", "value"), ("--target 90%", "cost")] {
        let line = format!("solve problem.toml --format json --report out.html {goal}");
        let (plain, verbose) = (folder.run(&line), folder.run(&format!("{line} --verbose")));
        assert_eq!((&*plain.stderr, &plain.stdout), ("", &verbose.stdout));

        let (lines, phases) = log(&verbose);
        assert_eq!(lines[0], ["seconds", "nodes", "best", best, "bound", "gap", "phase"]);
        assert_eq!(lines[1][5], "greedy");
        let (last, answer) = (&lines[lines.len() - 1], folder.solve(goal));
        assert_eq!((last[2].replace(',', "").parse(), last[4]), (Ok(number(&answer[best])), "0%"));
        assert!(
            phases.starts_with("phase") && phases.trim_end().lines().last().unwrap().starts_with("In all")
        );
        assert_has(phases, &["work", "\ngreedy "]);
    }
}

#[test]
fn a_team_is_logged_and_a_frontier_is_not() {
    let folder = Folder::example("team");
    let line = "team results.csv --prices prices.csv --budget 10 --verbose";
    assert!(log(&folder.run(line)).0.len() > 1);
    folder.run(&format!("{line} --frontier")).fails(2, &["--verbose", "--frontier"]);
}
