//! The logs of Inspect AI and lm-evaluation-harness, and LiteLLM's prices.

use std::fs;

use proptest::prelude::*;
use serde_json::{Value, json};
use subsup_jobs::Details;
use subsup_jobs::team::{Assessment, Pool, TeamOptions};

use super::*;

const LITELLM: &str = r#"{
  "sample_spec": {"input_cost_per_token": "the price of a token"},
  "m": {"input_cost_per_token": 1e-6, "output_cost_per_token": 2e-6, "litellm_provider": "lab"},
  "gemini/g": {"input_cost_per_token": 0, "output_cost_per_token": 0},
  "painter": {"input_cost_per_pixel": 1}
}"#;
const SAMPLES: &str = "run/samples_a_task_2026-01-02T03-04-05.678.jsonl";
const SUMMARY: (&str, &[u8]) =
    ("run/results_2026-01-02T03-04-05.678.json", br#"{"results": {"x": NaN}, "model_name": "m"}"#);

/// The best team from a folder of logs, and all notes and warnings.
fn read(files: &[(&str, &[u8])], options: Value) -> Result<(Assessment, String)> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("run")).unwrap();
    for (name, content) in [("prices", LITELLM.as_bytes())].iter().chain(files) {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let (options, warnings): (TeamOptions, _) =
        (serde_json::from_value(options).unwrap(), Warnings::default());
    let [run, prices] = ["run", "prices"].map(|name| folder.path().join(name).into());
    let pool = Pool::load(vec![run], Some(prices), &options, &warnings)?;
    let team = pool.choose(pool.roster(), subsup::Goal::Budget(1e300), &Default::default());
    let Details::Debate(about) = team.map_err(subsup_files::Error::new)?.details else { panic!("no debate") };
    Ok((*about, [pool.notes(), &warnings.take()].concat().join("\n")))
}

fn sample(id: u32, epoch: u32, value: Value) -> Value {
    let usage = json!({"input_tokens": 60, "input_tokens_cache_read": 40, "output_tokens": 50});
    let scores = json!({"match": {"value": value}, "judge": {"value": {"grade": 7}}});
    json!({"id": id, "epoch": epoch, "scores": scores, "model_usage": {"grader": {"output_tokens": 999}, "lab/m": usage}})
}

fn log(model: &str, task: &str, samples: &[Value]) -> Vec<u8> {
    json!({"version": 2, "status": "success", "eval": {"model": model, "task": task}, "samples": samples})
        .to_string()
        .into()
}

fn samples() -> Vec<Value> {
    let values =
        [json!("C"), json!("I"), json!("P"), json!("N"), json!(true), json!(1.0), json!("yes"), json!(0)];
    let failed = json!({"id": 99, "epoch": 1, "scores": {}, "error": {"message": "timed out"}});
    (0..).zip(values).map(|(id, value)| sample(id, 1, value)).chain([failed]).collect()
}

fn harness() -> String {
    let line = |id: u32, filter: &str, right: u8| {
        let (arguments, resps) =
            (json!({"gen_args_0": {"arg_0": "é".repeat(400)}}), json!([["r".repeat(200)]]));
        let metrics = ["acc", "acc_norm"];
        json!({"doc_id": id, "doc": {}, "arguments": arguments, "resps": resps, "filter": filter, "metrics": metrics, "acc": right, "acc_norm": 1.0})
    };
    [line(0, "strict", 0), line(1, "strict", 0), line(0, "loose", 1), line(1, "loose", 0)]
        .map(|line| format!("{line}\n"))
        .concat()
}

#[test]
fn inspect_scores_tokens_and_errors() {
    let files = [("run/a.json", &*log("lab/m", "t", &samples()))];
    let (team, said) = read(&files, json!({})).unwrap();
    assert_eq!((team.questions, team.missed, team.omissions.incomplete_questions), (8, 4, 1));
    assert_eq!(team.best_single.unwrap().bill, 0.2);
    for part in
        ["\"judge.grade\"; \"match\" is used", "\"lab/m\" has the price of \"m\"", "1 of 9", "above a half"]
    {
        assert!(said.contains(part), "{said}");
    }
    assert_eq!(read(&files, json!({"pass_mark": 0.5})).unwrap().0.missed, 3);
    assert_eq!(read(&files, json!({"metric": ["judge.grade"], "pass_mark": 7})).unwrap().0.missed, 0);
    assert_refused(read(&files, json!({"metric": ["judge.grade"]})), &["a.json", "score 7", "--pass-mark"]);
    assert_refused(read(&files, json!({"metric": ["f1"]})), &["a.json", "no metric \"f1\""]);
    assert_refused(read(&[("run/a.json", &log("lab/m", "t", &[]))], json!({})), &["no samples"]);
}

#[test]
fn an_archive_reads_as_its_json_does() {
    let parts: Vec<_> = samples()
        .iter()
        .rev()
        .map(|one| (format!("samples/{}_epoch_1.json", one["id"]), one.to_string()))
        .collect();
    let header = log("lab/m", "t", &[]);
    let members: Vec<_> = parts
        .iter()
        .map(|(name, text)| (&**name, text.as_bytes()))
        .chain([("header.json", &*header)])
        .collect();
    let options = json!({"holdout": 0.5});
    let expected = read(&[("run/a.json", &log("lab/m", "t", &samples()))], options.clone()).unwrap().0;
    for method in [CompressionMethod::Deflated, CompressionMethod::Zstd] {
        let found = read(&[("run/a.eval", &zipped(&members, method))], options.clone()).unwrap().0;
        assert_eq!(json!(found), json!(expected));
    }
}

#[test]
fn epochs_vote_and_tasks_keep_their_questions_apart() {
    let votes = [(1, 1, "C"), (1, 2, "I"), (1, 3, "C"), (2, 1, "C"), (2, 2, "I"), (2, 3, "I")];
    let votes = log("lab/m", "t", &votes.map(|(id, epoch, value)| sample(id, epoch, value.into())));
    let other = log("lab/m", "u", &[sample(1, 1, "I".into())]);
    let (team, _) = read(&[("run/a.json", &votes), ("run/b.json", &other)], json!({})).unwrap();
    assert_eq!((team.questions, team.missed), (3, 2));
}

#[test]
fn a_price_at_another_host_is_not_taken() {
    let logs = ["lab/m", "other/m", "google/g", "painter"]
        .map(|model| (format!("run/{}.json", &model[..3]), log(model, "t", &samples())));
    let files: Vec<_> = logs.iter().map(|(name, log)| (&**name, &**log)).collect();
    assert_eq!(
        read(&files, json!({"reply_tokens": 1})).unwrap().0.omissions.unpriced,
        ["other/m", "painter"]
    );
}

#[test]
fn the_harness_has_filters_metrics_and_its_model_in_another_file() {
    let lines = harness();
    let files = [(SAMPLES, lines.as_bytes()), SUMMARY];
    let (team, said) = read(&files, json!({})).unwrap();
    assert_eq!((&*team.lead, team.questions, team.missed, team.best_single.unwrap().bill), ("m", 2, 2, 0.2));
    assert!(said.contains("\"a_task\" has the filters \"strict\", \"loose\"; \"strict\" is used"), "{said}");
    assert_eq!(read(&files, json!({"filter": ["loose"]})).unwrap().0.missed, 1);
    assert_eq!(read(&files, json!({"metric": ["f1", "acc_norm"]})).unwrap().0.missed, 0);
    assert_refused(read(&files[..1], json!({})), &["those of \"run\""]);
    let alike = lines.replace("loose", "strict");
    assert_refused(read(&[(SAMPLES, alike.as_bytes()), SUMMARY], json!({})), &["line 3", "repeated"]);
}

proptest! {
    #![proptest_config(Config { cases: 100, ..seeded() })]

    #[test]
    fn damaged_logs_and_prices_are_read_or_refused(edits in edits()) {
        let sound = log("lab/m", "t", &samples()[..2]);
        let archive = zipped(&[("header.json", &sound), ("samples/1_epoch_1.json", samples()[0].to_string().as_bytes())], CompressionMethod::Stored);
        for (name, content) in [("run/a.json", sound.clone()), ("run/a.eval", archive), (SAMPLES, harness().into()), ("prices", LITELLM.into())] {
            match read(&[SUMMARY, ("run/a.json", &sound), (name, &damaged(content, &edits))], json!({})) {
                Ok((team, _)) => prop_assert!((0.0..=1.0).contains(&team.accuracy)),
                Err(error) => prop_assert!(error.file().is_some() || error.option().is_some(), "{}", error),
            }
        }
    }
}
