//! What the logs of all frameworks have in common.

use std::hash::{BuildHasher, Hash};

use serde_json::{Map, Value};

use crate::error::{listed, quoted};
use crate::{Error, Location, Result};

/// How many characters make a token, where results count only characters.
pub const CHARACTERS_PER_TOKEN: f64 = 4.0;

/// One model's run on one task.
#[derive(Default)]
pub struct Log {
    /// What messages call the file.
    pub file: String,
    /// The file that describes the run, if that is another.
    pub summary: Option<String>,
    /// The name of the model.
    pub model: String,
    /// How the model was set up and prompted.
    pub settings: Map<String, Value>,
    /// The name of the task.
    pub task: String,
    /// The task's arguments, which may choose its questions or the way they are asked.
    pub arguments: Map<String, Value>,
    /// An id that a run shares with its retries.
    pub run: Option<String>,
    /// Whether the run stopped early.
    pub is_unfinished: bool,
    /// Every try at every question.
    pub attempts: Vec<Attempt>,
    /// The name of the rule that makes one score of a question's epochs, unless that is the mean.
    pub reducer: Option<String>,
    /// What that rule gave for each question, where the log says so.
    pub reduced: foldhash::HashMap<String, Vec<Score>>,
    /// Whether the token counts are estimated from characters.
    pub counts_characters: bool,
    /// Whether some prompts were read from the provider's cache.
    pub has_cached_tokens: bool,
}

/// One try at one question.
#[derive(Default)]
pub struct Attempt {
    /// The question's id.
    pub question: String,
    /// A hash of the question with its gold answer, if the log holds it.
    pub content: Option<u64>,
    /// A hash of the gold answer.
    pub target: u64,
    /// Tells repeated tries apart.
    pub epoch: u64,
    /// Its scores. There are none if the attempt failed.
    pub scores: Vec<Score>,
    /// The length of all that the model read.
    pub prompt_tokens: Option<f64>,
    /// The length of all that it wrote.
    pub reply_tokens: Option<f64>,
    /// The other models that worked on the answer, with the tokens that each read and wrote.
    pub helpers: Vec<(String, [f64; 2])>,
    /// The cost in USD, for the model and its helpers.
    pub cost: Option<f64>,
    /// Its line, in a format that has one for each attempt.
    pub location: Option<Location>,
}

/// What one scorer or metric made of an attempt.
pub struct Score {
    /// The name of the scorer or metric.
    pub metric: String,
    /// A number, a truth value or a word.
    pub value: Value,
    /// The answer that was graded, which may be empty. `None` if the log does not say.
    pub answer: Option<String>,
}

/// The text of a prompt or a reply: a string, or a list of messages or of their parts.
pub(super) fn message_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(parts) => parts.iter().map(message_text).collect(),
        Value::Object(part) => part.get("content").or(part.get("text")).map(message_text).unwrap_or_default(),
        _ => String::new(),
    }
}

pub(super) fn hashed(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}

/// The first of the `wanted` names that is `present`, or with none wanted the first that is present.
pub fn pick<'a>(what: &'static str, present: &[&'a str], wanted: &[String]) -> Result<Option<&'a str>> {
    if wanted.is_empty() || present.is_empty() {
        return Ok(present.first().copied());
    }
    let found = wanted.iter().find_map(|wanted| present.iter().copied().find(|name| name == wanted));
    let refusal = || format!("no {what} {}; there are {}", listed(wanted), listed(present));
    found.map(Some).ok_or_else(|| Error::new(refusal()).with_option(what))
}

/// The warning that `chosen` was taken by default, although several were `present`.
pub fn default_choice(what: &'static str, chosen: &str, present: &[&str], task: &str) -> Error {
    let cause = format!("{} has the {what}s {}; {} is used", quoted(task), listed(present), quoted(chosen));
    Error::new(cause).with_option(what)
}
