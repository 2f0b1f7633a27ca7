//! Teams whose members answer on their own, and a rule that makes their answers one.

mod advice;
mod brief;
mod choice;
mod estimate;
mod proof;
mod protocol;
mod questions;
mod search;
mod tally;

use std::sync::{Arc, OnceLock};

pub use advice::Advice;
pub use estimate::Estimate;
pub use protocol::Protocol;
use questions::Questions;

use super::holdout::split;
use crate::error::{Error, Place, Result, check_amounts};
use crate::numeric::CompensatedSum;

/// One agent's attempts, one at each question.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Attempts {
    /// Whether each is right.
    pub correct: Vec<bool>,
    /// What each costs.
    pub costs: Vec<f64>,
    /// The answers, if they are known. Equal codes are equal answers to that question, and `None` is an
    /// empty answer.
    pub answers: Option<Vec<Option<u32>>>,
}

impl Attempts {
    /// Attempts whose answers are not known.
    pub fn new(correct: Vec<bool>, costs: Vec<f64>) -> Self {
        Self { correct, costs, answers: None }
    }

    /// The same attempts with their answers.
    #[must_use]
    pub fn with_answers(self, answers: Vec<Option<u32>>) -> Self {
        Self { answers: Some(answers), ..self }
    }
}

/// How a lineup does under a [`Protocol`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Performance {
    /// The protocol.
    pub protocol: Protocol,
    /// The members, in their order of asking or of breaking ties.
    pub lineup: Vec<usize>,
    /// The share of the questions that it gets right.
    pub accuracy: f64,
    /// Its bill for a thousand questions.
    pub bill: f64,
    /// The share of the questions that each member is asked.
    pub asked: Vec<f64>,
}

/// Agents that have attempted the same questions, from which teams are made. Cloning shares the data.
///
/// ```
/// use subsup::models::{Attempts, Panel, Protocol};
///
/// // The right answer is always 0, and each agent misses another question.
/// let agent = |missed: u32| {
///     let answers: Vec<_> = (0..3).map(|question| Some(u32::from(question == missed))).collect();
///     let correct = answers.iter().map(|&answer| answer == Some(0)).collect();
///     Attempts::new(correct, vec![0.001; 3]).with_answers(answers)
/// };
/// let panel = Panel::new((0..3).map(agent).collect())?;
/// let vote = panel.performance(Protocol::Vote, &[0, 1, 2])?;
/// assert_eq!((vote.accuracy, vote.bill), (1.0, 3.0));
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Panel {
    agents: Arc<[Respondent]>,
    /// The questions on which bills are counted.
    billed: Questions,
    /// Those of them on which accuracy is counted: all, except in a fold of a cross-validation.
    graded: Questions,
    billed_count: usize,
    graded_count: usize,
    /// The empty set of questions.
    nothing: Questions,
    /// Each agent's bill for a thousand questions.
    bills: Vec<f64>,
}

#[derive(Debug)]
struct Respondent {
    correct: Questions,
    costs: Vec<f64>,
    answers: Option<Vec<Option<u32>>>,
    /// Where it gives the same answer as each agent up to itself, found when first needed.
    same: Vec<OnceLock<Questions>>,
    /// The sums of its 0, 1, 2, … lowest costs, likewise.
    lowest_costs: OnceLock<Vec<f64>>,
}

impl Panel {
    /// A panel of at least one agent and one question.
    pub fn new(agents: Vec<Attempts>) -> Result<Self> {
        let count = agents.first().ok_or_else(|| Error::invalid("agents", "there are none"))?.correct.len();
        if count == 0 {
            return Err(Error::invalid("questions", "there are none"));
        }
        let respondent = |(row, Attempts { correct, costs, answers }): (usize, Attempts)| {
            if [correct.len(), costs.len(), answers.as_ref().map_or(count, Vec::len)] != [count; 3] {
                let cause =
                    format!("it needs a verdict, a cost and any answer for each of {count} questions");
                return Err(Error::invalid_at("agents", Place::Row(row), cause));
            }
            check_amounts("costs", &costs)?;
            let same = vec![OnceLock::new(); answers.as_ref().map_or(0, |_| row + 1)];
            let (correct, lowest_costs) = (Questions::such_that(count, |at| correct[at]), OnceLock::new());
            Ok(Respondent { correct, costs, answers, same, lowest_costs })
        };
        let agents = agents.into_iter().enumerate().map(respondent).collect::<Result<_>>()?;
        Ok(Self::on(agents, Questions::such_that(count, |_| true)))
    }

    fn on(agents: Arc<[Respondent]>, questions: Questions) -> Self {
        let (count, nothing) = (questions.len(), questions.none());
        let mut panel = Self {
            agents,
            billed: questions.clone(),
            graded: questions,
            billed_count: count,
            graded_count: count,
            nothing,
            bills: Vec::new(),
        };
        panel.bills = (0..panel.len()).map(|agent| panel.charge(agent, &panel.billed)).collect();
        panel
    }

    /// The number of questions.
    pub fn questions(&self) -> usize {
        self.graded_count
    }

    /// Whether the answers of `agent` are known, so that it can take part in a vote.
    pub fn has_answers(&self, agent: usize) -> bool {
        self.agents.get(agent).is_some_and(|agent| agent.answers.is_some())
    }

    /// How a lineup of distinct agents does.
    pub fn performance(&self, protocol: Protocol, lineup: &[usize]) -> Result<Performance> {
        self.check(protocol, lineup)?;
        let share = |asked: &Questions| asked.len() as f64 / self.billed_count as f64;
        Ok(Performance {
            protocol,
            lineup: lineup.to_vec(),
            accuracy: self.share(&self.right(protocol, lineup)),
            bill: self.lineup_bill(protocol, lineup),
            asked: self.asked(protocol, lineup).iter().map(share).collect(),
        })
    }

    /// Splits the questions at random, as [`Debate::split`](super::Debate::split) does: a panel to choose a
    /// team on, and one with the share `held_out` of them to score it on.
    pub fn split(&self, held_out: f64, seed: u64) -> Result<(Self, Self)> {
        let (kept, held_out) = split(self.questions(), held_out, seed)?;
        let on = |places: &[usize]| Self::on(self.agents.clone(), self.subset(places));
        Ok((on(&kept), on(&held_out)))
    }

    /// The graded questions at these places among them.
    fn subset(&self, places: &[usize]) -> Questions {
        let all: Vec<_> = self.graded.clone().into_members().collect();
        let mut marks = vec![false; self.agents[0].costs.len()];
        places.iter().for_each(|&place| marks[all[place] as usize] = true);
        Questions::such_that(marks.len(), |question| marks[question])
    }

    /// The same panel with `questions` no longer graded. Bills stay as they are, so that the same
    /// teams fit a budget, except for a cascade's, which would give away who gets those questions right.
    fn ungraded(&self, questions: &Questions) -> Self {
        let graded = &self.graded - questions;
        Self { graded_count: graded.len(), graded, ..self.clone() }
    }

    fn check(&self, protocol: Protocol, lineup: &[usize]) -> Result<()> {
        for (place, &agent) in lineup.iter().enumerate() {
            let cause = if agent >= self.len() {
                format!("there is no agent {agent} among {}", self.len())
            } else if lineup[..place].contains(&agent) {
                format!("agent {agent} is listed twice")
            } else if protocol.compares_answers() && !self.has_answers(agent) {
                format!("{protocol} compares answers, and those of agent {agent} are not known")
            } else {
                continue;
            };
            return Err(Error::invalid("lineup", cause));
        }
        Ok(())
    }

    fn len(&self) -> usize {
        self.agents.len()
    }

    fn correct(&self, agent: usize) -> &Questions {
        &self.agents[agent].correct
    }

    /// Where two agents give the same answer, and not an empty one. An unknown answer counts as empty.
    fn same(&self, one: usize, other: usize) -> &Questions {
        let (earlier, later) = (&self.agents[one.min(other)], &self.agents[one.max(other)]);
        let (Some(first), Some(second)) = (&earlier.answers, &later.answers) else { return &self.nothing };
        later.same[one.min(other)].get_or_init(|| {
            Questions::such_that(first.len(), |at| first[at].is_some() & (first[at] == second[at]))
        })
    }

    /// What `agent` adds to the bill for a thousand questions, if it is asked these of the billed ones.
    fn charge(&self, agent: usize, asked: &Questions) -> f64 {
        1000.0 * asked.weigh(&self.agents[agent].costs) / self.billed_count as f64
    }

    /// The same, if it is asked these of the graded ones.
    fn graded_charge(&self, agent: usize, asked: &Questions) -> f64 {
        1000.0 * asked.weigh(&self.agents[agent].costs) / self.questions().max(1) as f64
    }

    /// A lower bound on its [`charge`](Self::charge) for any `count` questions.
    fn least_charge(&self, agent: usize, count: usize) -> f64 {
        let Respondent { costs, lowest_costs, .. } = &self.agents[agent];
        let sums = lowest_costs.get_or_init(|| {
            let (mut costs, mut total) = ([&[0.0], &costs[..]].concat(), CompensatedSum::default());
            costs.sort_unstable_by(f64::total_cmp);
            for cost in &mut costs {
                total.add(*cost);
                *cost = total.get();
            }
            costs
        });
        1000.0 * sums[count] / self.billed_count as f64
    }

    /// The accuracy of getting these questions right.
    fn share(&self, right: &Questions) -> f64 {
        self.accuracy(right.among(&self.graded))
    }

    /// The accuracy of getting this many questions right.
    fn accuracy(&self, right: usize) -> f64 {
        right as f64 / self.questions().max(1) as f64
    }

    /// All agents: the most accurate first, and of equals the cheapest.
    fn ranking(&self) -> Vec<usize> {
        let right: Vec<_> = (0..self.len()).map(|agent| self.correct(agent).among(&self.graded)).collect();
        let mut agents: Vec<_> = (0..self.len()).collect();
        agents.sort_by(|&a, &b| right[b].cmp(&right[a]).then(self.bills[a].total_cmp(&self.bills[b])));
        agents
    }
}
