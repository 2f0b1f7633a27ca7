//! One sample of an Inspect AI log: its scores, its answer, and what it spent.

use std::collections::BTreeMap;

use foldhash::HashSet;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Map, Value};

use super::log::{Attempt, Score, hashed, message_text};
use super::usage::Usage;
use crate::error::quoted;
use crate::json::plain_text;

#[derive(Deserialize)]
pub(super) struct Sample {
    pub(super) id: Value,
    #[serde(default)]
    pub(super) epoch: u64,
    #[serde(default)]
    input: Value,
    choices: Option<Vec<String>>,
    #[serde(default)]
    target: Value,
    scores: Option<Map<String, Value>>,
    /// The only score, in version 1 of the format.
    score: Option<Value>,
    #[serde(default)]
    output: Value,
    events: Option<Vec<Event>>,
    model_usage: Option<BTreeMap<String, Counts>>,
    invalidation: Option<IgnoredAny>,
}

/// Other kinds of event use these keys for values of other types.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Event {
    event: Value,
    #[serde(rename = "type")]
    kind: Value,
    id: Value,
    parent_id: Value,
    span_id: Value,
    model: Value,
    role: Value,
    output: Call,
}

/// The counts in the output of an event, if it has any.
#[derive(Default, Deserialize)]
#[serde(from = "Value")]
struct Call(Option<Counts>);

impl From<Value> for Call {
    fn from(output: Value) -> Self {
        Self(Counts::of(&output))
    }
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default)]
struct Counts {
    input_tokens: u64,
    input_tokens_cache_read: Option<u64>,
    input_tokens_cache_write: Option<u64>,
    output_tokens: u64,
    reasoning_tokens: Option<u64>,
    total_tokens: Option<u64>,
    total_cost: Option<f64>,
}

/// The tokens that one model read and wrote, and their cost if the log has it.
#[derive(Clone, Copy)]
struct Spent {
    tokens: [f64; 2],
    cost: Option<f64>,
}

impl Counts {
    fn of(output: &Value) -> Option<Self> {
        Self::deserialize(output.get("usage")?).ok()
    }

    fn spent(self) -> Spent {
        let count = |count: Option<u64>| count.unwrap_or(0) as f64;
        let usage = Usage {
            input: self.input_tokens as f64,
            output: self.output_tokens as f64,
            cached: count(self.input_tokens_cache_read) + count(self.input_tokens_cache_write),
            reasoning: count(self.reasoning_tokens),
            total: count(self.total_tokens),
        };
        Spent { tokens: usage.billed(false), cost: self.total_cost.filter(|cost| *cost >= 0.0) }
    }
}

impl Spent {
    const NOTHING: Self = Self { tokens: [0.0; 2], cost: Some(0.0) };

    /// Adds `other` if `sign` is 1, and takes it away if that is -1.
    fn add(&mut self, sign: f64, other: Self) {
        self.tokens = [0, 1].map(|at| (self.tokens[at] + sign * other.tokens[at]).max(0.0));
        self.cost = self.cost.zip(other.cost).map(|(own, other)| (own + sign * other).max(0.0));
    }

    fn size(self) -> f64 {
        self.tokens[0] + self.tokens[1]
    }
}

/// A score, or each of its parts as `scorer.part`.
pub(super) fn parts_of(scorer: &str, value: &Value, answer: Option<&str>) -> Vec<Score> {
    let score =
        |metric, value: &Value| Score { metric, value: value.clone(), answer: answer.map(str::to_owned) };
    match value {
        Value::Object(parts) => {
            parts.iter().map(|(part, value)| score(format!("{scorer}.{part}"), value)).collect()
        }
        Value::Null => Vec::new(),
        value => vec![score(scorer.to_owned(), value)],
    }
}

impl Sample {
    fn scores(&self) -> impl Iterator<Item = (&str, &Value)> {
        let named = self.scores.iter().flatten().map(|(scorer, score)| (scorer.as_str(), score));
        named.chain(self.score.iter().map(|score| ("score", score))).filter(|_| self.invalidation.is_none())
    }

    pub(super) fn scorers_with_answer(&self) -> impl Iterator<Item = &str> {
        self.scores().filter(|score| score.1["answer"].is_string()).map(|score| score.0)
    }

    pub(super) fn has_cached_tokens(&self) -> bool {
        self.model_usage.iter().flatten().any(|usage| usage.1.input_tokens_cache_read > Some(0))
    }

    /// A scorer among `answering` says which answer it graded; for the others that is the whole reply.
    pub(super) fn attempt(&self, model: &str, answering: &HashSet<&str>, warn: &dyn Fn(String)) -> Attempt {
        let reply = [&self.output["completion"], &self.output["choices"][0]["message"]];
        let reply =
            reply.into_iter().filter(|text| !text.is_null()).map(message_text).max_by_key(String::len);
        let scores = self.scores().flat_map(|(scorer, score)| {
            let answer = match answering.contains(scorer) {
                true => Some(self.with_choice_texts(score["answer"].as_str().unwrap_or_default())),
                false => reply.clone(),
            };
            parts_of(scorer, &score["value"], answer.as_deref())
        });
        let mut spending = self.spending(model, warn);
        let cost =
            spending.values().map(|spent| spent.cost).sum::<Option<f64>>().filter(|_| !spending.is_empty());
        let own = spending.remove(model).or((!spending.is_empty()).then_some(Spent::NOTHING));
        let (input, target) =
            (message_text(&self.input), hashed(self.with_choice_texts(&message_text(&self.target))));
        let mut choices: Vec<_> = self.choices.iter().flatten().collect();
        choices.sort();
        Attempt {
            question: plain_text(&self.id),
            content: (!input.is_empty()).then(|| hashed((input, choices, target))),
            target,
            epoch: self.epoch,
            scores: scores.collect(),
            prompt_tokens: own.map(|own| own.tokens[0]),
            reply_tokens: own.map(|own| own.tokens[1]),
            helpers: spending.into_iter().map(|(name, spent)| (name.to_owned(), spent.tokens)).collect(),
            cost,
            location: None,
        }
    }

    /// The choices in place of their letters, since each run may have shuffled them in its own way.
    fn with_choice_texts(&self, answer: &str) -> String {
        let choice = |letter: &str| match letter.trim().as_bytes() {
            [letter @ b'A'..=b'Z'] => {
                self.choices.as_ref()?.get(usize::from(letter - b'A')).map(String::as_str)
            }
            _ => None,
        };
        let Some(mut chosen) = answer.split(',').map(choice).collect::<Option<Vec<_>>>() else {
            return answer.to_owned();
        };
        chosen.sort_unstable();
        chosen.join("\n")
    }

    /// What each model spent on the answer, over all its calls and without the grading.
    fn spending<'a>(&'a self, model: &'a str, warn: &dyn Fn(String)) -> BTreeMap<&'a str, Spent> {
        let totals = self.model_usage.iter().flatten().map(|(name, counts)| (name.as_str(), counts.spent()));
        let mut totals: BTreeMap<_, _> = totals.collect();
        let (mut calls, mut has_calls) = (BTreeMap::new(), false);
        for (name, spent, is_grading) in self.calls() {
            has_calls = true;
            match is_grading {
                true => totals.get_mut(name).into_iter().for_each(|total| total.add(-1.0, spent)),
                false => calls.entry(name).or_insert(Spent::NOTHING).add(1.0, spent),
            }
        }
        if !has_calls {
            for other in totals.keys().filter(|&&name| name != model) {
                warn(format!(
                    "no events show what {} did, so it is taken for a grader and not billed",
                    quoted(other)
                ));
            }
            let grades_itself =
                totals.len() == 1 && self.scores().any(|score| score.0.starts_with("model_graded"));
            let (total, last) = (totals.get(model).copied(), Counts::of(&self.output).map(Counts::spent));
            if grades_itself && last.is_some() {
                warn(
                    "no events tell the model's answering from its grading, so only its last reply is billed"
                        .into(),
                );
            }
            let own = if grades_itself { last.or(total) } else { total.or(last) };
            return own.filter(|own| own.size() > 0.0).map(|own| (model, own)).into_iter().collect();
        }
        // The totals miss the calls that Inspect's cache answered, and the events may miss others.
        for (name, total) in totals {
            let called = calls.entry(name).or_insert(total);
            if total.size() > called.size() || (total.size() == called.size() && called.cost.is_none()) {
                *called = total;
            }
        }
        calls.retain(|_, spent| spent.size() > 0.0);
        calls
    }

    /// Each call of a model, and whether it was made to grade.
    fn calls(&self) -> impl Iterator<Item = (&str, Spent, bool)> {
        let (mut grading_spans, mut has_answered) = (HashSet::default(), false);
        self.events.iter().flatten().filter_map(move |event| {
            let is_within = |span: &Value| span.as_str().is_some_and(|span| grading_spans.contains(span));
            // Scoring comes last, in a span `scorers` or in old logs a step. A solver may also score on its way.
            has_answered |= event.kind == "scorers" || (event.event == "step" && event.kind == "scorer");
            let is_grading = has_answered || is_within(&event.span_id) || event.role == "grader";
            if event.event == "span_begin" && (event.kind == "scorer" || is_within(&event.parent_id)) {
                grading_spans.extend(event.id.as_str());
            }
            let counts = event.output.0.filter(|_| event.event == "model")?;
            Some((event.model.as_str()?, counts.spent(), is_grading))
        })
    }
}
