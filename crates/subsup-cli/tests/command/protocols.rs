//! `subsup team --protocol`.

use super::*;

const EXAMPLE: &str = "team results.csv --prices prices.csv";

/// Forty questions whose answer is 0. Each agent has a cost, and is wrong on the questions of a range.
fn results(agents: &[(&str, f64, std::ops::Range<usize>)]) -> Folder {
    let rows = agents.iter().flat_map(|(agent, cost, wrong)| {
        (0..40).map(move |at| match wrong.contains(&at) {
            true => format!("{agent},q{at},{agent},0,{cost}\n"),
            false => format!("{agent},q{at},0,1,{cost}\n"),
        })
    });
    Folder::new(&[("r.csv", &format!("agent,question,answer,correct,cost\n{}", rows.collect::<String>()))])
}

fn three() -> Folder {
    results(&[("a", 0.001, 0..10), ("b", 0.002, 10..20), ("c", 0.004, 20..30)])
}

#[test]
fn each_protocol_bills_those_that_it_asks() {
    for (flags, protocol, team, value, bill) in [
        ("single", "single", &["a"][..], 0.75, 1.0),
        ("vote", "vote", &["a", "b", "c"], 1.0, 7.0),
        ("agree", "agree", &["a", "b", "c"], 1.0, 5.0),
        ("verify", "verify", &["a", "b"], 1.0, 3.0),
        ("cascade", "cascade", &["a", "b"], 1.0, 1.5),
        ("best", "agree", &["a", "b", "c"], 1.0, 5.0),
        ("best --checker", "cascade", &["a", "b"], 1.0, 1.5),
    ] {
        let found = three().json(&format!("team r.csv --budget 7 --protocol {flags}"));
        assert_eq!((found["protocol"].as_str().unwrap(), &chosen(&found)[..]), (protocol, team));
        assert!((number(&found["value"]) - value).abs() + (number(&found["cost"]) - bill).abs() < 1e-12);
        let [low, high] = [0, 1].map(|end| number(&found["expected_accuracy_interval"][end]));
        assert!((low..=high).contains(&number(&found["expected_accuracy"])) && found["optimal"] == true);
    }
}

#[test]
fn the_table_says_how_to_run_the_team_and_what_is_proved() {
    let table =
        three().run("team r.csv --target 95% --protocol agree").answered().replace("\n            ", "");
    assert!(table.starts_with("Ask 3 models by the protocol \"agree\""));
    assert_has(&table, &["Ask a and b", "as on 50%", "95% interval", "Proved optimal on these 40 questions"]);
}

#[test]
fn the_first_line_says_where_a_single_model_is_as_good() {
    let folder = results(&[("a", 0.001, 0..1), ("b", 0.002, 10..20), ("c", 0.004, 20..30)]);
    let first_line = |flags: &str| folder.run(flags).answered().lines().next().unwrap().to_owned();
    assert_has(&first_line("team r.csv --budget 7 --protocol best"), &["A single model", "ask a alone"]);
    assert_has(&first_line("team r.csv --budget 7 --protocol vote"), &["as good for less: a gets 97.5%"]);
    let best = folder.json("team r.csv --budget 7 --protocol best");
    assert_eq!(
        [&best["protocol"], &best["optimal"], &best["upper_bound"]],
        [&json!("single"), &json!(false), &json!(1.0)]
    );
    folder.write("p.csv", "agent,input_price,output_price\na,1,1\nb,2,2\nc,4,4\n");
    let debate = "team r.csv --prices p.csv --prompt-tokens 10 --reply-tokens 10 --budget 7";
    assert_has(&first_line(debate), &["as good for less: a gets 97.5%"]);
}

#[test]
fn a_debate_is_a_ceiling_beside_its_vote() {
    let (folder, line) = (Folder::example("team"), format!("{EXAMPLE} --budget 10"));
    assert_has(&folder.run(&line).answered(), &["Ceiling", "Its vote", "--protocol best"]);
    let debate = folder.json(&format!("{line} --holdout 50%"));
    assert_eq!(debate["protocol"], "debate");
    assert!(
        [&debate, &debate["holdout"]].iter().all(|of| number(&of["vote_accuracy"]) < number(&of["accuracy"]))
    );
}

#[test]
fn the_history_is_read_again_in_each_round() {
    let folder = Folder::example("team");
    let reading = |flags: &str| {
        let team =
            folder.json(&format!("{EXAMPLE} --lead wren --include finch --target 0 --rounds 3 {flags}"));
        number(&team["cost_parts"][1]["cost"])
    };
    assert!((reading("--bill-history") / reading("") - (1.0 + 2.0 + 3.0) / 3.0).abs() < 1e-12);
}

#[test]
fn without_answers_it_says_what_is_missing() {
    let folder = Folder::new(&[("r.csv", "agent,question,correct,cost\na,x,1,0.001\na,y,0,0.001\n")]);
    for protocol in ["vote", "agree"] {
        folder
            .run(&format!("team r.csv --budget 9 --protocol {protocol}"))
            .fails(2, &[protocol, "\"answer\""]);
    }
    let best = folder.json("team r.csv --budget 9 --protocol best");
    assert_has(&best["notes"].to_string(), &["vote and agree are left out", "answer"]);
    folder.run("team r.csv --budget 9").fails(2, &["--protocol best"]);
}

#[test]
fn conditions_apply_and_refusals_say_why() {
    let folder = three();
    let run = |flags: &str| folder.run(&format!("team r.csv --protocol {flags}"));
    assert_eq!(chosen(&folder.json("team r.csv --protocol cascade --budget 7 --exclude a")), ["b", "c"]);
    assert_eq!(chosen(&folder.json("team r.csv --protocol best --budget 4 --include c")), ["c"]);
    run("best --budget 0.5")
        .fails(1, &["the cheapest team costs 1 USD per 1,000 questions, which is over the budget of 0.5"]);
    run("vote --target 90% --exclude c").fails(1, &["no team gets over 75%"]);
    run("vote --budget 7 --lead a").fails(2, &["--lead", "only a debate"]);
    run("vote --budget 7 --method greedy").fails(2, &["greedy", "auto or exact"]);
    assert_has(&run("vote --budget 7 --rounds 5 --checker").stderr, &["--rounds", "--checker", "no effect"]);
}

#[test]
fn a_frontier_and_a_report_show_accuracy_against_the_bill() {
    let folder = three();
    let frontier = folder.json("team r.csv --protocol best --frontier");
    let teams = frontier["frontiers"][0]["teams"].as_array().unwrap();
    assert_eq!(teams.iter().map(|team| &team["protocol"]).collect::<Vec<_>>(), ["single", "agree"]);
    assert_has(&folder.run("team r.csv --protocol best --frontier").answered(), &["a, b, c", "100%"]);
    folder.run("team r.csv --protocol best --budget 7 --report r.html").answered();
    let shown =
        ["Accuracy against the bill", "Single models", "vote", "cascade, with a checker", "Ask a and b"];
    assert_has(&folder.read("r.html"), &shown);
}

#[test]
fn a_column_of_the_prices_counts_as_used_once_it_is_named() {
    let folder = Folder::new(&[
        ("r", "agent,question,correct,input_tokens,output_tokens\na,1,1,9,9\nb,1,0,9,9\n"),
        ("p", "agent,input_price,output_price,size\na,1,1,small\nb,1,1,large\n"),
    ]);
    let left_out = |flags| {
        let answer = folder.json(&format!("team r --prices p --budget 9 {flags}"));
        answer["inputs"][0]["left_out"].as_array().map_or(0, Vec::len)
    };
    assert_eq!(["", "--group size --at-most 1"].map(left_out), [1, 0]);
}
