//! Coverage from a matrix, and targets that cannot be covered as often as asked.

use super::*;

fn folder(keys: &str, matrix: &str) -> Folder {
    let problem = format!("target = '100%'\n[objective]\nmatrix = 'm.csv'\n{keys}\n");
    Folder::new(&[("problem.toml", &problem), ("m.csv", matrix)])
}

const MATRIX: &str = "kit,u,v,w\na,1,1,0\nb,0,1,0\nc,1,0,1\n";

#[test]
fn a_matrix_holds_ones_or_truth_values() {
    for (yes, no) in [("1", "0"), ("1.0", "0.0"), ("TRUE", "FALSE"), ("yes", "no")] {
        let matrix = MATRIX.replace('0', "_").replace('1', yes).replace('_', no);
        let best = folder("kind = 'coverage'", &matrix).solve("");
        assert_eq!((number(&best["value"]), number(&best["cost"])), (3.0, 2.0));
    }
    assert_eq!(chosen(&folder("kind = 'coverage'", "u,v\nTrue,False\nTrue,True\n").solve("")), ["1"]);
    for cell in ["2", "0.5", "", "x"] {
        let folder = folder("kind = 'coverage'", &MATRIX.replace("b,0,1", &format!("b,0,{cell}")));
        folder.run("solve problem.toml").fails(2, &["m.csv, line 3, column \"v\"", "true"]);
    }
}

#[test]
fn targets_that_fall_short_are_named() {
    for (keys, matrix, parts) in [
        (
            "kind = 'saturated-coverage'\ncap = 2",
            MATRIX,
            ["\"w\" can be covered only once", "of the 6 that is asked for"],
        ),
        ("kind = 'coverage'", "kit,u,v\na,1,0\n", ["\"v\" cannot be covered at all", "50"]),
    ] {
        let table = folder(keys, matrix).run("solve problem.toml").answered();
        assert_has(&table.split_whitespace().collect::<Vec<_>>().join(" "), &parts);
        assert!(!table.contains("100%") && !table.contains("100.0%"), "{table}");
    }
}
