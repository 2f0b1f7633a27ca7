//! `subsup team`.

use super::*;

const EXAMPLE: &str = "team results.csv --prices prices.csv";
const PRICES: (&str, &str) =
    ("p.csv", "agent,input_price,output_price,openness\na,1,2,\nb,3,4,\nc,5,6,0.5\n");
const WIDE: &str = "team r.csv --prices p.csv --prompt-tokens 100 --reply-tokens 50";

#[test]
fn the_bill_and_the_accuracy_follow_the_model() {
    let folder = Folder::new(&[PRICES, ("r.csv", "prompt,a,b,c\nw,1,0,0\nx,0,1,1\ny,0,0,0\nz,0,1,0\n")]);
    let team = folder.json(&format!("{WIDE} --lead a --rounds 2 --openness 0.4 --budget 3"));
    assert_eq!((chosen(&team), &team["rescued"], &team["missed"]), (vec!["a", "b"], &json!(2), &json!(3)));
    // Three answers each, and two readings of both replies by both.
    assert!((number(&team["cost"]) - (3.0 * (200.0 + 500.0) + 2.0 * 4.0 * 100.0) / 1000.0).abs() < 1e-12);
    assert!((number(&team["value"]) - (1.0 + 2.0 * 0.64) / 4.0).abs() < 1e-12);
    assert_eq!(team["best_single"], json!({"agent": "b", "accuracy": 0.5, "bill": 0.5}));
    let own_openness = folder.json(&format!("{WIDE} --lead c --rounds 1 --budget 99"));
    assert_eq!(own_openness["value"], 0.5);
    folder.write("r.csv", "model,w,x,y,z\na,1,0,0,0\nb,0,1,0,1\nc,0,1,0,0\n");
    let mut turned = folder.json(&format!("{WIDE} --lead a --rounds 2 --openness 0.4 --budget 3"));
    turned["inputs"] = team["inputs"].clone();
    assert_eq!(turned, team);
}

#[test]
fn the_best_lead_is_the_best_of_all_leads() {
    let (folder, flags) = (Folder::example("team"), format!("{EXAMPLE} --budget 12 --openness 0.2"));
    let led = |lead| number(&folder.json(&format!("{flags} --lead {lead}"))["value"]);
    let best =
        ["wren", "finch", "robin", "magpie", "heron", "kestrel"].map(led).into_iter().fold(0.0, f64::max);
    let found = folder.json(&flags);
    assert_eq!((number(&found["value"]), &found["optimal"]), (best, &json!(true)));
    let lead = found["lead"].as_str().unwrap();
    assert!(!chosen(&folder.json(&format!("{flags} --exclude {lead}"))).contains(&lead));
}

#[test]
fn a_target_is_an_accuracy_and_is_shown_as_a_percentage() {
    let folder = Folder::example("team");
    assert_eq!(folder.json(&format!("{EXAMPLE} --target 90%"))["target"], 0.9);
    let table = folder.run(&format!("{EXAMPLE} --target 0.9 --holdout 30%")).answered();
    assert_has(
        &table,
        &["% right", "the target is 90", "Best single", "On 18 other questions", "optimistic"],
    );
    folder.run(&format!("{EXAMPLE} --target 90")).fails(2, &["90% or 0.9"]);
    folder.run(&format!("{EXAMPLE} --target 100%")).fails(1, &["out of reach"]);
    folder.run(&format!("{EXAMPLE} --lead condor --budget 1")).fails(1, &["over the budget"]);
}

#[test]
fn the_options_of_solve_apply() {
    let folder = Folder::example("team");
    assert_has(&folder.run(&format!("{EXAMPLE} --lead wren --frontier")).answered(), &["1  wren", "55.0"]);
    assert_has(&folder.run(&format!("{EXAMPLE} --frontier")).stderr, &["optimistic"]);
    folder.run(&format!("{EXAMPLE} --budget 10 --peers 2")).fails(2, &["--view local"]);
    let limited = folder.json(&format!("{EXAMPLE} --budget 30 --group size --at-most small=0"));
    assert!(chosen(&limited).iter().all(|agent| !["wren", "finch", "robin", "magpie"].contains(agent)));
    let local = folder.json(&format!("{EXAMPLE} --lead wren --budget 10 --view local --peers 1"));
    assert!((0.55..0.9).contains(&number(&local["value"])) && local["guarantee"].is_null());
    folder.run(&format!("{EXAMPLE} --budget 5 --output prices.csv")).fails(2, &["prices.csv", "input"]);
}

#[test]
fn gaps_and_missing_prices_are_reported() {
    let folder = Folder::new(&[PRICES, ("r.csv", "question,a,b,d\nx,1,0,\ny,,1,1\nz,0,1,1\n")]);
    let ran = folder.run(&format!("{WIDE} --budget 9 --format csv"));
    assert_has(&ran.stderr, &["want of a price: \"d\"", "1 of 3 questions", "\"a\" lacks 1", "left out"]);
    let questions = |flags: &str| folder.json(&format!("{WIDE} --budget 9 {flags}"))["questions"].clone();
    assert_eq!([questions(""), questions("--unanswered wrong")], [2, 3]);
    folder.run(&format!("{WIDE} --budget 9 --lead d")).fails(2, &["\"d\" has no price"]);
    folder.run("team r.csv --prices p.csv --budget 9").fails(2, &["--prompt-tokens"]);
}

#[test]
fn characters_count_as_a_quarter_of_a_token() {
    let folder =
        Folder::new(&[PRICES, ("a.csv", "question,correct,input_chars,output_chars\nx,1,400,200\n")]);
    let team = folder.json("team a.csv --prices p.csv --budget 9");
    assert_eq!(team["best_single"]["bill"], 0.2);
    assert_has(&team["notes"].to_string(), &["4 are taken as a token"]);
}

#[test]
fn bad_cells_are_located() {
    for (rows, parts) in [
        ("a,x,1\na,x,0\n", &["r.csv, line 3, column \"question\"", "repeated"]),
        ("a,x,1\nb,x,\n", &["r.csv, line 3, column \"correct\"", "empty"]),
        ("a,x,0.7\n", &["r.csv, line 2, column \"correct\"", "--pass-mark"]),
        ("a,x,1\nb,y,1\n", &["none of the 2 questions", "--unanswered"]),
    ] {
        let folder = Folder::new(&[PRICES, ("r.csv", &format!("agent,question,correct\n{rows}"))]);
        folder.run(&format!("{WIDE} --budget 9")).fails(2, parts);
    }
    for (rows, part) in [
        ("a,-1,1\n", "line 2, column \"input_price\""),
        ("a,1,\n", "line 2, column \"output_price\""),
        ("a,1,1\na,1,1\n", "line 3, column \"agent\""),
    ] {
        let folder = Folder::new(&[
            ("p.csv", &format!("agent,input_price,output_price\n{rows}")),
            ("r.csv", "id,a\nx,1\n"),
        ]);
        folder.run(&format!("{WIDE} --budget 9")).fails(2, &["p.csv", part]);
    }
}

#[test]
fn a_frontier_says_whose_it_is() {
    let (folder, line) = (Folder::example("team"), format!("{EXAMPLE} --frontier"));
    let curve = folder.json(&line);
    let whose = format!("one lead, {}", curve["points"][0]["item"]);
    assert_has(
        curve["notes"].as_array().unwrap().last().unwrap().as_str().unwrap(),
        &[&whose, "that lead only"],
    );
    assert_has(&folder.run(&line).answered(), &[&whose]);
}

#[test]
fn no_answer_is_explained_in_the_terms_of_a_team() {
    let folder = Folder::example("team");
    for (flags, part) in [
        (
            "--budget 0.3",
            "lead alone costs 0.317954 USD per 1,000 questions, which is over the budget of 0.3\n",
        ),
        ("--budget 0.3 --lead wren", "the lead \"wren\" alone costs"),
        ("--budget 0.3 --include condor", "with the included agents"),
        ("--target 99.9%", "the target 99.9% is out of reach: the most that can be reached is 98.3333%"),
    ] {
        folder.run(&format!("{EXAMPLE} {flags}")).fails(1, &[part]);
    }
}
