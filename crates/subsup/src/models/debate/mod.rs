//! Which agents should debate, for how much money.

mod local;

use std::sync::Arc;

use local::LocalView;

use super::holdout::split;
use crate::cost::{Linear, Product, Sum};
use crate::error::{Error, Place, Result, check_amount, check_amounts};
use crate::objective::{Coverage, Mixture};
use crate::solve::best_of;
use crate::{Goal, Objective, Options, Problem, Solution, Sparse};

/// From a price for a million tokens to a bill for a thousand questions.
const PER_THOUSAND: f64 = 1e-3;

const MOST_ROUNDS: usize = 1000;

/// A language model: how it answers alone, and what it charges.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Agent {
    /// Whether its own answer to each question is right.
    pub correct: Vec<bool>,
    /// The price of a million tokens that it reads.
    pub input_price: f64,
    /// The price of a million tokens that it writes.
    pub output_price: f64,
    /// The mean length of its replies.
    pub reply_tokens: f64,
    /// The probability that it turns right in a round in which it hears a right answer.
    pub openness: f64,
    /// The mean length of what it reads to answer a question, if that is not the debate's common prompt.
    pub prompt_tokens: Option<f64>,
}

impl Agent {
    /// An agent with an openness of 1.
    pub fn new(correct: Vec<bool>, input_price: f64, output_price: f64, reply_tokens: f64) -> Self {
        Self { correct, input_price, output_price, reply_tokens, openness: 1.0, prompt_tokens: None }
    }

    /// The share of the questions that it gets right alone.
    pub fn accuracy(&self) -> f64 {
        self.correct.iter().filter(|&&right| right).count() as f64 / self.correct.len() as f64
    }

    /// What it charges to answer a thousand questions once, with no debate, given the common prompt.
    pub fn bill(&self, prompt_tokens: f64) -> f64 {
        let prompt_tokens = self.prompt_tokens.unwrap_or(prompt_tokens);
        PER_THOUSAND * (prompt_tokens * self.input_price + self.reply_tokens * self.output_price)
    }
}

/// Whom an agent hears in a round. It pays to read all replies either way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum View {
    /// The whole team. Accuracy is then weighted coverage of the lead's misses.
    #[default]
    Global,
    /// A few peers, drawn beforehand from all agents; those outside the team are silent. With two
    /// rounds or more this is not submodular, so it has no bounds and no guarantee.
    Local {
        /// How many peers each agent draws in each round.
        peers: usize,
        /// How many draws the accuracy is averaged over.
        worlds: usize,
        /// Seeds the draws.
        seed: u64,
    },
}

impl View {
    /// The local view with 5 peers and 64 worlds.
    pub fn local(seed: u64) -> Self {
        Self::Local { peers: 5, worlds: 64, seed }
    }
}

/// What one helper knows that the lead does not, in questions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rescue {
    /// The helper.
    pub agent: usize,
    /// The lead's misses that it gets right.
    pub all: usize,
    /// Those of them that no helper before it gets right. These add up to the team's rescues.
    pub first: usize,
    /// Those of them that no other helper gets right.
    pub only: usize,
}

/// A lead and its helpers answer each question once, then debate it for some rounds. The lead's last
/// answer counts. No right agent ever turns wrong, so the accuracy is a ceiling.
///
/// With prompt length I, reply lengths O and R rounds, a question costs the team
/// (R+1)·Σ (I·inputᵢ + Oᵢ·outputᵢ) + R·(Σ inputᵢ)(Σ Oᵢ).
///
/// ```
/// use subsup::models::{Agent, Debate};
///
/// let agents = vec![
///     Agent::new(vec![true, false, false, false], 1.0, 2.0, 100.0),
///     Agent::new(vec![true, true, true, false], 1.0, 2.0, 100.0),
///     Agent::new(vec![false, false, false, true], 50.0, 90.0, 100.0),
/// ];
/// let team = Debate::new(agents, 200.0, 1)?.problem(0)?.maximize(5.0, &subsup::Options::default())?;
/// assert_eq!((team.selected, team.value), (vec![0, 1], 0.75));
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Debate {
    agents: Vec<Agent>,
    prompt_tokens: f64,
    rounds: usize,
    view: View,
    bills_history: bool,
}

impl Debate {
    /// A debate in the global view. All agents must have answered the same questions.
    pub fn new(agents: Vec<Agent>, prompt_tokens: f64, rounds: usize) -> Result<Self> {
        let questions =
            agents.first().ok_or_else(|| Error::invalid("agents", "there are none"))?.correct.len();
        if questions == 0 {
            return Err(Error::invalid("questions", "there are none"));
        }
        for (row, agent) in agents.iter().enumerate() {
            if agent.correct.len() != questions {
                let cause = format!("it has {} answers, and the first has {questions}", agent.correct.len());
                return Err(Error::invalid_at("agents", Place::Row(row), cause));
            }
            if !(0.0..=1.0).contains(&agent.openness) {
                let cause = format!("{} is not between 0 and 1", agent.openness);
                return Err(Error::invalid_at("openness", Place::Row(row), cause));
            }
        }
        if !(1..=MOST_ROUNDS).contains(&rounds) {
            return Err(Error::invalid("rounds", format!("{rounds} is not between 1 and {MOST_ROUNDS}")));
        }
        let prompt_tokens = check_amount("prompt tokens", prompt_tokens)?;
        let debate = Self { agents, prompt_tokens, rounds, view: View::Global, bills_history: false };
        check_amounts("input price", &debate.each(|agent| agent.input_price))?;
        check_amounts("output price", &debate.each(|agent| agent.output_price))?;
        check_amounts("reply tokens", &debate.each(|agent| agent.reply_tokens))?;
        check_amounts("prompt tokens", &debate.each(|agent| agent.prompt_tokens.unwrap_or_default()))?;
        Ok(debate)
    }

    /// The same debate in another view.
    pub fn with_view(self, view: View) -> Result<Self> {
        match view {
            View::Local { peers: 0, .. } => Err(Error::invalid("peers", "there must be at least one")),
            View::Local { worlds: 0, .. } => Err(Error::invalid("worlds", "there must be at least one")),
            _ => Ok(Self { view, ..self }),
        }
    }

    /// The same debate, with agents that read the replies of all earlier rounds again in each round, as they
    /// do in a chat. Replies are then read R(R+1)/2 times and not R times.
    #[must_use]
    pub fn with_history(self) -> Self {
        Self { bills_history: true, ..self }
    }

    /// The agents. They are the items of each [`problem`](Self::problem).
    pub fn agents(&self) -> &[Agent] {
        &self.agents
    }

    /// The number of questions.
    pub fn questions(&self) -> usize {
        self.agents[0].correct.len()
    }

    /// The choice of a team for `lead`, who is forced into it. The value is the lead's accuracy after
    /// the debate, from 0 to 1, and the cost is the whole bill for a thousand questions.
    pub fn problem(&self, lead: usize) -> Result<Problem<'static>> {
        self.agent("lead", lead)?;
        let objective: Arc<dyn Objective> = match self.view {
            View::Global => Arc::new(self.global_view(lead)?),
            View::Local { peers, worlds, seed } => Arc::new(LocalView::new(self, lead, peers, worlds, seed)?),
        };
        let (answering, reading) = self.costs()?;
        Problem::shared(objective, Arc::new(Sum::default().plus(answering).plus(reading)))?.include([lead])
    }

    /// The best of `leads`, and its team. The bound, the gap and the guarantee hold over all of them.
    ///
    /// `restrict` may force and forbid agents or limit groups in each lead's problem; pass `Ok` for
    /// none of that. A time limit is shared among the leads, and a [`Goal::TargetShare`] is a share of
    /// the highest accuracy that any of them can reach.
    pub fn best_lead(
        &self,
        leads: &[usize],
        goal: Goal,
        options: &Options,
        restrict: impl Fn(Problem<'static>) -> Result<Problem<'static>>,
    ) -> Result<(usize, Solution)> {
        options.validate()?;
        if leads.is_empty() {
            return Err(Error::invalid("leads", "there are none"));
        }
        let problems = leads.iter().map(|&lead| restrict(self.problem(lead)?)).collect::<Result<_>>()?;
        best_of(problems, goal, options).map(|(best, team)| (leads[best], team))
    }

    /// The two parts of the bill: for reading the prompt and answering, and for reading the replies.
    pub fn costs(&self) -> Result<(Linear, Product)> {
        let rounds = self.rounds as f64;
        let answering = Linear::new(self.each(|agent| (rounds + 1.0) * agent.bill(self.prompt_tokens)))?;
        let readings = if self.bills_history { rounds * (rounds + 1.0) / 2.0 } else { rounds };
        let rates = self.each(|agent| PER_THOUSAND * readings * agent.input_price);
        Ok((answering, Product::new(rates, self.each(|agent| agent.reply_tokens))?))
    }

    /// What each of `team` but the lead can rescue, in the order given. Whether the lead takes it up
    /// depends on its openness and the view.
    pub fn rescues(&self, lead: usize, team: &[usize]) -> Result<Vec<Rescue>> {
        let helpers = team.iter().filter(|&&agent| agent != lead);
        let mut rescues: Vec<Rescue> = helpers
            .map(|&agent| self.agent("team", agent).map(|_| Rescue { agent, all: 0, first: 0, only: 0 }))
            .collect::<Result<_>>()?;
        for question in misses(self.agent("lead", lead)?) {
            let mut right: Vec<&mut Rescue> =
                rescues.iter_mut().filter(|rescue| self.agents[rescue.agent].correct[question]).collect();
            right.iter_mut().for_each(|rescue| rescue.all += 1);
            if let [first, others @ ..] = right.as_mut_slice() {
                first.first += 1;
                first.only += usize::from(others.is_empty());
            }
        }
        Ok(rescues)
    }

    /// Splits the questions at random: a debate to choose a team on, and one with the share `held_out`
    /// of them to score it on.
    pub fn split(&self, held_out: f64, seed: u64) -> Result<(Self, Self)> {
        let (kept, held_out) = split(self.questions(), held_out, seed)?;
        let on = |questions: &[usize]| {
            let mut debate = self.clone();
            for agent in &mut debate.agents {
                agent.correct = questions.iter().map(|&question| agent.correct[question]).collect();
            }
            debate
        };
        Ok((on(&kept), on(&held_out)))
    }

    /// The lead covers the questions that it gets right, and each helper the lead's misses that it gets
    /// right. One right helper stays right, so it gives the lead a chance in every round.
    fn global_view(&self, lead: usize) -> Result<Mixture<'static>> {
        let Agent { correct: known, openness, .. } = &self.agents[lead];
        let covered = self.agents.iter().enumerate().map(|(item, agent)| {
            let counts =
                move |&question: &usize| agent.correct[question] && (item == lead || !known[question]);
            (0..known.len()).filter(counts).map(|question| question as u32)
        });
        let taken_up = 1.0 - (1.0 - openness).powi(self.rounds as i32);
        let weights = known.iter().map(|&right| if right { 1.0 } else { taken_up }).collect();
        let questions = Coverage::new(Sparse::from_rows(known.len(), covered)?).with_weights(weights)?;
        Ok(Mixture::scaled((known.len() as f64).recip(), questions))
    }

    fn agent(&self, input: &'static str, agent: usize) -> Result<&Agent> {
        let unknown =
            || Error::invalid(input, format!("there is no agent {agent} among {}", self.agents.len()));
        self.agents.get(agent).ok_or_else(unknown)
    }

    fn each(&self, number: impl Fn(&Agent) -> f64) -> Vec<f64> {
        self.agents.iter().map(number).collect()
    }
}

/// The questions that `agent` gets wrong alone.
fn misses(agent: &Agent) -> impl Iterator<Item = usize> {
    (0..agent.correct.len()).filter(|&question| !agent.correct[question])
}
