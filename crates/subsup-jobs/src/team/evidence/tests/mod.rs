//! What is read from synthetic results and prices.

mod harness;
mod inspect;
mod prices;
mod tables;

use std::fs;

use serde_json::{Value, json};

use super::*;

/// One USD per token read and ten per token written, so that bills are round numbers.
const PRICES: (&str, &str) = ("prices", "agent,input_price,output_price\na,1e6,1e7\nb,1e6,1e7\nc,2e6,2e7\n");

struct Read {
    evidence: Evidence,
    /// All notes and warnings.
    said: String,
}

/// Writes the files and reads them. One named `prices` is the prices, and those in `run/` are given as a folder.
fn try_read<T: AsRef<str>>(files: &[(&str, T)], billing: Billing, options: Value) -> Result<Read> {
    let (folder, warnings) = (tempfile::tempdir().unwrap(), Warnings::default());
    let (mut results, mut prices) = (Vec::new(), None);
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content.as_ref()).unwrap();
        match name.split('/').next().unwrap() {
            "prices" => prices = Some(path.into()),
            given => results.push(folder.path().join(given)),
        }
    }
    results.dedup();
    let (results, options) =
        (results.iter().map(Input::from).collect(), serde_json::from_value(options).unwrap());
    let evidence = Evidence::read(results, prices, billing, &options, &warnings)?;
    Ok(Read { said: [evidence.notes.clone(), warnings.take()].concat().join("\n"), evidence })
}

/// Reads the files with the usual prices.
fn read<T: AsRef<str>>(files: &[(&str, T)], options: Value) -> Read {
    let files: Vec<_> = files.iter().map(|file| (file.0, file.1.as_ref())).chain([PRICES]).collect();
    try_read(&files, Billing::Attempts, options).unwrap()
}

#[track_caller]
fn assert_refused(result: Result<Read>, part: &str) {
    let message = result.err().expect(part).to_string();
    assert!(message.contains(part), "{message}");
}

impl Read {
    fn agents(&self) -> Vec<&str> {
        self.evidence.ids.iter().collect()
    }

    /// For each agent, a 1 or a 0 for each question.
    fn correct(&self) -> Vec<String> {
        let marks =
            |record: &Record| record.correct.iter().map(|&right| if right { '1' } else { '0' }).collect();
        self.evidence.records.iter().map(marks).collect()
    }

    fn costs(&self, agent: usize) -> &[f64] {
        &self.evidence.records[agent].costs
    }

    /// For each agent and question, the first agent with the same answer, or `-` for an empty one.
    fn sides(&self) -> Vec<String> {
        let answers: Vec<_> = self.evidence.records.iter().map(|record| record.answers.as_ref()).collect();
        let side = |(question, code): (usize, &Option<u32>)| {
            let first = answers.iter().position(|other| other.is_some_and(|other| other[question] == *code));
            code.and(first).map_or("-".to_owned(), |first| first.to_string())
        };
        answers
            .iter()
            .map(|own| own.map_or("none".to_owned(), |own| own.iter().enumerate().map(side).collect()))
            .collect()
    }

    #[track_caller]
    fn assert_says(&self, part: &str) {
        assert!(self.said.contains(part), "{part:?} is not in: {}", self.said);
    }
}

/// `base`, with the keys of `changes` replaced.
fn with(mut base: Value, changes: Value) -> Value {
    base.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    base
}

fn one_token_each() -> Value {
    json!({"prompt_tokens": 1, "reply_tokens": 1})
}
