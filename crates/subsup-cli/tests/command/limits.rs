//! Counts, further budgets, groupings, conflicts, existing items and a start.

use super::*;

const ITEMS: &str = "item,price,value,hours,side,kind,open,x,y\n\
    p,5,9,4,north,big,no,0,0\nq,4,8,4,north,small,,300,400\nr,3,6,1,south,big,no,2000,0\n\
    s,2,3,1,south,small,no,4000,0\nt,1,1,1,south,small,yes,6000,0\n";

/// The five items, with `keys` at the top of the problem file.
fn folder(keys: &str) -> Folder {
    let folder = Folder::knapsack("");
    folder.write("items.csv", ITEMS);
    folder.write("problem.toml", format!("{keys}\n{}", folder.read("problem.toml")));
    folder
}

#[test]
fn each_limit_changes_the_answer_as_a_flag_and_as_a_key() {
    let groups = "groups = [{ column = 'side', at_most = 1 }, { column = 'kind', at_most = 1 }]";
    for (flags, keys, best) in [
        ("--max-items 2", "max_items = 2", &["p", "q"][..]),
        ("--min-items 3 --budget 6", "min_items = 3\nbudget = 6", &["r", "s", "t"]),
        ("--limit hours=6", "limits = [{ column = 'hours', at_most = 6 }]", &["p", "r", "s"]),
        ("--group side --at-most 1 --group kind --at-most 1", groups, &["q", "r"]),
        ("--at-most side=1 --at-most kind=1 --group kind --group side", groups, &["q", "r"]),
        ("--max-items 2 --conflicts pairs.csv", "max_items = 2\nconflicts = [['p', 'q']]", &["p", "r"]),
        ("--budget 4 --existing p,q", "budget = 4\nexisting = ['p', 'q']", &["r", "t"]),
        ("--budget 4 --existing side=north", "budget = 4\nexisting = 'side=north'", &["r", "t"]),
        ("--budget 1 --existing open", "budget = 1\nexisting = 'open'", &[]),
    ] {
        let plain = folder("");
        plain.write("pairs.csv", "q,p\n");
        let answer = plain.solve(flags);
        assert_eq!((chosen(&answer), &answer["optimal"]), (best.to_vec(), &json!(true)), "{flags}");
        assert_eq!(chosen(&folder(keys).solve("")), best, "{keys}");
    }
}

#[test]
fn a_flag_overrides_the_limit_of_its_name() {
    let folder = folder("limits = [{ name = 'talk', kind = 'coordination', per_pair = 1, at_most = 1 }]");
    assert_eq!((chosen(&folder.solve("")).len(), chosen(&folder.solve("--limit talk=3")).len()), (2, 3));
}

#[test]
fn the_answer_says_what_is_used_and_what_exists() {
    let (folder, flags) = (folder(""), "--max-items 2 --limit hours=20 --existing p");
    let answer = folder.solve(flags);
    assert_eq!(
        (&answer["existing"], number(&answer["value"]), &answer["budget"]),
        (&json!(["p"]), 23.0, &Value::Null)
    );
    assert_eq!((number(&answer["cost_parts"][0]["cost"]), number(&answer["limits"][0]["used"])), (7.0, 5.0));
    let table = folder.run(&format!("solve problem.toml {flags}")).answered();
    assert_has(
        &table,
        &["hours: 5 (at most 20)", "items: 2 (at most 2, binds)", "giving 9", "No set within the limits"],
    );
    folder.write("stored.json", answer.to_string());
    assert_has(
        &folder.run("evaluate problem.toml --result stored.json").answered(),
        &["agree with the stored"],
    );
    let broken =
        folder.run("evaluate problem.toml --select p,q --limit hours=5 --group side --at-most 1").answered();
    assert_has(&broken, &["breaks the limits on: hours, side \"north\"", "8 (at most 5, BROKEN)"]);
    assert_has(
        &folder.run("check problem.toml --max-items 2").answered(),
        &["at most 2 items", "None: the theorems"],
    );
    assert!(folder.solve("--budget 3").get("limits").is_none());
}

#[test]
fn an_earlier_result_names_the_existing_items() {
    let plain = folder("");
    let first = plain.solve("--max-items 1 --existing t");
    plain.write("first.json", first.to_string());
    let second = plain.solve("--max-items 1 --existing first.json");
    assert_eq!(second["existing"], json!(["t", first["selected"][0]]));
    plain
        .run("solve problem.toml --max-items 1 --existing first.json -o first.json")
        .fails(2, &["first.json"]);
    plain.write("first.json", first.to_string().replace("\"t\"", "\"gone\""));
    plain.run("solve problem.toml --max-items 1 --existing first.json").fails(2, &["first.json", "gone"]);

    let keyed = folder("existing = 'first.json'");
    keyed.write("first.json", first.to_string());
    assert_eq!(keyed.solve("--max-items 1")["existing"], second["existing"]);
}

#[test]
fn only_an_existing_item_may_have_empty_cells() {
    let folder = folder("budget = 4");
    folder.write("items.csv", ITEMS.replace("p,5,9,4,north", "p,,9,,"));
    for verb in [
        "solve problem.toml",
        "place items.csv --radius 1 --budget 4",
        "sample items.csv --cost price --columns x --budget 4",
    ] {
        folder.run(&format!("{verb} --existing p --limit hours=5 --group side --at-most 1")).answered();
        folder.run(&format!("{verb} --existing q")).fails(2, &["items.csv, line 2", "price"]);
        folder.run(verb).fails(2, &["items.csv, line 2", "price"]);
    }
}

#[test]
fn mistakes_are_named() {
    for (flags, status, part) in [
        ("--min-items 2", 2, "no budget and no target"),
        ("--group side --at-most north=1", 2, "no budget and no target"),
        ("--min-items 4 --limit hours=3", 1, "hours at most 3"),
        ("--min-items 3 --max-items 2", 2, "--max-items"),
        ("--limit hour=3", 2, "hours"),
        ("--limit hours=3 --limit hours=4", 2, "two limits"),
        ("--group side --group kind --at-most 1", 2, "--group side --at-most 3"),
        ("--at-most 1 --group side --group kind", 2, "after its --group"),
        ("--existing side=nort", 2, "no row has \"nort\""),
        ("--existing side", 2, "line 2"),
        ("--existing p --exclude p", 2, "\"p\" is both excluded and existing"),
    ] {
        folder("").run(&format!("solve problem.toml {flags}")).fails(status, &[part]);
    }
    for keys in [
        "conflicts = [['p', 'z']]",
        "conflicts = [['p']]",
        "limits = [{ column = 'hours' }]",
        "start = ['z']",
    ] {
        folder(&format!("budget = 3\n{keys}")).run("solve problem.toml").fails(2, &["problem.toml, line 2"]);
    }
    folder("").run("frontier problem.toml --start r.json").fails(2, &["--start"]);
}

#[test]
fn no_first_row_of_conflicts_is_lost_in_silence() {
    let folder = folder("max_items = 2");
    let run = |pairs: &str| {
        folder.write("pairs.csv", pairs);
        folder.run("solve problem.toml --conflicts pairs.csv --format csv")
    };
    for pairs in ["p,q\n", "one;other\np;q\n", ",a,b\n0,p,q\n"] {
        let ran = run(pairs);
        assert!(ran.stderr.is_empty() && !ran.stdout.contains(",q,") && ran.status == Some(0), "{ran:?}");
    }
    assert_has(&run("pp,qq\nr,s\n").stderr, &["line 1", "read as a header"]);
    assert_has(&run("a,b,why\np,q,noise\n").stderr, &["warning", "first two columns"]);
    run("p,qq\nr,s\n").fails(2, &["pairs.csv, line 1", "qq"]);
    run("p,q\nr,r\n").fails(2, &["pairs.csv, line 2", "itself"]);
    run("p,q,r\n").fails(2, &["two columns"]);
}

#[test]
fn a_search_carries_on_from_its_own_result() {
    let folder = folder("budget = 9");
    folder.write("r.json", r#"{"format": 1, "selected": ["p", "gone"], "value": 9, "cost": 5}"#);
    folder.run("solve problem.toml --start r.json --output r.json --format csv").fails(2, &["r.json"]);
    assert_has(&folder.run("solve problem.toml --start r.json --output r.json").stderr, &["\"gone\""]);
    assert_has(&folder.read("r.json"), &["\"value\": 17"]);
}

#[test]
fn sites_keep_their_spacing_and_existing_ones_cover() {
    let (folder, place) = (folder(""), "place items.csv --radius 1m --unit m --weight value --max-items 2");
    assert_eq!(chosen(&folder.json(&format!("{place} --spacing 0.5km"))), ["p", "q"]);
    assert_eq!(chosen(&folder.json(&format!("{place} --spacing 501m"))), ["p", "r"]);
    let beside = format!("{place} --spacing 501m --existing q");
    let answer = folder.json(&beside);
    assert_eq!((chosen(&answer), &answer["covered_points"]), (vec!["r", "s"], &json!(3)));
    assert_has(
        &folder.run(&format!("{beside} --format geojson --report r.html")).answered(),
        &["\"existing\": true"],
    );
    assert_has(&folder.read("r.html"), &["class=\"existing\"", "Greedy, for any budget"]);
    // A degree is 111.195 km.
    folder.write("globe.csv", "site,lat,lon\nwest,0,179.5\neast,0,-179.5\n");
    let count = |spacing| {
        chosen(&folder.json(&format!("place globe.csv --radius 1km --budget 2 --spacing {spacing}"))).len()
    };
    assert_eq!((count("111.19km"), count("111.2km")), (2, 1));
}

#[test]
fn the_columns_of_conditions_are_no_features() {
    let line =
        "sample items.csv --limit hours=5 --existing price=1 --group value --at-most 1 --similarity gaussian";
    assert_has(&folder("").run(line).answered(), &["on 2 features"]);
}

#[test]
fn a_team_takes_limits_but_no_existing_members() {
    let folder = Folder::example("team");
    for protocol in ["debate", "verify"] {
        let team = format!("team results.csv --prices prices.csv --protocol {protocol}");
        let answer = folder.json(&format!("{team} --max-items 2 --limit input-price=3"));
        assert!(
            chosen(&answer).len() <= 2 && answer["budget"].is_null() && answer["limits"][0]["met"] == true
        );
        folder
            .run(&format!("{team} --budget 9 --existing wren"))
            .fails(2, &["--existing", "no existing members"]);
        folder.run(&format!("{team} --target 90% --limit input-price=0.1")).fails(1, &["no answer"]);
    }
}
