//! Problem files: their keys, their costs, and the mistakes in them.

use proptest::prelude::*;
use subsup::Goal;
use subsup_jobs::problem::{LoadOptions, NamedProblem};

use super::*;

pub(super) const ITEMS: &str = "[items]\nfile = 'items.csv'\n";
const COVERAGE: &str = "[objective]\nkind = 'coverage'\nfile = 'links.csv'\n";

/// Loads `p.toml` from a folder with `files`, beside some items a, b and c with their links.
pub(super) fn load(problem: &str, files: &[(&str, &[u8])]) -> Result<NamedProblem> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("data")).unwrap();
    let usual: [(&str, &[u8]); 3] = [
        ("p.toml", problem.as_bytes()),
        ("items.csv", b"item,price,size\na,1,4\nb,2,5\nc,3,6\n"),
        ("links.csv", b"item,target\na,x\na,y\nb,y\nc,z\n"),
    ];
    usual
        .iter()
        .chain(files)
        .for_each(|(name, content)| std::fs::write(folder.path().join(name), content).unwrap());
    NamedProblem::load(folder.path().join("p.toml"), &LoadOptions::default(), &Warnings::default())
}

/// The value and the cost of the items with these ids.
pub(super) fn score(named: Result<NamedProblem>, ids: &[&str]) -> (f64, f64) {
    let named = named.unwrap();
    let scored = named.problem.evaluate(&named.indices(ids).unwrap()).unwrap();
    (scored.value, scored.cost)
}

#[test]
fn each_cost_follows_its_formula() {
    let files: [(&str, &[u8]); 3] = [
        ("pairs.csv", b"from,to,fee\nc,b,7\na,b,100\nb,c,7\n"),
        ("labelled.csv", b",c,a,b\nb,7,100,0\nc,0,0,7\na,0,0,100\n"),
        ("headed.csv", b"c,a,b\n0,0,7\n0,0,100\n7,100,0\n"),
    ];
    for (keys, cost) in [
        ("kind = 'count'", 2.0),
        ("kind = 'count', per_item = 2.5", 5.0),
        ("kind = 'linear', column = 'price', scale = 10", 50.0),
        ("kind = 'coordination', per_pair = 3", 3.0),
        ("kind = 'power', column = 'price', exponent = 2, scale = 2", 50.0),
        ("kind = 'power', exponent = 3", 8.0),
        ("kind = 'product', rate = 'price', amount = 'size'", 55.0),
        ("kind = 'pairwise', file = 'pairs.csv', columns = { a = 'from', b = 'to', cost = 'fee' }", 7.0),
        ("kind = 'pairwise', matrix = 'labelled.csv'", 7.0),
        ("kind = 'pairwise', matrix = 'headed.csv'", 7.0),
    ] {
        let named = load(&format!("cost = [{{ {keys} }}]\n{ITEMS}{COVERAGE}"), &files);
        assert_eq!(score(named, &["b", "c"]), (2.0, cost), "{keys}");
    }
}

#[test]
fn the_links_may_give_the_items_which_then_cost_1() {
    let named = load(
        &format!("target = '50 %'\nexclude = [7]\n{COVERAGE}"),
        &[("links.csv", b"item,target\n007,x\n7,y\n")],
    );
    assert_eq!(score(named.clone(), &["007", "7"]), (2.0, 2.0));
    let named = named.unwrap();
    assert_eq!((named.goal, named.problem.excluded()), (Some(Goal::TargetShare(0.5)), &[1][..]));
}

#[test]
fn a_file_from_windows_is_read() {
    for path in [r"'data\towns.csv'", r#""data\\towns.csv""#, r#""data\towns.csv""#, r"'.\data\towns.csv'"] {
        let problem = format!("\u{feff}[objective]\r\nkind = 'coverage'\r\nfile = {path}\r\n");
        assert_eq!(
            score(load(&problem, &[("data/towns.csv", b"item,target\r\na,x\r\n")]), &["a"]),
            (1.0, 1.0)
        );
    }
}

#[test]
fn the_nearest_reading_option_wins() {
    let problem = format!(
        "decimal = 'comma'\n{ITEMS}{COVERAGE}weights = {{ file = 'w.csv', decimal = 'point' }}\n[[cost]]\nkind = 'linear'\ncolumn = 'price'"
    );
    let files: [(&str, &[u8]); 2] =
        [("items.csv", b"item;price\na;1.250\nb;1\nc;1\n"), ("w.csv", b"target;weight\nx;1.250\ny;0\nz;0\n")];
    assert_eq!(score(load(&problem, &files), &["a"]), (1.25, 1250.0));
}

#[test]
fn a_mistake_in_the_keys_is_told_with_its_line() {
    let cost = |keys: &str| format!("{ITEMS}{COVERAGE}[[cost]]\n{keys}");
    let top = |keys: &str| format!("{keys}\n{ITEMS}{COVERAGE}");
    for (problem, told) in [
        (String::new(), "p.toml: the problem file is empty"),
        (ITEMS.into(), "the section [objective] is missing"),
        (top("budgit = 3"), "line 1: unknown key \"budgit\" (did you mean \"budget\"?)"),
        (top("budget = '3'"), "line 1: `budget` must be a number, not text"),
        (top("budget = -3"), "line 1: `budget` must not be negative"),
        (top("budget = nan"), "line 1: `budget` must be a finite number"),
        (top("budget = 3\ntarget = 3"), "line 2: give a budget or a target, not both"),
        (top("target = 95%"), "write a share in quotes"),
        (top("target = 'all'"), "line 1: \"all\" is not a target"),
        (top("novelty = 1\nformat = 2"), "line 2: this version of subsup reads format 1, not 2"),
        (top("include = 'a'"), "line 1: `include` must be a list"),
        (top("include = ['a',\n1.5]"), "line 2: `include` must be text or a whole number"),
        (top("\ninclude = ['z']"), "line 2: unknown id \"z\""),
        (top("decimal = 'coma'"), "unknown decimal \"coma\" (did you mean \"comma\"?)"),
        (top("groups = { column = 'size', at_most = -1 }"), "`at_most` must not be negative"),
        (top("groups.limits.north.atmost = 1"), "did you mean \"at_most\""),
        (cost("kind = 'count'\nbudget = 3"), "line 8: `budget` belongs at the top"),
        (cost("kind = 'liner'"), "line 7: unknown kind \"liner\" (did you mean \"linear\"?)"),
        (cost("knid = 'linear'"), "line 7: unknown key \"knid\" (did you mean \"kind\"?)"),
        (cost("column = 'price'"), "line 6: the key `kind` must be one of count, linear"),
        (cost("kind = 'linear'"), "line 6: the key `column` is missing"),
        (cost("kind = 'linear'\nexponent = 2"), "line 8: unknown key \"exponent\"; the choices here are"),
        (
            cost("kind = 'linear'\ncolumn = 'prise'"),
            "items.csv: no column \"prise\" (did you mean \"price\"?)",
        ),
        (cost("kind = 'power'\nexponent = 0.5"), "line 8: exponent"),
        (cost("kind = 'coordination'\nper_pair = -1"), "line 8: per_pair: -1 is negative"),
        (cost("kind = 'pairwise'"), "line 6: give one of `file` and `matrix`"),
        (cost("kind = 'pairwise'\nfile = 'absent.csv'"), "line 8: no such file"),
        (cost("kind = 'pairwise'\nfile = \"C:\\data.csv\""), "'single quotes'"),
        (
            format!("{COVERAGE}[cost]\nkind = 'count'"),
            "line 4: `cost` must be a list, not a table; start each with [[cost]]",
        ),
        (
            format!("{COVERAGE}[[cost]]\nkind = 'linear'\ncolumn = 'price'"),
            "line 6: the column price needs an [items] table",
        ),
        (format!("{COVERAGE}columns = {{ iten = 'a' }}"), "line 4: unknown key \"iten\""),
    ] {
        assert_refused(load(&problem, &[]), &[told]);
    }
}

#[test]
fn a_mistake_in_a_table_is_told_with_its_place() {
    let problem = format!(
        "{ITEMS}{COVERAGE}weights = 'w.csv'\n[[cost]]\nkind = 'linear'\ncolumn = 'price'\n[[cost]]\nkind = 'pairwise'\nfile = 'pairs.csv'"
    );
    for (file, content, told) in [
        ("items.csv", "item,price\na,1\nb,-2\nc,3", "items.csv, line 3, column \"price\": -2 is negative"),
        ("items.csv", "item,price\na,1\nb,\nc,3", "items.csv, line 3, column \"price\": the cell is empty"),
        (
            "items.csv",
            "item,price\na,1\nb,2\na,3",
            "items.csv, line 4, column \"item\": the id \"a\" is repeated",
        ),
        ("items.csv", "site,price\na,1", "p.toml, line 1: say with `id` which column"),
        ("links.csv", "item,target\na,x\nd,x", "links.csv, line 3, column \"item\": unknown id \"d\""),
        ("links.csv", "item,target\na,q", "links.csv, line 2, column \"target\": unknown id \"q\""),
        ("links.csv", "item,tract\na,x", "other headers go under `columns`"),
        ("w.csv", "target,weight\nx,NaN", "w.csv, line 2, column \"weight\""),
        ("w.csv", "target,weight\nx,1\nx,1", "w.csv, line 3, column \"target\": the id \"x\" is repeated"),
        ("pairs.csv", "a,b,cost\na,b,1\nb,a,2", "pairs.csv, line 3, column \"cost\""),
    ] {
        let files = [("w.csv", "target,weight\nx,1\ny,1\nz,1"), ("pairs.csv", "a,b,cost\n"), (file, content)];
        assert_refused(load(&problem, &files.map(|(name, text)| (name, text.as_bytes()))), &[told]);
    }
}

#[test]
fn a_problem_in_mixed_encodings_is_refused() {
    let files: [(&str, &[u8]); 1] = [("p.toml", b"# Z\xc3\xbcrich\ntitle = 'Z\xfcrich'\n")];
    assert_refused(load("", &files), &["p.toml, line 2", "unclear; save it as UTF-8"]);
}

#[test]
fn deep_nesting_is_refused() {
    assert_refused(load(&format!("include = {}", "[".repeat(100_000)), &[]), &["line 1"]);
    assert_refused(load(&format!("[objective{}]", ".parts".repeat(100_000)), &[]), &["p.toml"]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_problem_is_read_or_refused_with_its_file(
        cuts in prop::collection::vec((any::<prop::sample::Index>(), 0..12usize, r#"[\[\]{}=.,'"\n0-9a-z-]{0,3}"#), 1..4)
    ) {
        let mut text = String::from_utf8(stored("format-1/problem.toml")).unwrap();
        for (at, length, filling) in cuts {
            let at = at.index(text.len());
            text.replace_range(at..text.len().min(at + length), &filling);
        }
        let tables = ["sites.csv", "links.csv", "weights.csv", "pairs.csv"].map(|name| (name, stored(&format!("format-1/{name}"))));
        match load(&text, &tables.each_ref().map(|(name, content)| (*name, &content[..]))) {
            Ok(named) => prop_assert_eq!(named.problem.items(), named.items.len()),
            Err(error) => prop_assert!(error.file().is_some(), "{}", error),
        }
    }
}
