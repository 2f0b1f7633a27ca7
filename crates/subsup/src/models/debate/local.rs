//! The local view, on worlds that are drawn once. A bit stands for one of the lead's misses.
//!
//! In a world, a right answer reaches the lead along a path through the team, one step a round. An
//! agent that is right stays right, so a path need pass through a newcomer only once. Its gain thus
//! follows from what it would know after each round, and what the team would carry on from there.

use rand::RngExt;
use rand::seq::index::sample;
use rayon::prelude::*;

use super::{Debate, misses};
use crate::error::{Error, Result};
use crate::kernel::map_items;
use crate::numeric::random;
use crate::{Objective, State};

/// The most words in all worlds together. A state takes twice as many again.
const MOST_WORDS: usize = 1 << 25;

/// The lead's accuracy after the debate. Its own right answers count as the gain of its own item.
pub(super) struct LocalView {
    shape: Shape,
    lead: usize,
    /// The lead's own accuracy.
    alone: f64,
    /// What one question in one world adds to the accuracy.
    unit: f64,
    /// For each agent, the misses that it gets right.
    correct: Vec<u64>,
    worlds: Vec<World>,
}

#[derive(Clone, Copy)]
struct Shape {
    agents: usize,
    rounds: usize,
    peers: usize,
    words: usize,
}

impl Shape {
    /// Where the bits of an agent in a round lie.
    fn bits(self, round: usize, agent: usize) -> std::ops::Range<usize> {
        let start = (round * self.agents + agent) * self.words;
        start..start + self.words
    }
}

/// For each round and agent: whom it hears, and on which questions it is open to them.
struct World {
    heard: Vec<u32>,
    open: Vec<u64>,
}

impl World {
    fn heard(&self, shape: Shape, round: usize, agent: usize) -> impl Iterator<Item = usize> {
        self.heard[(round * shape.agents + agent) * shape.peers..][..shape.peers]
            .iter()
            .map(|&peer| peer as usize)
    }
}

/// Appends `count` bits, filled up to whole words.
fn pack(words: &mut Vec<u64>, count: usize, mut bit: impl FnMut(usize) -> bool) {
    for start in (0..count).step_by(64) {
        words.push((start..count.min(start + 64)).fold(0, |word, at| word | u64::from(bit(at)) << (at % 64)));
    }
}

/// `target |= left & right`.
fn merge(target: &mut [u64], left: &[u64], right: &[u64]) {
    target.iter_mut().zip(left.iter().zip(right)).for_each(|(target, (left, right))| *target |= left & right);
}

fn count(bits: &[u64]) -> u64 {
    bits.iter().map(|word| u64::from(word.count_ones())).sum()
}

impl LocalView {
    pub(super) fn new(debate: &Debate, lead: usize, peers: usize, worlds: usize, seed: u64) -> Result<Self> {
        let (misses, agents): (Vec<usize>, _) = (misses(&debate.agents[lead]).collect(), debate.agents.len());
        let (rounds, peers, words) = (debate.rounds, peers.min(agents - 1), misses.len().div_ceil(64));
        if worlds.saturating_mul((rounds + 1) * agents * (words + peers + 4)) > MOST_WORDS {
            let cause =
                format!("{worlds} worlds of {agents} agents and {rounds} rounds take too much memory");
            return Err(Error::invalid("worlds", cause));
        }
        let mut correct = Vec::new();
        debate
            .agents
            .iter()
            .for_each(|agent| pack(&mut correct, misses.len(), |at| agent.correct[misses[at]]));
        let draw = |world: usize| {
            let (mut random, mut heard, mut open) = (random(seed, 1 + world as u64), Vec::new(), Vec::new());
            let turns = || (0..rounds).flat_map(|_| debate.agents.iter().enumerate());
            for (own, _) in turns() {
                let others = sample(&mut random, agents - 1, peers).into_iter();
                heard.extend(others.map(|other| (other + usize::from(other >= own)) as u32));
            }
            for (_, agent) in turns() {
                pack(&mut open, misses.len(), |_| random.random_bool(agent.openness));
            }
            World { heard, open }
        };
        Ok(Self {
            shape: Shape { agents, rounds, peers, words },
            lead,
            alone: debate.agents[lead].accuracy(),
            unit: ((worlds * debate.questions()) as f64).recip(),
            correct,
            worlds: (0..worlds).into_par_iter().map(draw).collect(),
        })
    }
}

impl Objective for LocalView {
    fn items(&self) -> usize {
        self.shape.agents
    }

    fn is_submodular(&self) -> bool {
        self.shape.rounds == 1
    }

    fn state(&self) -> Box<dyn State + '_> {
        let Shape { agents, rounds, words, .. } = self.shape;
        let blank = vec![0; (rounds + 1) * agents * words];
        let mut right = blank.clone();
        right[..self.correct.len()].copy_from_slice(&self.correct);
        let flow = Flow { right, carried: blank, reaches: vec![false; (rounds + 1) * agents] };
        let mut team = Team {
            view: self,
            members: vec![self.lead],
            present: (0..agents).map(|agent| agent == self.lead).collect(),
            flows: vec![flow; self.worlds.len()],
            work: 0,
        };
        team.refresh();
        Box::new(team)
    }

    fn caveat(&self) -> Option<String> {
        Some(format!("The accuracy is a mean over {} drawn worlds of who hears whom.", self.worlds.len()))
    }

    fn granularity(&self) -> f64 {
        self.unit
    }
}

/// How answers spread through the team in one world, for each agent after each round from 0.
#[derive(Clone)]
struct Flow {
    /// The questions on which a member is right.
    right: Vec<u64>,
    /// The questions on which the team would carry the agent's right answer on to the lead.
    carried: Vec<u64>,
    /// Whether any path leads from there to the lead. If not, `carried` is stale.
    reaches: Vec<bool>,
}

struct Team<'v> {
    view: &'v LocalView,
    /// The lead is always among them.
    members: Vec<usize>,
    present: Vec<bool>,
    flows: Vec<Flow>,
    work: usize,
}

impl Team<'_> {
    /// Runs the debate forwards, and traces it backwards, in every world.
    fn refresh(&mut self) {
        let LocalView { shape, lead, .. } = *self.view;
        let Shape { agents, rounds, peers, words } = shape;
        for (world, Flow { right, carried, reaches }) in self.view.worlds.iter().zip(&mut self.flows) {
            for round in 0..rounds {
                let (before, after) = right.split_at_mut((round + 1) * agents * words);
                for &member in &self.members {
                    let (now, open) =
                        (&mut after[shape.bits(0, member)], &world.open[shape.bits(round, member)]);
                    now.copy_from_slice(&before[shape.bits(round, member)]);
                    for peer in world.heard(shape, round, member).filter(|&peer| self.present[peer]) {
                        merge(now, open, &before[shape.bits(round, peer)]);
                    }
                }
            }
            reaches.fill(false);
            reaches[rounds * agents + lead] = true;
            carried[shape.bits(rounds, lead)].fill(u64::MAX);
            for round in (0..rounds).rev() {
                let (before, after) = carried.split_at_mut((round + 1) * agents * words);
                let (reach_before, reach_after) = reaches.split_at_mut((round + 1) * agents);
                for &member in self.members.iter().filter(|&&member| reach_after[member]) {
                    let (onward, open) =
                        (&after[shape.bits(0, member)], &world.open[shape.bits(round, member)]);
                    let sources = world.heard(shape, round, member).map(|peer| (peer, open));
                    for (source, passed) in sources.chain([(member, onward)]) {
                        let carried = &mut before[shape.bits(round, source)];
                        if !std::mem::replace(&mut reach_before[round * agents + source], true) {
                            carried.fill(0);
                        }
                        merge(carried, passed, onward);
                    }
                }
            }
        }
        self.work += self.flows.len() * rounds * self.members.len() * (peers + 1) * (words + 4);
    }

    /// The questions, over all worlds, that the lead would get right only with `outsider`.
    fn rescued_by(&self, outsider: usize) -> u64 {
        let LocalView { shape, lead, .. } = *self.view;
        let (mut known, mut passed, mut total) = (vec![0; shape.words], vec![0; shape.words], 0);
        for (world, Flow { right, carried, reaches }) in self.view.worlds.iter().zip(&self.flows) {
            let is_heard = |round: usize| reaches[round * shape.agents + outsider];
            let Some(last) = (0..shape.rounds).rfind(|&round| is_heard(round)) else { continue };
            known.copy_from_slice(&right[shape.bits(0, outsider)]);
            let already = &right[shape.bits(shape.rounds, lead)];
            passed.copy_from_slice(already);
            for round in 0..=last {
                if is_heard(round) {
                    merge(&mut passed, &known, &carried[shape.bits(round, outsider)]);
                }
                for peer in
                    world.heard(shape, round, outsider).filter(|&peer| round < last && self.present[peer])
                {
                    merge(
                        &mut known,
                        &world.open[shape.bits(round, outsider)],
                        &right[shape.bits(round, peer)],
                    );
                }
            }
            total += count(&passed) - count(already);
        }
        total
    }

    fn set_present(&mut self, agent: usize, present: bool) {
        if agent != self.view.lead {
            self.present[agent] = present;
            self.members.retain(|&member| member != agent);
            self.members.extend(present.then_some(agent));
            self.refresh();
        }
    }
}

impl State for Team<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        let LocalView { shape, lead, alone, unit, .. } = *self.view;
        let work = self.flows.len() * shape.rounds * (shape.words + 4) * 2;
        map_items(
            items,
            gains,
            work,
            |item| if item == lead { alone } else { self.rescued_by(item) as f64 * unit },
        );
        self.work += items.len() * work;
    }

    fn add(&mut self, item: usize) -> f64 {
        let gain = self.gain(item);
        self.set_present(item, true);
        gain
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.set_present(item, false);
        self.gain(item)
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::synthetic_debate;

    /// The same worlds, one question and one agent at a time.
    fn replay(view: &LocalView, team: &[usize]) -> f64 {
        let shape = view.shape;
        let mut rescued = 0;
        for (world, question) in
            view.worlds.iter().flat_map(|world| (0..64 * shape.words).map(move |q| (world, q)))
        {
            let bit = |bits: &[u64]| bits[question / 64] >> (question % 64) & 1 == 1;
            let mut right: Vec<usize> =
                team.iter().copied().filter(|&agent| bit(&view.correct[shape.bits(0, agent)])).collect();
            for round in 0..shape.rounds {
                let turns = |agent| {
                    bit(&world.open[shape.bits(round, agent)])
                        && world.heard(shape, round, agent).any(|peer| right.contains(&peer))
                };
                right =
                    team.iter().copied().filter(|&agent| right.contains(&agent) || turns(agent)).collect();
            }
            rescued += u32::from(right.contains(&view.lead));
        }
        view.alone + f64::from(rescued) * view.unit
    }

    #[test]
    fn the_bits_agree_with_a_plain_replay() -> Result<()> {
        for rounds in 1..=5 {
            let view = LocalView::new(&synthetic_debate(9, 150, rounds, rounds as u64)?, 2, 2, 6, 1)?;
            let (mut state, mut team, mut random) = (view.state(), vec![2], random(1, 0));
            let mut value = state.add(2);
            for agent in (0..60).map(|_| random.random_range(0..9)).filter(|&agent| agent != 2) {
                if let Some(at) = team.iter().position(|&member| member == agent) {
                    value -= state.remove(team.remove(at));
                } else {
                    value += state.add(agent);
                    team.push(agent);
                }
                assert!((value - replay(&view, &team)).abs() < 1e-12);
            }
        }
        Ok(())
    }
}
