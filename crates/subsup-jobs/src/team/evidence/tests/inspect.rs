use super::*;

fn usage(input: u32, output: u32) -> Value {
    json!({"input_tokens": input, "output_tokens": output, "total_tokens": input + output})
}

/// `grade` is `C` or `I`, and serves as the answer too.
fn sample(id: u32, input: &str, grade: &str) -> Value {
    let scores = json!({"match": {"value": grade, "answer": grade}});
    json!({"id": id, "epoch": 1, "input": input, "scores": scores, "model_usage": {"a": usage(1, 1), "b": usage(1, 1)}})
}

fn log(spec: Value, rest: Value, samples: &[Value]) -> String {
    with(json!({"status": "success", "eval": with(json!({"model": "a", "task": "t"}), spec), "samples": samples}), rest).to_string()
}

fn one_sample(changes: Value) -> Read {
    read(&[("a.json", log(json!({}), json!({}), &[with(sample(1, "q", "C"), changes)]))], json!({}))
}

/// Two logs, each from its specification and its samples.
fn two_runs(runs: [(Value, &[Value]); 2]) -> Read {
    let [one, other] = runs.map(|(spec, samples)| log(spec, json!({}), samples));
    read(&[("1.json", one), ("2.json", other)], json!({}))
}

fn call(model: &str, span: &str, input: u32, output: u32) -> Value {
    json!({"event": "model", "model": model, "span_id": span, "output": {"usage": usage(input, output)}})
}

#[test]
fn every_token_is_billed_once_however_it_was_counted() {
    // 100 are read, of which 60 from the cache, and 30 are written, of which 20 are reasoning.
    for (input, output, total) in
        [(40, 30, 130), (100, 30, 130), (100, 10, 130), (40, 10, 130), (40, 30, 70), (40, 10, 0)]
    {
        let parts = json!({"input_tokens_cache_read": 60, "reasoning_tokens": 20, "total_tokens": total});
        let read = one_sample(json!({"model_usage": {"a": with(usage(input, output), parts)}}));
        assert_eq!(read.costs(0), [400.0], "{input} {output} {total}");
        read.assert_says("full input price");
    }
}

#[test]
fn every_call_is_billed_but_the_grader_s() {
    let span = |id: &str, kind: &str, parent: &str| json!({"event": "span_begin", "id": id, "type": kind, "parent_id": parent});
    let (first, grading, last) = (call("a", "s", 1, 1), call("a", "g", 50, 50), call("a", "s", 2, 2));
    for events in [
        json!([first, last, span("g", "scorers", ""), grading]),
        json!([first, last, {"event": "step", "type": "scorer"}, grading]),
        json!([first, span("h", "scorer", "s"), span("g", "agent", "h"), grading, last]),
        json!([first, with(grading.clone(), json!({"role": "grader"})), {"event": "tool", "output": "text"}]),
    ] {
        let changes =
            json!({"events": events, "model_usage": {"a": usage(53, 53)}, "output": {"usage": usage(2, 2)}});
        assert_eq!(one_sample(changes).costs(0), [33.0], "{events}");
    }
    assert_eq!(one_sample(json!({"events": [first, last], "model_usage": {}})).costs(0), [33.0]);
}

#[test]
fn a_helper_is_billed_at_its_own_price() {
    let helped = |helper| {
        one_sample(json!({"events": [call("a", "s", 1, 1), call(helper, "s", 1, 1)], "model_usage": {}}))
    };
    assert_eq!(helped("c").costs(0), [33.0]);
    helped("d").assert_says("\"d\", which is missing from the bill");
    assert_eq!(
        one_sample(json!({"model_usage": {"a": with(usage(1, 1), json!({"total_cost": 0.5}))}})).costs(0),
        [0.5]
    );
}

#[test]
fn the_answer_is_the_scorer_s_or_else_the_reply() {
    let wrong = |changes| with(sample(1, "q", "I"), changes);
    let replied = |text| {
        [wrong(
            json!({"scores": {"own": {"value": 0}}, "output": {"choices": [{"message": {"content": [{"text": text}]}}]}}),
        )]
    };
    let chose = |letter, choices| {
        [wrong(json!({"scores": {"choice": {"value": "I", "answer": letter}}, "choices": choices}))]
    };
    let sides =
        |one: &[Value], other: &[Value]| two_runs([(json!({}), one), (json!({"model": "b"}), other)]).sides();
    assert_eq!(sides(&replied("7"), &replied("7")), ["0", "0"]);
    assert_eq!(sides(&replied("7"), &replied("8")), ["0", "1"]);
    assert_eq!(sides(&chose("A", ["u", "v"]), &chose("B", ["v", "u"])), ["0", "0"]);
    let unread = [
        wrong(json!({"scores": {"match": {"value": "I"}}, "output": {"completion": "hm"}})),
        sample(2, "r", "C"),
    ];
    assert_eq!(sides(&unread, &unread), ["-0", "-0"]);
}

#[test]
fn questions_are_told_apart_by_what_they_ask() {
    let (subject, b) = (|name| json!({"task_args": {"subject": name}}), json!({"model": "b"}));
    let (right, wrong) = ([sample(1, "q", "C")], [sample(1, "r", "I")]);
    assert_eq!(two_runs([(subject("art"), &right), (subject("law"), &wrong)]).correct(), ["10"]);
    assert_eq!(two_runs([(json!({}), &right), (json!({}), &wrong)]).correct(), ["10"]);
    let (ordered, shuffled) =
        ([sample(1, "q", "C"), sample(2, "r", "I")], [sample(1, "r", "I"), sample(2, "q", "C")]);
    assert_eq!(two_runs([(json!({}), &ordered), (b.clone(), &shuffled)]).correct(), ["10", "10"]);
    let reworded = two_runs([(json!({}), &right), (b, &wrong)]);
    assert_eq!(reworded.correct(), ["1", "0"]);
    reworded.assert_says("matched by their ids");
}

#[test]
fn settings_make_agents_only_where_they_differ_on_the_same_questions() {
    let samples = [sample(1, "q", "C")];
    let agents = |one, other| two_runs([(one, &samples), (other, &samples)]).agents().join("; ");
    let config = |config| json!({"model_generate_config": config});
    assert_eq!(agents(json!({}), config(json!({"max_tokens": 9}))), "a; a (max_tokens=9)");
    assert_eq!(
        agents(json!({"task_args": {"cot": true}}), json!({"task_args": {"cot": false}})),
        "a (cot=true); a (cot=false)"
    );
    assert_eq!(agents(config(json!({"system_message": "Be brief"})), json!({})), "a (system_message=#1); a");
    assert_eq!(
        agents(
            json!({"model_args": {"api_key": "k", "hf_token": "t"}}),
            config(json!({"seed": 1, "max_connections": 9}))
        ),
        "a"
    );
    assert_eq!(agents(json!({"task": "u"}), config(json!({"temperature": 1}))), "a");
}

#[test]
fn epochs_follow_the_log_s_reducer() {
    let epochs: Vec<_> = ["I", "C", "I"]
        .iter()
        .zip(1..)
        .map(|(grade, epoch)| with(sample(1, "q", grade), json!({"epoch": epoch})))
        .collect();
    let reduced = |name: &str, rest| {
        let files = [
            ("a.json", &*log(json!({"config": {"epochs": 3, "epochs_reducer": [name]}}), rest, &epochs)),
            PRICES,
        ];
        try_read(&files, Billing::Attempts, json!({}))
    };
    for (name, right, cost) in [
        ("mean", "0", 11.0),
        ("max", "1", 33.0),
        ("mode", "0", 11.0),
        ("median", "0", 11.0),
        ("at_least_1", "1", 33.0),
        ("at_least_2", "0", 33.0),
        ("pass_at_2", "1", 22.0),
        ("pass_k_2", "0", 11.0),
    ] {
        let read = reduced(name, json!({})).unwrap();
        assert_eq!((&*read.correct()[0], read.costs(0)[0]), (right, cost), "{name}");
    }
    let stated = json!({"reductions": [{"scorer": "match", "reducer": "own", "samples": [{"sample_id": 1, "value": 1}]}]});
    assert_eq!(reduced("own", stated).unwrap().correct(), ["1"]);
    assert_refused(reduced("own", json!({})), "the reducer \"own\" is not known");
}

#[test]
fn a_folder_names_what_it_passes_over() {
    let run =
        |status, grade| log(json!({"task_id": "x"}), json!({"status": status}), &[sample(1, "q", grade)]);
    let (failed, retry) = (run("error", "I"), run("success", "C"));
    let files = [
        ("run/1.json", &*failed),
        ("run/2.json", &retry),
        ("run/b.csv", "id,correct\n1,1"),
        ("run/c.jsonl", "{\"id\": 1}"),
    ];
    let read = read(&files, json!({}));
    assert_eq!(read.correct(), ["1"]);
    read.assert_says("1.json: passed over, since a retry");
    read.assert_says("\"b.csv\", \"c.jsonl\"; name tables one by one");
}
