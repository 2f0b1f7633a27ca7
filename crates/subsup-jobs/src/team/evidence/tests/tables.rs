use super::*;

fn answers(rows: &str) -> Read {
    read(&[("r.csv", format!("agent,question,answer,correct\n{rows}"))], one_token_each())
}

#[test]
fn equal_answers_have_equal_codes_and_an_empty_one_has_none() {
    let read =
        answers("a,x,7,1\nb,x,7,1\nc,x,8,0\na,y,,0\nb,y,NA,0\nc,y,3,1\na,z,None,1\nb,z,1,0\nc,z,1,0\n");
    assert_eq!(read.sides(), ["0-0", "0-1", "221"]);
    assert_eq!(read.said, "");
}

#[test]
fn the_form_of_an_answer_matters_only_if_it_does_to_the_grader() {
    assert_eq!(answers("a,x,\"$1,000\",1\nb,x,1000.0,1\na,y,No.,0\nb,y,no,0\n").sides(), ["00", "00"]);
    assert_eq!(answers("a,x,ab,1\nb,x,AB,0\na,y,10,0\nb,y,100,0\n").sides(), ["00", "11"]);
}

#[test]
fn gold_answers_are_not_voted_on() {
    let gold = answers("a,x,7,1\nb,x,7,0\na,y,3,0\nb,y,3,1\n");
    assert_eq!(gold.sides(), ["none", "none"]);
    gold.assert_says("gold answers");
    let of_one: String = (0..9).map(|q| format!("a,{q},7,1\nb,{q},7,0\nc,{q},8,0\n")).collect();
    assert_eq!(answers(&of_one).sides(), ["000000000", "none", "222222222"]);
    let both = "agent,question,answer,prediction,correct\na,x,7,7,1\nb,x,7,8,0\n";
    assert_eq!(read(&[("r.csv", both)], one_token_each()).sides(), ["0", "1"]);
}

#[test]
fn answers_that_do_not_fit_the_grades_are_warned_of() {
    answers("a,x,7,1\nb,x,7,0\na,y,3,0\nb,y,4,1\n")
        .assert_says("on 1 of 2 questions, equal answers are graded");
    answers("a,x,it is 7,1\nb,x,7 it is,1\n").assert_says("no two right answers are equal");
    assert_eq!(answers("a,x,7,1\nb,x,,1\n").sides(), ["0", "none"]);
}

#[test]
fn the_answer_of_several_epochs_fits_their_verdict() {
    let rows = "agent,question,epoch,answer,correct,cost\n\
                a,x,1,7,1,1\na,x,2,7,1,2\na,x,3,8,0,3\na,x,4,9,0,4\na,x,5,9,0,5\nb,x,1,9,0,1\n";
    let read = read(&[("r.csv", rows)], json!({}));
    assert_eq!((read.correct(), read.sides()), (vec!["0".into(); 2], vec!["0".into(); 2]));
    assert_eq!(read.costs(0), [3.0]);
}

#[test]
fn each_question_has_its_own_cost() {
    let rows =
        ("r.csv", "agent,question,correct,input_tokens,output_tokens,cost\na,x,1,1,2,0.5\na,y,1,3,4,\n");
    assert_eq!(read(&[rows], json!({})).costs(0), [0.5, 43.0]);
    assert_eq!(read(&[rows], json!({"reply_tokens": 1})).costs(0), [11.0, 13.0]);
    assert_eq!(try_read(&[rows, PRICES], Billing::Tokens, json!({})).unwrap().costs(0), [21.0, 43.0]);
}

#[test]
fn costs_need_no_prices_except_in_a_debate() {
    let rows = ("r.csv", "agent,question,correct,cost\na,x,1,1\na,y,1,3\na,z,0,\nd,x,1,\n");
    let read = try_read(&[rows], Billing::Attempts, json!({})).unwrap();
    assert_eq!((read.costs(0), &read.evidence.unpriced[..]), (&[1.0, 3.0, 2.0][..], &["d".to_owned()][..]));
    read.assert_says("on 1 of 3 questions; means are billed");
    assert_refused(try_read(&[rows], Billing::Tokens, json!({})), "--protocol best");
    assert_refused(try_read(&[rows, PRICES], Billing::Tokens, json!({})), "--protocol best");
    let negative = ("r.csv", "agent,question,correct,cost\na,x,1,-1\n");
    assert_refused(try_read(&[negative], Billing::Attempts, json!({})), "line 2, column \"cost\"");
}

#[test]
fn a_total_shows_whether_reasoning_is_part_of_the_output() {
    let rows = "question,correct,input_tokens,output_tokens,reasoning_tokens,total_tokens\nx,1,1,5,2,6\ny,1,1,5,2,8\n";
    assert_eq!(read(&[("a.csv", rows)], json!({})).costs(0), [51.0, 71.0]);
}

#[test]
fn a_summary_is_no_question() {
    let options = with(one_token_each(), json!({"pass_mark": 0.5}));
    for grid in [
        "model,x,y,z,Avg. score\na,1,1,0,0.67\nb,0,0,1,0.33\n",
        "model,Schnitt,x,y,z\na,67%,1,1,0\nb,33%,0,0,1\n",
        "model,rank,x,y,z,score\na,1,1,1,0,2\nb,2,0,0,1,1\n",
        "model,x,y,z,acc\na,1,1,0,0.67\nb,0,0,1,0.33\n",
        "question,a,b\nx,1,0\nsum_of_digits,1,0\nz,0,1\nMean,0.67,0.33\n",
    ] {
        let read = read(&[("r.csv", grid)], options.clone());
        assert_eq!(read.correct(), ["110", "001"], "{grid}");
        read.assert_says("left out as summaries");
    }
    assert_eq!(
        read(&[("r.csv", "model,x,y,z\na,.5,.5,.5\nb,.2,.2,.2\n")], options).correct(),
        ["111", "000"]
    );
}

#[test]
fn remarks_are_no_question() {
    let read = read(&[("r.csv", "model,x,remarks,y\na,1,new,1\nb,I,,1\n")], one_token_each());
    assert_eq!(read.correct(), ["11", "01"]);
    read.assert_says("\"remarks\"");
}

#[test]
fn a_key_of_a_log_does_not_make_a_table_one() {
    for row in [r#"{"question": 1, "results": {"n": 1}"#, r#"{"doc_id": 1"#, r#"{"id": 1, "eval": "quiz""#] {
        let line = format!(r#"{row}, "correct": 1, "input_tokens": 1, "output_tokens": 2}}"#);
        assert_eq!(read(&[("a.jsonl", line)], json!({})).costs(0), [21.0]);
    }
}

#[test]
fn no_named_file_is_passed_over_in_silence() {
    let sound = ("a.csv", "question,correct,cost\nx,1,1\n");
    for other in ["{\n\"results\": {\"rows\": []}\n}", "{\"results\": {\"rows\": []}}"] {
        assert_refused(try_read(&[sound, ("o.json", other), PRICES], Billing::Attempts, json!({})), "o.json");
    }
    read(&[sound, ("b.csv", "question,correct\n")], json!({}))
        .assert_says("b.csv: this table holds no results");
    read(&[sound, ("s.json", r#"{"results": {}, "configs": {}}"#)], json!({}))
        .assert_says("s.json: passed over");
}
