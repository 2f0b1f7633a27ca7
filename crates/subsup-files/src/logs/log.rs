//! What the logs of all frameworks have in common.

use serde_json::{Map, Value};

use crate::error::{listed, quoted};
use crate::{Error, Location, Result};

/// How many characters make a token, where results count only characters.
pub const CHARACTERS_PER_TOKEN: f64 = 4.0;

/// One model's run on one task.
pub struct Log {
    /// What messages call the file.
    pub file: String,
    /// The name of the model.
    pub agent: String,
    /// The name of the task.
    pub task: String,
    /// Every try at every question.
    pub attempts: Vec<Attempt>,
    /// Whether the token counts are estimated from characters.
    pub counts_characters: bool,
}

/// One try at one question.
pub struct Attempt {
    /// The question's id.
    pub question: Value,
    /// Tells repeated tries apart.
    pub epoch: u64,
    /// By scorer or metric. There are none if the attempt failed.
    pub scores: Map<String, Value>,
    /// The length of the prompt.
    pub prompt_tokens: Option<f64>,
    /// The length of the reply.
    pub reply_tokens: Option<f64>,
    /// Its line, in a format that has one for each attempt.
    pub location: Option<Location>,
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
