//! What `subsup sample` takes as features: missing values, categories, truth values and token ids.

use super::*;

const GAPS: &str =
    "id,u,v,kind,minutes\ngap,NA,2,,\na,1,10,x,1\nb,1.5,11,x,2\nhole,3,,y,1\nd,5,4,y,1\ne,5.5,3,y,1\n";

fn value(folder: &Folder, line: &str) -> f64 {
    number(&folder.json(&format!("sample {line} --budget 2"))["value"])
}

#[test]
fn skipping_rows_is_deleting_them_but_for_the_numbers() {
    let whole: Vec<_> = GAPS.lines().filter(|line| !line.starts_with(['g', 'h'])).collect();
    let folder = Folder::new(&[("gaps.csv", GAPS), ("whole.csv", &whole.join("\n"))]);
    for flags in [
        "--similarity gaussian --scaling standard",
        "--metric euclidean",
        "--similarity dot",
        "--objective feature-based",
        "--objective graph-cut --similarity gaussian",
        "--objective saturated-coverage --similarity gaussian",
        "--objective log-determinant --similarity gaussian",
    ] {
        let flags = format!("--columns u,v --cost minutes {flags}");
        let skipped = value(&folder, &format!("gaps.csv --missing skip {flags}"));
        assert!((skipped - value(&folder, &format!("whole.csv {flags}"))).abs() < 1e-5, "{flags}");
    }
    let line = "sample gaps.csv --columns u,v --missing skip --budget 2";
    let best = folder
        .json(&format!("{line} --group kind --at-most 1 --exclude b,d --rows o.csv --assignments a.csv"));
    let mut rows: Vec<_> = best["rows"].as_array().unwrap().iter().map(number).collect();
    rows.sort_by(f64::total_cmp);
    assert_eq!(rows, [1.0, 5.0]);
    assert_has(&folder.read("a.csv"), &["gap,,", "b,a,", "hole,,", "d,e,"]);
    assert_has(&folder.read("o.csv"), &["a,1,10,x,1", "e,5.5,3,y,1"]);
    assert_has(&folder.run(&format!("{line} --existing kind=y")).answered(), &["Skipped for missing"]);
    folder.run(&format!("{line} --include hole")).fails(2, &["\"hole\" is skipped"]);
}

#[test]
fn a_mean_fills_cells_and_lists() {
    let folder = Folder::new(&[
        (
            "gaps.jsonl",
            "{\"e\":null,\"u\":1}\n{\"e\":[1,null],\"u\":5}\n{\"e\":[3,4.5]}\n{\"e\":[],\"u\":0}\n",
        ),
        ("full.csv", "a,b,u\n2,4.5,1\n1,4.5,5\n3,4.5,2\n2,4.5,0\n"),
    ]);
    let filled = value(&folder, "gaps.jsonl --columns e,u --missing mean --similarity gaussian");
    assert!((filled - value(&folder, "full.csv --similarity gaussian")).abs() < 1e-9);
    folder.run("sample gaps.jsonl --budget 1").fails(2, &["line 1, column \"e\"", "--missing skip"]);
    folder.run("sample gaps.jsonl --columns e,u --missing skip --budget 1").fails(2, &["every row"]);
}

#[test]
fn an_error_after_a_skipped_row_has_its_own_line() {
    let folder = Folder::new(&[("x.csv", "u,v\nNA,1\n1,2\n3,-400\n")]);
    for flags in ["--objective feature-based", "--metric haversine"] {
        folder.run(&format!("sample x.csv --missing skip --budget 1 {flags}")).fails(2, &["line 4"]);
    }
}

#[test]
fn named_text_is_categories_and_free_text_is_doubted() {
    let folder = Folder::new(&[
        ("x.csv", "note,colour,size\nab,red,1\ncd,red,2\nef,blue,1\ngh,green,2\nij,red,1\nkl,red,3\n"),
        ("hot.csv", "r,b,g,size\n1,0,0,1\n1,0,0,2\n0,1,0,1\n0,0,1,2\n1,0,0,1\n1,0,0,3\n"),
    ]);
    assert_eq!(value(&folder, "x.csv --columns colour,size"), value(&folder, "hot.csv"));
    assert_has(&folder.run("sample x.csv --columns note --budget 1").stderr, &["\"note\"", "free text"]);
    folder.write("x.csv", "colour\nred\nRed\nred\n");
    assert_has(&folder.run("sample x.csv --columns colour --budget 1").stderr, &["\"Red\" and \"red\""]);
    let notes: Vec<_> = (0..30).map(|row| format!("note {row},1")).collect();
    folder.write("x.csv", format!("note,u\n{}", notes.join("\n")));
    folder.run("sample x.csv --columns note,u --budget 1").fails(2, &["\"note\"", "free text"]);
}

#[test]
fn truth_values_and_late_numbers_count() {
    let folder =
        Folder::new(&[("x.csv", "on,u\nTRUE,1\nfalse,2\nTrue,0\n"), ("y.csv", "on,u\n1,1\n0,2\n1,0\n")]);
    assert_eq!(value(&folder, "x.csv"), value(&folder, "y.csv"));
    folder.write("x.csv", format!("late,u\n{}3,1\n", ",1\n".repeat(300)));
    folder.run("sample x.csv --budget 1").fails(2, &["\"late\"", "--missing"]);
}

#[test]
fn token_ids_stay_out_of_an_embedding() {
    for (table, used) in [
        ("e,codes\n[0.5 1],[7 9]\n[1 0.5],[8 3]\n", "\"e\"."),
        ("e,input_ids\n[5 1],[7 9]\n[1 5],[8 3]\n", "\"e\"."),
        ("u,v,words\n0.5,1,[7 9 4]\n1,0.5,[8 3]\n", "\"u\", \"v\"."),
        ("input_ids\n[7 9]\n[8 3]\n", "\"input_ids\"."),
    ] {
        let ran = Folder::new(&[("x.csv", table)]).run("sample x.csv --budget 1");
        assert_has(&ran.stderr, &["token ids"]);
        assert_has(&ran.answered(), &[&format!("features from {used}")]);
    }
}

#[test]
fn a_column_that_swamps_the_rest_is_named() {
    let table = "big,year,e,u\n10,2020,[1 2],1\n90,2021,[2 0],2\n50,2020,[0 1],0\n";
    let folder = Folder::new(&[("x.csv", table)]);
    let said = |flags: &str| folder.run(&format!("sample x.csv --budget 1 --columns {flags}")).stderr;
    assert_has(&said("e,big"), &["\"big\" varies far more", "swamps"]);
    assert_has(&said("e,u,year"), &["\"year\" is far larger"]);
    for flags in ["e,u", "e,big --scaling range", "e,u,year --similarity gaussian"] {
        assert!(!said(flags).contains("swamp"), "{flags}");
    }
}

#[test]
fn a_guessed_column_has_a_way_out() {
    let folder = Folder::new(&[("x.csv", "id,u,v\n7,1,2\n7,2,1\n,3,oops\n")]);
    folder.run("sample x.csv --budget 1").fails(2, &["repeated", "--id none"]);
    folder.run("sample x.csv --budget 1 --id none").fails(2, &["oops", "--ignore"]);
    assert_has(&folder.run("sample x.csv --budget 1 --id none --ignore v").answered(), &["from \"u\"."]);
}

#[test]
fn items_in_another_order_than_the_data_are_refused() {
    let folder = Folder::new(&[
        ("data", "id,a,b\nx,1,0\ny,0,1\n"),
        ("same", "id,price\nx,1\ny,9\n"),
        ("turned", "id,price\ny,9\nx,1\n"),
    ]);
    let line = "sample data --cost price --budget 1 --items";
    assert_eq!(folder.json(&format!("{line} same"))["selected"][0], "x");
    folder.run(&format!("{line} turned")).fails(2, &["turned", "\"x\" is on another row"]);
}
