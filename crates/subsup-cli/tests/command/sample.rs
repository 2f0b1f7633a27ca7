//! `subsup sample`.

use super::*;

#[test]
fn the_rows_are_written_as_they_were() {
    let folder = Folder::example("sample");
    let best = folder.json("sample tickets.csv --cost minutes --budget 20 --rows few.csv");
    let (all, few) = (folder.read("tickets.csv"), folder.read("few.csv"));
    let lines: Vec<_> = all.lines().collect();
    let rows = best["rows"].as_array().unwrap().iter().map(|row| lines[1 + number(row) as usize]);
    assert_eq!(few.lines().collect::<Vec<_>>(), [lines[0]].into_iter().chain(rows).collect::<Vec<_>>());
    folder.run("sample tickets.csv --budget 2 --rows tickets.csv").fails(2, &["input"]);
    folder.run("sample tickets.csv --budget 2 --rows few.parquet").fails(2, &["few.parquet"]);
}

#[test]
fn costs_compound() {
    let folder = Folder::new(&[("x.csv", "id,minutes,v\na,1,[1 0]\nb,2,[0 1]\nc,6,[-1 0]\n")]);
    let cost = |flags: &str| folder.json(&format!("sample x.csv --target 100% {flags}"))["cost"].clone();
    let flags = ["", "--cost minutes", "--cost minutes --power 2", "--power 2", "--per-pair 0.5"];
    assert_eq!(flags.map(cost), [3.0, 9.0, 81.0, 9.0, 4.5]);
}

#[test]
fn every_objective_answers_and_the_sampled_path_says_so() {
    let folder = Folder::example("sample");
    let mut values = Vec::new();
    for objective in
        ["facility-location", "feature-based", "saturated-coverage", "graph-cut", "log-determinant"]
    {
        let best = folder.json(&format!("sample tickets.csv --columns e* --scaling range --budget 3 --method greedy --objective {objective}"));
        assert!(chosen(&best).len() == 3 && !values.contains(&best["value"]), "{best}");
        values.push(best["value"].clone());
    }
    assert_has(
        &folder.json("sample tickets.csv --budget 3 --scale sampled")["notes"].to_string(),
        &["sample"],
    );
}

#[test]
fn scaling_makes_units_irrelevant() {
    let folder = Folder::new(&[
        ("m.csv", "u,v,k\n1,2,7\n2,9,7\n8,3,7\n4,4,7\n"),
        ("mm.csv", "u,v,k\n1000,2,7\n2000,9,7\n8000,3,7\n4000,4,7\n"),
    ]);
    for scaling in ["standard", "range"] {
        let value = |file| {
            number(
                &folder.json(&format!("sample {file} --scaling {scaling} --similarity gaussian --budget 2"))
                    ["value"],
            )
        };
        assert!((value("m.csv") - value("mm.csv")).abs() < 1e-9);
    }
    assert_has(&folder.run("sample mm.csv --budget 2").stderr, &["\"u\" varies far more", "--scaling"]);
}

#[test]
fn a_group_is_no_feature() {
    let folder = Folder::new(&[("x.csv", "class,u,v\n1,1,0\n1,0,1\n900,1,0\n")]);
    let best = folder.json("sample x.csv --budget 2 --group class --at-least 1");
    assert_eq!((chosen(&best), number(&best["value"])), (vec!["1", "2"], 3.0));
}

#[test]
fn text_is_left_out_with_a_warning() {
    let ran =
        Folder::new(&[("x.csv", "id,topic,u,v\na,bills,1,0\nb,login,0,1\n")]).run("sample x.csv --budget 1");
    assert_has(
        &ran.stderr,
        &["x.csv: text columns were left out; name them to use them as categories: \"topic\"", "--columns"],
    );
    assert_has(&ran.stdout, &["2 features from \"u\", \"v\""]);
}

#[test]
fn bad_cells_are_located() {
    for (table, flags, parts) in [
        ("id,u,v\na,1,2\nb,,3\n", "", &["x, line 3, column \"u\"", "empty"]),
        ("id,u,v\na,1,2\na,1,3\n", "", &["x, line 3, column \"id\"", "repeated"]),
        ("id,u,v\na,-1,2\n", "--cost u", &["x, line 2, column \"u\"", "negative"]),
        ("id,u,v\na,1,2\nb,1,-2\n", "--objective feature-based", &["x, line 3, column \"v\"", "--scaling"]),
        ("id,v\na,[1 2]\nb,[1 2 3]\n", "", &["x, line 3, column \"v\"", "first row has 2"]),
        ("id,text\na,hello\n", "", &["no column of numbers", "--columns"]),
    ] {
        Folder::new(&[("x", table)]).run(&format!("sample x --budget 1 {flags}")).fails(2, parts);
    }
}

#[test]
fn ids_are_no_features_and_a_label_is_doubted() {
    let folder = Folder::new(&[("x.csv", "customer_id,shop_id,label,u\n007,5,0,1\n900,6,1,0\n")]);
    assert_eq!(chosen(&folder.json("sample x.csv --budget 2")), ["007", "900"]);
    let ran = folder.run("sample x.csv --budget 2");
    assert_has(&ran.stdout, &["2 features from \"label\", \"u\""]);
    assert_has(&ran.stderr, &["column \"label\": taken as a feature", "--ignore"]);
    folder.write("x.csv", "\"\",u,v\nOslo,1,0\nRome,0,1\n");
    assert_eq!(chosen(&folder.json("sample x.csv --budget 2")), ["Oslo", "Rome"]);
}

#[test]
fn a_name_that_ends_in_id_is_not_enough() {
    let folder = Folder::new(&[("x.csv", "LIPID,PAID,u\n1.5,1,2\n2,0,1\n")]);
    let ran = folder.run("sample x.csv --budget 1");
    assert_has(&ran.stdout, &["2 features from \"LIPID\", \"u\""]);
    assert_has(&ran.stderr, &["look like ids: \"PAID\"", "--columns"]);
    assert!(!folder.run("sample x.csv --budget 1 --ignore PAID").stderr.contains("PAID"));
}
