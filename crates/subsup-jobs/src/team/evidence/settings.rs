//! One model with different settings is several agents.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use subsup_files::logs::{Log, plain_text};

/// A setting with one of these words in its name concerns only how the run was carried out, or is a secret.
const INCIDENTAL: [&str; 24] = [
    "auth",
    "batch",
    "cache",
    "concurrent",
    "connections",
    "credentials",
    "device",
    "gpu",
    "headers",
    "key",
    "log",
    "logprobs",
    "parallel",
    "parallelize",
    "password",
    "port",
    "retries",
    "secret",
    "seed",
    "shuffle",
    "stream",
    "timeout",
    "trust",
    "url",
];

/// The agent of each log: its model, with the settings in which that model's runs on the same questions differ.
/// `sets` has the same number for logs of the same questions.
pub(super) fn agent_names(logs: &[Log], sets: &[usize]) -> Vec<String> {
    let settings: Vec<BTreeMap<&str, &Value>> = logs.iter().map(relevant_settings).collect();
    let (mut firsts, mut differing) = (BTreeMap::new(), BTreeMap::<_, BTreeSet<&str>>::new());
    for ((log, set), own) in logs.iter().zip(sets).zip(&settings) {
        let first: &BTreeMap<_, _> = firsts.entry((&log.model, set)).or_insert(own);
        let keys = own.keys().chain(first.keys()).filter(|&key| !is_same(own.get(key), first.get(key)));
        differing.entry(&log.model).or_default().extend(keys);
    }
    let mut long_values = Vec::new();
    let name = |(log, own): (&Log, &BTreeMap<&str, &Value>)| {
        let shown = differing[&log.model]
            .iter()
            .filter_map(|key| Some(format!("{key}={}", shown(own.get(key)?, &mut long_values))));
        match shown.collect::<Vec<_>>().join(" ") {
            shown if shown.is_empty() => log.model.clone(),
            shown => format!("{} ({shown})", log.model),
        }
    };
    logs.iter().zip(&settings).map(name).collect()
}

fn relevant_settings(log: &Log) -> BTreeMap<&str, &Value> {
    let is_incidental = |key: &str| {
        let key = key.to_lowercase();
        key.rsplit(['_', '.']).next() == Some("token")
            || key.split(['_', '.', '-']).any(|word| INCIDENTAL.contains(&word))
    };
    let all = log.arguments.iter().chain(&log.settings).map(|(key, value)| (key.as_str(), value));
    all.filter(|(key, value)| !value.is_null() && !is_incidental(key)).collect()
}

/// `0` and `0.0` are the same.
fn is_same(one: Option<&&Value>, other: Option<&&Value>) -> bool {
    let number = |value: Option<&&Value>| value?.as_f64();
    one == other || number(one).is_some_and(|one| Some(one) == number(other))
}

/// A value as it stands in a name. One that is long or hard to type, such as a prompt, gets a number.
fn shown(value: &Value, long_values: &mut Vec<String>) -> String {
    const LONGEST: usize = 40;
    let text = value.as_f64().map_or_else(|| plain_text(value), |number| number.to_string());
    if text.len() <= LONGEST && text.chars().all(|c| c.is_alphanumeric() || "+-./_".contains(c)) {
        return text;
    }
    let known = long_values.iter().position(|known| *known == text);
    long_values.extend(known.is_none().then_some(text));
    format!("#{}", known.map_or(long_values.len(), |at| at + 1))
}
