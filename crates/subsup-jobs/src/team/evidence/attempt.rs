//! One try at a question, and how several become one.

use crate::team::TeamOptions;

/// One try at a question. It has no score if it failed.
#[derive(Clone, Copy, Default)]
pub(super) struct Attempt {
    pub(super) question: u32,
    pub(super) score: Option<f64>,
    pub(super) answer: Answer,
    /// In tokens, as is `reply`.
    pub(super) prompt: Option<f64>,
    pub(super) reply: Option<f64>,
    /// In USD.
    pub(super) cost: Option<f64>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Answer {
    /// The results do not say.
    #[default]
    Unknown,
    /// The agent gave none that could be read.
    Empty,
    /// Equal codes are equal texts.
    Given(u32),
}

impl Attempt {
    pub(super) fn is_right(&self, options: &TeamOptions) -> bool {
        self.score.is_some_and(|score| options.pass_mark.map_or(score > 0.5, |mark| score >= mark))
    }

    /// The typical one of several tries: it has this `score`, their mean lengths and cost, and the most
    /// frequent answer among the tries with the same verdict as that score.
    pub(super) fn typical(tries: &[Self], score: Option<f64>, options: &TeamOptions) -> Self {
        let scored = || tries.iter().filter(|one| one.score.is_some());
        let mut typical = Self {
            question: tries.first().map_or(0, |first| first.question),
            score,
            answer: Answer::Unknown,
            prompt: mean(scored().map(|one| one.prompt)),
            reply: mean(scored().map(|one| one.reply)),
            cost: mean(scored().map(|one| one.cost)),
        };
        let known = || scored().filter(|one| one.answer != Answer::Unknown);
        let alike = known().filter(|one| one.is_right(options) == typical.is_right(options));
        let commonest = most_frequent(alike.map(|one| one.answer));
        typical.answer = commonest.or(known().next().map(|_| Answer::Empty)).unwrap_or_default();
        typical
    }
}

/// The mean of the numbers that are there.
pub(super) fn mean(numbers: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let (sum, count) =
        numbers.flatten().fold((0.0, 0usize), |(sum, count), number| (sum + number, count + 1));
    (count > 0).then(|| sum / count as f64)
}

/// Of several that are equally frequent, the one that comes first.
pub(super) fn most_frequent<T: Copy + Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut placed: Vec<_> = values.zip(0usize..).collect();
    placed.sort_unstable();
    let runs = placed.chunk_by(|a, b| a.0 == b.0);
    runs.max_by_key(|run| (run.len(), std::cmp::Reverse(run[0].1))).map(|run| run[0].0)
}

/// A score in words, as Inspect AI's `value_to_float` reads it.
pub(super) fn parse_grade(text: &str) -> Option<f64> {
    match text {
        "C" => Some(1.0),
        "P" => Some(0.5),
        "I" | "N" => Some(0.0),
        _ => match text.to_ascii_lowercase().as_str() {
            "yes" | "true" => Some(1.0),
            "no" | "false" => Some(0.0),
            other => other.parse().ok().filter(|score: &f64| score.is_finite()),
        },
    }
}
