//! Each kind of objective in a problem file, in each form that its numbers may take.

use subsup_jobs::problem::NamedProblem;

use super::problem::{ITEMS, load, score};
use super::*;

fn array(shape: &str, numbers: &[f32]) -> Vec<u8> {
    npy("<f4", shape, bytemuck::cast_slice(numbers))
}

/// Loads the objective with these keys on the items a, b and c, with `content` as the file `x`.
fn objective(keys: &str, content: impl AsRef<[u8]>) -> Result<NamedProblem> {
    let weights = array("(2,)", &[10.0, 1.0]);
    let files: [(&str, &[u8]); 7] = [
        ("x", content.as_ref()),
        ("w.csv", b"target,weight\nq,1\np,10\n"),
        ("w.npy", &weights),
        ("held.csv", b"target,value\nq,0.25\n"),
        ("queries.csv", b"id,q,p\np,0,1\nq,1,0\n"),
        ("half.csv", b"p,q\n0,0.25\n"),
        ("wide.csv", b"x,y,z\n1,2,3\n"),
    ];
    load(&format!("objective = {{ {keys} }}\n{ITEMS}"), &files)
}

#[track_caller]
fn assert_value(keys: &str, content: impl AsRef<[u8]>, expected: f64) {
    let value = score(objective(keys, content), &["a", "b"]).0;
    assert!((value - expected).abs() < 1e-6, "{keys}: {value}, not {expected}");
}

/// Three items and two targets, p and q.
const LINKS: &str = "item,target,value\na,p,0.5\nb,p,0.25\nb,q,0.75\nc,q,1\n";
const MATRIX: &str = "item,p,q\nc,0,1\na,0.5,0\nb,0.25,0.75\n";

#[test]
fn links_and_matrices_give_the_same_value() {
    for (keys, expected) in [
        ("kind = 'facility-location'", 5.75),
        ("kind = 'feature-based'", 11.0 * 0.75f64.sqrt()),
        ("kind = 'feature-based', concave = 'log1p'", 11.0 * 1.75f64.ln()),
        ("kind = 'feature-based', concave = 'saturating'", 11.0 * 0.75 / 1.75),
        ("kind = 'probabilistic-coverage'", 10.0 * 0.625 + 0.75),
        ("kind = 'saturated-coverage', cap = 0.5", 5.5),
        ("kind = 'saturated-coverage', share = 0.5", 3.75 + 0.75),
    ] {
        assert_value(&format!("{keys}, file = 'x', weights = 'w.csv'"), LINKS, expected);
        assert_value(&format!("{keys}, matrix = 'x', weights = 'w.csv'"), MATRIX, expected);
        assert_value(
            &format!("{keys}, matrix = 'x', weights = 'w.npy'"),
            array("(3, 2)", &[0.5, 0.0, 0.25, 0.75, 0.0, 1.0]),
            expected,
        );
    }
}

#[test]
fn rows_are_matched_by_id_where_there_is_one() {
    for content in [
        ",p,q\nc,0,1\na,0.5,0\nb,0.25,0.75\n",
        "item,p,remark,q\nc,0,fine,1\na,0.5,,0\nb,0.25,fine,0.75\n",
        "label,p,q\nc,0,1\na,0.5,0\nb,0.25,0.75\n",
        ",p,q\n0,0.5,0\n1,0.25,0.75\n2,0,1\n",
        "0.5,0\n0.25,0.75\n0,1\n",
    ] {
        assert_value("kind = 'facility-location', matrix = 'x'", content, 1.25);
    }
}

#[test]
fn only_what_is_added_to_the_held_counts() {
    assert_value("kind = 'facility-location', file = 'x', held = 'held.csv'", LINKS, 1.0);
    assert_value("kind = 'facility-location', matrix = 'x', held = 'held.csv'", MATRIX, 1.0);
}

#[test]
fn vectors_are_compared_as_asked() {
    let keys = |more: &str| format!("kind = 'facility-location', vectors = 'x', {more}");
    let line = "item,at\na,0\nb,1\nc,3\n";
    assert_value(&keys("scale = 'exact'"), MATRIX, 2.0 + 0.75 / 0.625f64.sqrt());
    assert_value(&keys("similarity = 'gaussian', bandwidth = 2"), line, 2.0 + (-0.5f64).exp());
    assert_value(
        &keys("similarity = 'dot', weights = { file = 'items.csv', id = 'item', column = 'price' }"),
        line,
        2.0 + 9.0,
    );
    assert_value(&keys("similarity = 'dot', queries = 'queries.csv', weights = 'w.csv'"), MATRIX, 5.75);
    assert_value(
        &keys("similarity = 'dot', queries = 'queries.csv', held = 'half.csv', memory_limit = '1 MB'"),
        MATRIX,
        1.0,
    );
    assert_value(
        "kind = 'facility-location', vectors = 'items.csv', features = ['price'], similarity = 'dot'",
        "",
        12.0,
    );
}

#[test]
fn square_objectives_follow_their_formulas() {
    let kernel = ",c,b,a\na,0,0.5,1\nb,0.25,1,0.5\nc,1,0.25,0\n";
    assert_value("kind = 'log-determinant', matrix = 'x', noise = 0.5", kernel, 8f64.ln());
    assert_value(
        "kind = 'log-determinant', vectors = 'x', similarity = 'dot'",
        "p,q\n1,0\n0,2\n1,1\n",
        10f64.ln(),
    );
    assert_value("kind = 'graph-cut', matrix = 'x', redundancy = 0.25", kernel, 3.25 - 0.25 * 3.0);
    assert_value(
        "kind = 'graph-cut', file = 'x', undirected = true",
        "a,b,value\na,b,2\nc,b,1\n",
        5.0 - 0.5 * 4.0,
    );
}

#[test]
fn influence_reads_an_edge_list_with_comments() {
    let edges = "https://example.org/graph.html\n# Directed graph\n# Nodes: 4 Edges: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n4\t3\n";
    let spread = |keys: &str, edges: &str| {
        let problem = format!("[objective]\nkind = 'influence'\nfile = 'x'\nsamples = 20_000\n{keys}");
        load(&problem, &[("x", edges.as_bytes())]).map(|named| score(Ok(named), &["1"]).0)
    };
    for (keys, edges, expected) in [
        ("probability = 1", edges, 3.0),
        ("probability = 1\nundirected = true", edges, 4.0),
        ("probability = 'in-degree'", edges, 2.5),
        ("probability = 0.5", "1 2\n2 3\n4 3\n", 1.75),
        ("", "source,target,probability\n1,2,0.25\n", 1.25),
    ] {
        assert!((spread(keys, edges).unwrap() - expected).abs() < 0.06, "{keys}");
    }
    assert_refused(spread("", edges), &["no column of probabilities"]);
    assert_refused(spread("probability = 2", edges), &["line 5", "not between 0 and 1"]);
}

#[test]
fn a_mixture_weighs_its_parts() {
    let parts =
        "{ kind = 'modular', column = 'size', weight = 0.5 }, { kind = 'coverage', file = 'links.csv' }";
    assert_value(&format!("kind = 'mixture', parts = [{parts}]"), "", 4.5 + 2.0);
}

#[test]
fn the_links_may_hold_the_weights() {
    let keys = "kind = 'coverage', file = 'x', weights = 'x'";
    assert_value(keys, "item,target,weight\na,p,5\nb,p,5\nb,q,2\n", 7.0);
    assert_refused(objective(keys, "item,target,weight\na,p,5\nb,p,6\n"), &["line 3", "it has 5 on line 2"]);
}

#[test]
fn what_the_core_refuses_is_placed_in_its_file() {
    let negative = array("(3, 1)", &[1.0, -1.0, 0.0]);
    for (keys, content, told) in [
        (
            "kind = 'facility-location', matrix = 'x'",
            MATRIX.replace("0.75", "-1").as_bytes(),
            "x, line 4, column \"q\": -1 is negative",
        ),
        (
            "kind = 'facility-location', matrix = 'x'",
            &negative,
            "x: row 1, column 0 (from 0): -1 is negative",
        ),
        ("kind = 'facility-location', matrix = 'x'", b"p,q\n1,2\n", "x: there are 1 rows for 3 items"),
        ("kind = 'facility-location', matrix = 'x'", b"item,p\na,1\nd,1\n", "x, line 3: unknown id \"d\""),
        ("kind = 'facility-location', matrix = 'x'", b"item,p\na,1\nc,1\n", "no row for the item \"b\""),
        (
            "kind = 'facility-location', matrix = 'x', weights = 'w.npy'",
            &array("(3, 1)", &[1.0; 3]),
            "2 numbers for 1 targets",
        ),
        ("kind = 'facility-location', file = 'x'", &negative, "name an array under `matrix` or `vectors`"),
        (
            "kind = 'facility-location', file = 'x', similarity = 'dot'",
            b"",
            "`similarity` goes with `vectors`",
        ),
        ("kind = 'facility-location', vectors = 'x', bandwidth = 1", b"", "`bandwidth` goes with"),
        ("kind = 'facility-location', vectors = 'x', features = ['p']", &negative, "this is an array"),
        ("kind = 'facility-location', vectors = 'items.csv'", b"", "under `features`"),
        ("kind = 'facility-location', vectors = 'x', queries = 'wide.csv'", MATRIX.as_bytes(), "columns"),
        ("kind = 'facility-location', vectors = 'x', memory_limit = 'lots'", MATRIX.as_bytes(), "not a size"),
        (
            "kind = 'probabilistic-coverage', file = 'x'",
            LINKS.replace("0.75", "1.5").as_bytes(),
            "x, line 4, column \"value\": the link from \"b\" to \"q\"",
        ),
        ("kind = 'log-determinant', matrix = 'x'", MATRIX.as_bytes(), "3 x 2, not square"),
        (
            "kind = 'graph-cut', matrix = 'x'",
            b"item,a,b,d\na,0,0,0\nb,0,0,0\nc,0,0,0\n",
            "in the header, unknown id \"d\"",
        ),
        (
            "kind = 'graph-cut', file = 'x', undirected = true",
            b"a,b,value\na,b,1\nb,a,2\n",
            "the link from \"a\" to \"b\"",
        ),
        ("kind = 'graph-cut', file = 'x', weights = 'w.csv'", b"", "`weights` is not for this objective"),
    ] {
        assert_refused(objective(keys, content), &[told]);
    }
}
