//! Which logs hold the same questions. A task's name and its ids do not settle that: its arguments may choose a
//! subject, and a shuffled dataset is numbered anew in each run.

use foldhash::{HashMap, HashSet};
use serde_json::{Map, Value};
use subsup_files::logs::{Attempt, Log};
use subsup_files::{Error, Warnings, quoted};

#[derive(Default)]
pub(super) struct QuestionSets(Vec<Set>);

#[derive(Default)]
struct Set {
    task: String,
    /// The task's name, with a number if an earlier set has that name.
    label: String,
    arguments: Map<String, Value>,
    models: HashSet<String>,
    /// The content and the gold answer under each id.
    questions: HashMap<String, (Option<u64>, u64)>,
    ids: HashMap<u64, String>,
}

impl QuestionSets {
    /// The set that this log belongs to. Its attempts get the ids that their questions have there.
    pub(super) fn join(&mut self, log: &mut Log, warnings: &Warnings) -> usize {
        forget_shared_content(&mut log.attempts);
        let namesakes: Vec<_> = (0..self.0.len()).filter(|&at| self.0[at].task == log.task).collect();
        let by_content = namesakes.iter().copied().find(|&at| self.0[at].shares_content(log));
        let found =
            by_content.or_else(|| namesakes.iter().copied().find(|&at| self.0[at].fits_by_id(log, warnings)));
        let at = found.unwrap_or_else(|| {
            let mut label = log.task.clone();
            if !namesakes.is_empty() {
                label += &format!("#{}", namesakes.len() + 1);
                warnings.push(format!(
                    "the runs of {} hold different sets of questions, which are kept apart",
                    quoted(&log.task)
                ));
            }
            self.0.push(Set {
                task: log.task.clone(),
                label,
                arguments: log.arguments.clone(),
                ..Set::default()
            });
            self.0.len() - 1
        });
        self.0[at].add(log, by_content.is_some());
        at
    }

    /// A name for a question that no question of another set has.
    pub(super) fn name(&self, set: usize, id: &str) -> String {
        if self.0.len() > 1 { format!("{}/{id}", self.0[set].label) } else { id.to_owned() }
    }
}

impl Set {
    /// Under other arguments, a few common questions are not enough: subjects may overlap.
    fn shares_content(&self, log: &Log) -> bool {
        let own: HashSet<_> = log.attempts.iter().filter_map(|attempt| attempt.content).collect();
        let shared = own.iter().filter(|content| self.ids.contains_key(content)).count();
        shared > 0 && (self.arguments == log.arguments || 2 * shared > own.len().min(self.ids.len()))
    }

    /// Whether the ids can be trusted although no question is worded alike, as when each model has its own prompt.
    fn fits_by_id(&self, log: &Log, warnings: &Warnings) -> bool {
        let known = || {
            log.attempts.iter().filter_map(|attempt| Some((attempt, self.questions.get(&attempt.question)?)))
        };
        let is_reworded = known().any(|(attempt, known)| attempt.content.and(known.0).is_some());
        let has_same_targets = known().all(|(attempt, known)| attempt.target == known.1);
        let fits = self.arguments == log.arguments
            && (!is_reworded || (has_same_targets && !self.models.contains(&log.model)));
        if fits && is_reworded {
            let cause = "the questions are worded otherwise than in another run of this task, and are matched by their ids";
            warnings.push(Error::new(cause).in_file(&log.file));
        }
        fits
    }

    fn add(&mut self, log: &mut Log, by_content: bool) {
        for attempt in &mut log.attempts {
            if let Some(content) = attempt.content {
                let is_taken = by_content && self.questions.contains_key(&attempt.question);
                let new_id = || {
                    if is_taken {
                        format!("{}#{content:x}", attempt.question)
                    } else {
                        attempt.question.clone()
                    }
                };
                attempt.question = self.ids.entry(content).or_insert_with(new_id).clone();
            }
            self.questions.entry(attempt.question.clone()).or_insert((attempt.content, attempt.target));
        }
        self.models.insert(log.model.clone());
    }
}

/// A text that several questions of one run have, such as an agent's standing orders, identifies none of them.
fn forget_shared_content(attempts: &mut [Attempt]) {
    let (mut owners, mut shared) = (HashMap::default(), HashSet::default());
    for attempt in attempts.iter() {
        if *owners.entry(attempt.content).or_insert(&attempt.question) != &attempt.question {
            shared.insert(attempt.content);
        }
    }
    attempts
        .iter_mut()
        .filter(|attempt| shared.contains(&attempt.content))
        .for_each(|attempt| attempt.content = None);
}
