use super::*;

/// Runs of one question, each from the keys of its summary and of its sample.
fn runs(runs: &[(Value, Value)], options: Value) -> Read {
    let mut files = Vec::new();
    for (day, (summary, sample)) in runs.iter().enumerate() {
        let arguments = json!({"gen_args_0": {"arg_0": "pppp"}});
        let base = json!({"doc_id": 0, "arguments": arguments, "resps": [["rrrr"]], "filtered_resps": ["r"], "acc": 0});
        files.push((format!("run/samples_quiz_2026-01-0{day}.jsonl"), with(base, sample.clone())));
        files.push((
            format!("run/mine_2026-01-0{day}.json"),
            with(json!({"results": {}, "configs": {}}), summary.clone()),
        ));
    }
    read(&files.iter().map(|(name, content)| (&**name, content.to_string())).collect::<Vec<_>>(), options)
}

fn model(name: &str) -> Value {
    json!({"model_name": name})
}

#[test]
fn the_summary_of_the_same_date_names_the_model_and_its_settings() {
    let old = |arguments| (json!({"config": {"model_args": arguments}}), json!({}));
    let all =
        [(model("a"), json!({})), old("pretrained=b,dtype=int8,device=cpu"), old("pretrained=b,dtype=half")];
    let read = runs(&all, json!({}));
    assert_eq!(read.agents(), ["a", "b (dtype=int8)", "b (dtype=half)"]);
    assert!(!read.said.contains("passed over"), "{}", read.said);
}

#[test]
fn a_chat_prompt_counts_by_its_messages() {
    let messages =
        json!([{"role": "system", "content": "ssss"}, {"role": "user", "content": [{"text": "uuuuuuuu"}]}]);
    for prompt in
        [json!([messages.to_string()]), json!(messages.to_string()), messages, json!("p".repeat(12))]
    {
        for arguments in [json!({"gen_args_0": {"arg_0": prompt}}), json!([[prompt, {}]])] {
            assert_eq!(runs(&[(model("a"), json!({"arguments": arguments}))], json!({})).costs(0), [13.0]);
        }
    }
}

#[test]
fn the_replies_that_a_filter_uses_are_billed() {
    for (filter, cost) in [("score-first", 11.0), ("maj@2", 22.0), ("vote", 33.0)] {
        let sample = json!({"resps": [["rrrr", "rrrr", "rrrr"]], "filter": filter});
        assert_eq!(runs(&[(model("a"), sample)], json!({})).costs(0), [cost]);
    }
}

#[test]
fn the_answer_is_the_filtered_reply() {
    let run = |name, answer| (model(name), json!({"filtered_resps": [answer]}));
    assert_eq!(
        runs(&[run("a", json!("7")), run("b", json!("[invalid]")), run("c", json!(["7"]))], json!({}))
            .sides(),
        ["0", "-", "0"]
    );
}

#[test]
fn the_likeliest_choice_fits_the_metric() {
    let run = |name, likelihoods: Value| {
        let arguments = json!([["q", " x"], ["q", " yyyy"]]);
        (
            model(name),
            json!({"arguments": arguments, "resps": [], "filtered_resps": likelihoods, "acc_norm": 0}),
        )
    };
    let both =
        [run("a", json!([["-1.0", "False"], ["-3.0", "False"]])), run("b", json!([[-9, false], [-1, true]]))];
    assert_eq!(runs(&both, json!({"reply_tokens": 1})).sides(), ["0", "1"]);
    assert_eq!(runs(&both, json!({"reply_tokens": 1, "metric": ["acc_norm"]})).sides(), ["0", "0"]);
}
