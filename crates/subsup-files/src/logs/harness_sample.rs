//! One line of the samples of lm-evaluation-harness: its scores, its answer and its lengths.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::log::{Attempt, CHARACTERS_PER_TOKEN, Score, hashed, message_text};
use crate::Location;
use crate::json::plain_text;

/// Where a sample does not list its metrics, they are all keys but these and the hashes.
const NOT_METRICS: [&str; 7] = ["doc_id", "doc", "target", "arguments", "resps", "filtered_resps", "filter"];

#[derive(Deserialize)]
pub(super) struct Sample(Map<String, Value>);

impl Sample {
    fn get(&self, key: &str) -> &Value {
        self.0.get(key).unwrap_or_default()
    }

    pub(super) fn filter(&self) -> &str {
        self.get("filter").as_str().unwrap_or("none")
    }

    /// `None` if the line has no `doc_id`.
    pub(super) fn attempt(&self, location: Location) -> Option<Attempt> {
        let scores = self.0.iter().filter(|entry| self.is_metric(entry.0)).map(|(metric, value)| Score {
            metric: metric.clone(),
            value: value.clone(),
            answer: self.answer(metric),
        });
        let tokens = |text: &str| text.chars().count() as f64 / CHARACTERS_PER_TOKEN;
        let (replies, billed) = (self.replies(), self.repeats().0);
        let target = hashed(plain_text(self.get("target")));
        let doc = self.get("doc").as_object().filter(|doc| !doc.is_empty());
        Some(Attempt {
            question: plain_text(self.0.get("doc_id")?),
            content: doc.map(|_| hashed((self.get("doc").to_string(), target))),
            target,
            epoch: 1,
            scores: scores.collect(),
            prompt_tokens: self.prompt().map(|prompt| tokens(&prompt) * billed.max(1) as f64),
            reply_tokens: (billed > 0).then(|| replies[..billed].iter().copied().map(tokens).sum()),
            location: Some(location),
            ..Attempt::default()
        })
    }

    fn is_metric(&self, key: &str) -> bool {
        match self.get("metrics").as_array() {
            Some(metrics) => metrics.iter().any(|metric| metric == key),
            None => !NOT_METRICS.contains(&key) && !key.ends_with("_hash"),
        }
    }

    /// An argument of a request. Older versions write lists in place of objects.
    fn argument(&self, request: usize, position: usize) -> Option<&Value> {
        let all = self.get("arguments");
        let named = all[format!("gen_args_{request}")].get(format!("arg_{position}"));
        named
            .or(all[request].get(position))
            .or(all.get(position).filter(|own| request == 0 && own.is_string()))
    }

    /// With a chat template the prompt is a list of messages, which may itself be written as JSON in a string.
    fn prompt(&self) -> Option<String> {
        let prompt = self.argument(0, 0)?;
        let written = prompt.as_str().or(prompt[0].as_str());
        let messages = written.and_then(|text| serde_json::from_str::<Value>(text).ok());
        Some(message_text(
            messages.as_ref().filter(|messages| messages[0]["role"].is_string()).unwrap_or(prompt),
        ))
    }

    /// A task that compares likelihoods has pairs in place of replies.
    fn replies(&self) -> Vec<&str> {
        self.get("resps")[0].as_array().into_iter().flatten().filter_map(Value::as_str).collect()
    }

    /// How many replies the filter uses, going by its name, and how many there are.
    pub(super) fn repeats(&self) -> (usize, usize) {
        let (filter, all) = (self.filter(), self.replies().len());
        let used = match filter.rsplit_once('@').and_then(|parts| parts.1.parse().ok()) {
            Some(count) => count,
            None if filter == "none" || filter.contains("first") => 1,
            None => all,
        };
        (used.min(all), all)
    }

    /// What the filter made of the reply, or the choice that this metric takes for the likeliest.
    fn answer(&self, metric: &str) -> Option<String> {
        let filtered = self.get("filtered_resps").as_array()?;
        let likelihoods: Option<Vec<_>> = filtered.iter().map(likelihood).collect();
        match (likelihoods, &filtered[..]) {
            (Some(likelihoods), _) => self.likeliest(&likelihoods, metric),
            (None, [Value::Null]) => Some(String::new()),
            (None, [Value::Array(list)]) if list.len() == 1 => Some(plain_text(&list[0])),
            (None, [only]) => Some(plain_text(only)),
            (None, _) => Some(self.get("filtered_resps").to_string()),
        }
    }

    fn likeliest(&self, likelihoods: &[f64], metric: &str) -> Option<String> {
        // For mutual information, each choice is scored a second time without the question.
        let choices = likelihoods.len() / if self.0.contains_key("acc_mutual_info") { 2 } else { 1 };
        let text = |at: usize| {
            let continuation = self.argument(at, 1)?.as_str()?;
            Some(continuation.strip_prefix(' ').unwrap_or(continuation))
        };
        let merit = |at: usize| match metric {
            "acc_norm" => Some(likelihoods[at] / text(at)?.chars().count() as f64),
            "acc_bytes" => Some(likelihoods[at] / text(at)?.len() as f64),
            "acc_mutual_info" => Some(likelihoods[at] - likelihoods.get(choices + at)?),
            _ => Some(likelihoods[at]),
        };
        let merits: Vec<_> = (0..choices).map(merit).collect::<Option<_>>().filter(|_| choices > 1)?;
        // On a tie the first choice wins, as in the harness.
        (0..choices)
            .rev()
            .max_by(|&a, &b| merits[a].total_cmp(&merits[b]))
            .map(|best| format!("choice {best}"))
    }
}

/// The number in a pair of a log-likelihood and a truth value. Newer versions write both as text.
fn likelihood(pair: &Value) -> Option<f64> {
    let [number, is_greedy] = &pair.as_array()?[..] else { return None };
    let is_pair = is_greedy.is_boolean() || is_greedy == "True" || is_greedy == "False";
    // A likelihood of zero is written as `-Infinity`, which is read as null.
    let value = || if number.is_null() { Some(f64::NEG_INFINITY) } else { plain_text(number).parse().ok() };
    is_pair.then(value)?
}
