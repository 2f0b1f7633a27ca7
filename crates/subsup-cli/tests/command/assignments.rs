//! Who serves whom.

use super::*;

const SITES: &str = "id,x,y\na,0,0\nb,10,0\nc,50,0\n";
const HOMES: &str = "id,x,y,weight\np,3,4,2\nq,7,0,3\nr,10,1,4\ns,10,30,1\n";

#[test]
fn each_point_goes_to_the_nearest_open_site() {
    let pairs = "site,point,distance\na,p,5\na,q,7\nb,q,3\nb,r,1\nb,s,30\nc,s,50\n";
    let folder = Folder::new(&[("s.csv", SITES), ("d.csv", HOMES), ("od.csv", pairs)]);
    for distances in ["", "--distances od.csv"] {
        let line =
            format!("place s.csv --demand d.csv {distances} --existing a --budget 1 --assignments who.csv");
        for (flags, last, load) in [("--radius 8", "s,,", 7.0), ("--objective distance", "s,b,30", 8.0)] {
            assert_eq!(folder.json(&format!("{line} {flags}"))["loads"], json!({ "b": load, "a": 2.0 }));
            assert_eq!(
                folder.read("who.csv").replace(".0", ""),
                format!("point,site,distance\np,a,5\nq,b,3\nr,b,1\n{last}\n")
            );
        }
    }
    let output = |format| {
        folder
            .run(&format!("place s.csv --demand d.csv --radius 8 --existing a --budget 1 --format {format}"))
            .answered()
    };
    assert_has(&output("table"), &["load", "Existing loads"]);
    assert_has(&output("csv"), &["x,y,load\n"]);
    assert_has(&output("geojson"), &["\"load\": 7.0", "\"load\": 2.0"]);
}

#[test]
fn great_circles_are_in_the_unit_that_is_asked_for() {
    let folder = Folder::new(&[("s.csv", "id,lat,lon\na,0,179.5\n"), ("d.csv", "lat,lon\n0,-179.5\n")]);
    for flags in ["--radius 200", "--objective distance"] {
        folder
            .run(&format!("place s.csv --demand d.csv --unit km --budget 1 --assignments who.jsonl {flags}"))
            .answered();
        assert_has(&folder.read("who.jsonl"), &[r#"{"point":0,"site":"a","distance":111.19"#]);
    }
}

#[test]
fn the_file_is_checked_first() {
    let folder = Folder::new(&[("s.csv", SITES)]);
    for verb in ["place s.csv --radius 5", "sample s.csv"] {
        for (flags, part) in [
            ("s.csv", "would overwrite"),
            ("who.csv --output who.csv", "would overwrite"),
            ("who.parquet", ".jsonl"),
            ("none/who.csv", "does not exist"),
            ("who.csv --frontier", "--frontier"),
        ] {
            folder.run(&format!("{verb} --budget 1 --assignments {flags}")).fails(2, &[part]);
        }
    }
    folder
        .run("sample s.csv --objective feature-based --budget 1 --assignments who.csv")
        .fails(2, &["compares no rows"]);
    assert_eq!(folder.read("s.csv"), SITES);
    assert!(!folder.path("who.csv").exists());
}

#[test]
fn the_numbers_of_a_sample_add_up_to_its_value() {
    let rows: String =
        (1..600).map(|row| format!("r{row},{},{}\n", row * 37 % 101 - 50, row * 53 % 97 - 30)).collect();
    let folder = Folder::new(&[("d.csv", &format!("id,u,v\nzero,0,0\n{rows}"))]);
    let similarities = ["cosine", "dot", "gaussian", "gaussian --bandwidth 2 --scaling standard"]
        .map(|name| ("similarity", name));
    for (flag, name) in similarities
        .into_iter()
        .chain(["euclidean", "manhattan", "cosine", "haversine"].map(|name| ("metric", name)))
    {
        let best = folder.json(&format!(
            "sample d.csv --{flag} {name} --method greedy --existing r7 --budget 4 --assignments who.jsonl"
        ));
        let (key, total) = if flag == "metric" { ("distance", "distance") } else { ("similarity", "value") };
        let rows: Vec<Value> =
            folder.read("who.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let sum: f64 = rows.iter().filter_map(|row| row[key].as_f64()).sum();
        assert!((sum / number(&best[total]) - 1.0).abs() < 1e-6, "{name}: {sum} and {}", best[total]);
        assert!(rows.len() == 600 && (name == "dot" || rows[7]["representative"] == "r7"));
    }
}
