//! The JSON result, the schemas, and what format 1 promises.

use serde_json::Value;
use subsup_files::json::to_json;
use subsup_jobs::problem::{LoadOptions, NamedProblem};
use subsup_jobs::result::Answer;

use super::*;

fn stored_answer() -> Answer {
    Answer::read(fixture("format-1/result.json"), &Warnings::default()).unwrap()
}

#[test]
fn the_stored_problem_of_format_1_gives_its_stored_result() {
    let named =
        NamedProblem::load(fixture("format-1/problem.toml"), &LoadOptions::default(), &Warnings::default())
            .unwrap();
    let stored = stored_answer();
    assert_eq!(named.inputs.len(), 5);
    let best = Answer::new(&named, &named.problem.solve(named.goal.unwrap(), &Default::default()).unwrap());
    assert_eq!(
        (best.value, best.cost, best.optimal, &best.cost_parts),
        (60.0, 15.75, true, &stored.cost_parts)
    );

    let scored = named.problem.evaluate(&named.indices(&stored.selected).unwrap()).unwrap();
    let again = Answer::evaluated(&named, &scored, named.goal).unwrap();
    assert_eq!((again.steps, again.total_value, again.feasible), (stored.steps, stored.total_value, true));
}

#[test]
fn no_field_of_format_1_is_lost() {
    let fields: Value = serde_json::from_slice(&stored("format-1/result.json")).unwrap();
    let answer = stored_answer();
    assert!(answer.extra.is_empty(), "no longer known: {:?}", answer.extra);
    let written: Value = serde_json::from_str(&answer.to_json()).unwrap();
    fields.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&written[key], value, "{key}"));
}

#[test]
fn a_result_is_read_back_exactly() {
    let mut answer = stored_answer();
    (answer.value, answer.selected[0]) = (0.1 + 0.2, "\u{9b}\n\u{202e}\"".into());
    answer.extra.insert("lead".into(), "a".into());
    assert_eq!(Answer::from_json(&answer.to_json()).unwrap(), answer);
}

#[test]
fn what_is_no_result_is_refused() {
    assert_refused(Answer::from_json(r#"{"format": 2}"#), &["reads format 1, not 2"]);
    assert_refused(Answer::from_json(r#"{"format": 1, "points": []}"#), &["`selected` is missing"]);
    assert_refused(Answer::from_json("{\n\"format\": 1,\n"), &["line 3", "not a JSON result"]);
    assert_refused(
        Answer::from_json(r#"{"format": 1, "selected": [7], "value": 1, "cost": 1}"#),
        &["in `selected`", "string"],
    );
}

/// `UPDATE_SCHEMAS=1` writes them anew.
#[test]
fn the_schemas_are_current() {
    for (name, schema) in
        [("problem", subsup_jobs::problem::schema()), ("result", subsup_jobs::result::schema())]
    {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../schemas/{name}.schema.json"));
        if std::env::var_os("UPDATE_SCHEMAS").is_some() {
            std::fs::write(&path, to_json(&schema)).unwrap();
        }
        let kept: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        assert!(kept == schema, "the schema of a {name} is stale; run this test with UPDATE_SCHEMAS=1");
    }
}
