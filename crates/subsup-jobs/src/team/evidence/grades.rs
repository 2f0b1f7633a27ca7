//! Every agent's attempts at every question, gathered from all files.

use foldhash::HashSet;
use subsup_files::{Error, Ids, Result, quoted, require_memory};

use super::attempt::{Answer, Attempt, mean};
use crate::team::{TeamOptions, Unanswered};

#[derive(Default)]
pub(super) struct Grades {
    pub(super) agents: Ids,
    /// One for each agent.
    pub(super) results: Vec<AgentResults>,
    pub(super) questions: Ids,
    pub(super) epochs: Ids,
    pub(super) answers: Ids,
    /// Whether some lengths were counted in characters.
    pub(super) from_characters: bool,
    pub(super) has_cached_tokens: bool,
    /// Whether some results state costs, be they used or not.
    pub(super) has_costs: bool,
    /// What the reader must know about how the files were read.
    pub(super) notes: Vec<String>,
}

/// One agent's results.
#[derive(Default)]
pub(super) struct AgentResults {
    /// The model, if the agent's name also holds its settings.
    pub(super) model: Option<String>,
    pub(super) attempts: Vec<Attempt>,
    /// The question and the epoch of each attempt.
    seen: HashSet<(u32, u32)>,
}

impl AgentResults {
    pub(super) fn scored(&self) -> impl Iterator<Item = &Attempt> {
        self.attempts.iter().filter(|attempt| attempt.score.is_some())
    }

    /// The attempts at each question, once they are sorted.
    fn by_question(&self) -> impl Iterator<Item = &[Attempt]> {
        self.attempts.chunk_by(|a, b| a.question == b.question)
    }
}

impl Grades {
    /// The index of an agent, which is added if it is new.
    pub(super) fn agent(&mut self, name: &str) -> Result<usize> {
        let agent = self.agents.intern(name)? as usize;
        self.results.resize_with(self.agents.len(), AgentResults::default);
        Ok(agent)
    }

    /// The answer with this text. lm-evaluation-harness writes `[invalid]` where it found none.
    pub(super) fn answer(&mut self, text: &str) -> Result<Answer> {
        match text.trim() {
            "" | "[invalid]" | "[invalidanswer]" => Ok(Answer::Empty),
            text => self.answers.intern(text).map(Answer::Given),
        }
    }

    /// Records an attempt, and says whether it is the first for this agent, question and epoch.
    pub(super) fn record(&mut self, agent: usize, epoch: u32, attempt: Attempt) -> bool {
        self.results[agent].attempts.push(attempt);
        self.results[agent].seen.insert((attempt.question, epoch))
    }

    pub(super) fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// The questions on which `agents` are compared, in order, and how many questions are incomplete.
    pub(super) fn questions_that_count(
        &mut self,
        agents: &[usize],
        options: &TeamOptions,
    ) -> Result<(Vec<u32>, usize)> {
        // For each question, how many agents have a score; `None` if none of them was asked it.
        let mut answers = vec![None; self.questions.len()];
        for &agent in agents {
            self.results[agent].attempts.sort_by_key(|attempt| attempt.question);
            for tries in self.results[agent].by_question() {
                *answers[tries[0].question as usize].get_or_insert(0) += usize::from(score(tries).is_some());
            }
        }
        let asked = answers.iter().flatten().count();
        let incomplete = answers.iter().flatten().filter(|&&count| count < agents.len()).count();
        let least = if options.unanswered == Unanswered::Wrong { 0 } else { agents.len() };
        let counts = |question: u32| answers[question as usize] >= Some(least);
        let kept: Vec<_> = (0..answers.len() as u32).filter(|&question| counts(question)).collect();
        if incomplete > 0 {
            let gaps = self.gaps(agents, asked);
            if kept.is_empty() {
                let cause = format!("none of the {asked} questions was answered by every agent: {gaps}");
                return Err(Error::new(cause).with_option("unanswered"));
            }
            let fate = if least == 0 { "Missing answers count as wrong" } else { "They are left out" };
            self.note(format!(
                "{incomplete} of {asked} questions were not answered by every agent: {gaps}. {fate}."
            ));
        }
        // A verdict, an answer and a cost for each agent and question.
        const CELL_BYTES: u64 = 17;
        require_memory(
            CELL_BYTES * (agents.len() * kept.len()) as u64,
            "the table of results",
            "use fewer agents",
        )?;

        let (mut partial, mut repeated) = (0, 0);
        let cells = agents.iter().flat_map(|&agent| self.results[agent].by_question());
        for tries in cells.filter(|tries| counts(tries[0].question)) {
            repeated += usize::from(tries.iter().filter(|one| one.score.is_some()).count() > 1);
            partial += usize::from(score(tries).is_some_and(|score| score != 0.0 && score != 1.0));
        }
        if repeated > 0 {
            self.note(format!("Answers with several attempts ({repeated}) have the mean of their scores."));
        }
        if partial > 0 && options.pass_mark.is_none() {
            self.note(format!(
                "Scores between 0 and 1 ({partial}) are right if above a half; see --pass-mark."
            ));
        }
        Ok((kept, incomplete))
    }

    /// One attempt of an agent for each of the [questions that count](Self::questions_that_count).
    pub(super) fn outcomes(&self, agent: usize, questions: &[u32], options: &TeamOptions) -> Vec<Attempt> {
        let mut rest = self.results[agent].by_question().peekable();
        let outcome = |&question: &u32| {
            while rest.next_if(|tries| tries[0].question < question).is_some() {}
            match rest.next_if(|tries| tries[0].question == question).unwrap_or_default() {
                [only] if only.score.is_some() => *only,
                tries => Attempt::typical(tries, score(tries), options),
            }
        };
        questions.iter().map(outcome).collect()
    }

    /// Who lacks the most answers.
    fn gaps(&self, agents: &[usize], asked: usize) -> String {
        const SHOWN: usize = 5;
        let answered = |agent: usize| self.results[agent].by_question().filter_map(score).count();
        let mut gaps: Vec<_> = agents.iter().map(|&agent| (answered(agent), agent)).collect();
        gaps.retain(|gap| gap.0 < asked);
        gaps.sort_unstable();
        let gap =
            |&(count, agent): &_| format!("{} lacks {}", quoted(self.agents.name(agent)), asked - count);
        let rest = (gaps.len() > SHOWN).then(|| format!("and {} more lack some", gaps.len() - SHOWN));
        gaps.iter().take(SHOWN).map(gap).chain(rest).collect::<Vec<_>>().join(", ")
    }
}

fn score(tries: &[Attempt]) -> Option<f64> {
    mean(tries.iter().map(|one| one.score))
}
