//! Every agent's score on every question, gathered from all files.

use foldhash::{HashMap, HashSet};
use subsup_files::{Error, Ids, Result, quoted, require_memory};

use super::{TeamOptions, Unanswered};

#[derive(Default)]
pub(super) struct Grades {
    pub(super) agents: Ids,
    pub(super) results: Vec<AgentResults>,
    questions: Ids,
    /// Whether some lengths were counted in characters.
    pub(super) from_characters: bool,
    /// What the reader must know about how the files were read.
    pub(super) notes: Vec<String>,
}

/// One agent's results.
#[derive(Default)]
pub(super) struct AgentResults {
    /// The mean score on each question that it was asked, which is empty if no attempt has a score.
    scores: HashMap<u32, Mean>,
    attempts: HashSet<(u32, String)>,
    pub(super) prompt: Mean,
    pub(super) reply: Mean,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    sum: f64,
    count: usize,
}

impl Mean {
    pub(super) fn add(&mut self, number: Option<f64>) {
        self.sum += number.unwrap_or(0.0);
        self.count += usize::from(number.is_some());
    }

    pub(super) fn get(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }
}

impl Grades {
    pub(super) fn results_of(&mut self, agent: &str) -> Result<&mut AgentResults> {
        let agent = self.agents.intern(agent)? as usize;
        self.results.resize_with(self.agents.len(), AgentResults::default);
        Ok(&mut self.results[agent])
    }

    /// Records an attempt, and says whether it is the first for this agent, question and epoch.
    pub(super) fn record(
        &mut self,
        agent: &str,
        question: &str,
        epoch: &str,
        score: Option<f64>,
    ) -> Result<bool> {
        let question = self.questions.intern(question)?;
        let results_of = self.results_of(agent)?;
        results_of.scores.entry(question).or_default().add(score);
        Ok(results_of.attempts.insert((question, epoch.to_owned())))
    }

    pub(super) fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Whether each of `agents` is right on each question that counts, and how many questions are incomplete.
    pub(super) fn verdicts(
        &mut self,
        agents: &[usize],
        options: &TeamOptions,
    ) -> Result<(Vec<Vec<bool>>, usize)> {
        let results: Vec<_> = agents.iter().map(|&agent| &self.results[agent]).collect();
        let mut answers = vec![None; self.questions.len()];
        for (&question, score) in results.iter().flat_map(|results_of| &results_of.scores) {
            *answers[question as usize].get_or_insert(0) += usize::from(score.count > 0);
        }
        let asked = answers.iter().flatten().count();
        let incomplete = answers.iter().flatten().filter(|&&count| count < agents.len()).count();
        let least = if options.unanswered == Unanswered::Wrong { 0 } else { agents.len() };
        let kept: Vec<_> =
            (0..).zip(&answers).filter(|(_, count)| **count >= Some(least)).map(|q| q.0).collect();

        let mut notes = Vec::new();
        if incomplete > 0 {
            let gaps = self.gaps(agents, asked);
            if kept.is_empty() {
                let cause = format!("none of the {asked} questions was answered by every agent: {gaps}");
                return Err(Error::new(cause).with_option("unanswered"));
            }
            let fate = if least == 0 { "Missing answers count as wrong" } else { "They are left out" };
            notes.push(format!(
                "{incomplete} of {asked} questions were not answered by every agent: {gaps}. {fate}."
            ));
        }
        require_memory((agents.len() * kept.len()) as u64, "the table of results", "use fewer agents")?;
        let (mut partial, mut repeated) = (0, 0);
        let mut is_right = |results_of: &AgentResults, question: &u32| {
            let mean = results_of.scores.get(question).copied().unwrap_or_default();
            repeated += usize::from(mean.count > 1);
            mean.get().is_some_and(|score| {
                partial += usize::from(score != 0.0 && score != 1.0);
                options.pass_mark.map_or(score > 0.5, |mark| score >= mark)
            })
        };
        let verdicts =
            results.iter().map(|results_of| kept.iter().map(|q| is_right(results_of, q)).collect()).collect();
        if repeated > 0 {
            notes.push(format!("Answers with several attempts ({repeated}) have the mean of their scores."));
        }
        if partial > 0 && options.pass_mark.is_none() {
            notes.push(format!(
                "Scores between 0 and 1 ({partial}) are right if above a half; see --pass-mark."
            ));
        }
        self.notes.extend(notes);
        Ok((verdicts, incomplete))
    }

    /// Who lacks the most answers.
    fn gaps(&self, agents: &[usize], asked: usize) -> String {
        const SHOWN: usize = 5;
        let answered =
            |agent: usize| self.results[agent].scores.values().filter(|mean| mean.count > 0).count();
        let mut gaps: Vec<_> = agents.iter().map(|&agent| (answered(agent), agent)).collect();
        gaps.retain(|gap| gap.0 < asked);
        gaps.sort_unstable();
        let gap =
            |&(count, agent): &_| format!("{} lacks {}", quoted(self.agents.name(agent)), asked - count);
        let rest = (gaps.len() > SHOWN).then(|| format!("and {} more lack some", gaps.len() - SHOWN));
        gaps.iter().take(SHOWN).map(gap).chain(rest).collect::<Vec<_>>().join(", ")
    }
}

/// A score in words, as Inspect AI's `value_to_float` reads it.
pub(super) fn graded(text: &str) -> Option<f64> {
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
