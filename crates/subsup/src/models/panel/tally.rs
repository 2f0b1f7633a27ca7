//! Counting the votes on 64 questions at a time.
//!
//! A count for each question is held *bit-sliced*: as one set of questions for each binary digit, the
//! lowest first. Adding one to all counts is then a ripple-carry addition over whole words.

use super::Panel;
use super::questions::Questions;

/// How the answers of a lineup stand. Its lists have an entry for each member.
pub(super) struct Tally<'t> {
    panel: &'t Panel,
    lineup: &'t [usize],
    /// Where no answer has more votes than the member's. If all abstain, that holds for each of them.
    pub(super) leads: Vec<Questions>,
    /// The votes for the member's answer.
    votes: Vec<Vec<Questions>>,
    /// The most votes for any answer.
    most: Vec<Questions>,
}

impl<'t> Tally<'t> {
    pub(super) fn new(panel: &'t Panel, lineup: &'t [usize]) -> Self {
        let (digits, none) = (lineup.len().max(1).ilog2() as usize + 1, panel.nothing.clone());
        let mut carry = none.clone();
        let count = |&member: &usize| {
            let mut votes = vec![none.clone(); digits];
            for (earlier, &other) in lineup.iter().enumerate() {
                carry.words_mut().copy_from_slice(panel.same(member, other).words());
                for digit in &mut votes[..=(earlier + 1).ilog2() as usize] {
                    let pairs = digit.words_mut().iter_mut().zip(carry.words_mut());
                    pairs.for_each(|(digit, carry)| (*digit, *carry) = (*digit ^ *carry, *digit & *carry));
                }
            }
            votes
        };
        let votes: Vec<_> = lineup.iter().map(count).collect();

        // From the highest digit down, a member with a 0 drops out where one who is still in has a 1.
        let (mut leads, mut most) = (vec![!&none; lineup.len()], vec![none; digits]);
        for (digit, most) in most.iter_mut().enumerate().rev() {
            leads.iter().zip(&votes).for_each(|(leads, votes)| most.add_common(leads, &votes[digit]));
            leads.iter_mut().zip(&votes).for_each(|(leads, votes)| leads.remove(&(&*most - &votes[digit])));
        }
        Self { panel, lineup, leads, votes, most }
    }

    /// Where the vote is right: the first member who leads has a right answer.
    pub(super) fn right(&self) -> Questions {
        let (mut right, mut open) = (self.panel.nothing.clone(), !&self.panel.nothing);
        for (&member, leads) in self.lineup.iter().zip(&self.leads) {
            right.add_common(&(&open & leads), self.panel.correct(member));
            open.remove(leads);
        }
        right
    }

    /// How many questions the vote would get right with each one of `newcomers`, each an agent and the
    /// number of members listed before it. It is exact if equal answers are graded alike.
    pub(super) fn right_with(&self, newcomers: &[(usize, usize)]) -> Vec<usize> {
        let (right, none) = (self.right(), self.panel.nothing.clone());
        // `open[k]` is where none of the first k members leads, so that the next would win a tie.
        let mut open = vec![!&none];
        self.leads.iter().for_each(|leads| open.push(&open[open.len() - 1] - leads));
        let (one_less, silent) = decrement(&self.most);
        let scattered = equal(&one_less, &vec![none; one_less.len()]);
        let trails: Vec<_> = self.votes.iter().map(|votes| equal(votes, &one_less)).collect();

        let score = |&(agent, place): &(usize, usize)| {
            // Its answer wins where it is the only one, or ties at one vote, or draws level or ahead.
            let mut wins = &(&scattered & &open[place]) | &silent;
            wins = &wins & self.panel.same(agent, agent);
            for (at, &member) in self.lineup.iter().enumerate() {
                let standing = self.leads[at].words().iter().zip(trails[at].words());
                let joins = self.panel.same(agent, member).words().iter().zip(open[at.min(place)].words());
                for (wins, ((leads, trails), (same, open))) in
                    wins.words_mut().iter_mut().zip(standing.zip(joins))
                {
                    *wins |= same & (leads | trails & open);
                }
            }
            let mut after = &right - &wins;
            after.add_common(&wins, self.panel.correct(agent));
            after.among(&self.panel.graded)
        };
        newcomers.iter().map(score).collect()
    }
}

/// Each count less one, and where it was 0.
fn decrement(count: &[Questions]) -> (Vec<Questions>, Questions) {
    let mut borrow = !&count[0].none();
    let lower = |digit: &Questions| {
        let lowered = digit.differing(&borrow);
        borrow.remove(digit);
        lowered
    };
    (count.iter().map(lower).collect(), borrow)
}

/// Where two counts are equal.
fn equal(count: &[Questions], other: &[Questions]) -> Questions {
    let mut equal = !&count[0].none();
    count.iter().zip(other).for_each(|(digit, other)| equal.remove(&digit.differing(other)));
    equal
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::models::Attempts;

    #[test]
    fn a_newcomer_is_scored_as_a_fresh_count_would() {
        let mut random = crate::numeric::random(0, 0);
        for size in 0..10 {
            let agent = |_| {
                let answers: Vec<_> =
                    (0..200).map(|_| Some(random.random_range(0..5)).filter(|&code| code < 4)).collect();
                Attempts::new(answers.iter().map(|&code| code == Some(0)).collect(), vec![0.0; 200])
                    .with_answers(answers)
            };
            let panel = Panel::new((0..=size).map(agent).collect()).unwrap();
            let lineup: Vec<_> = (0..size).collect();
            for place in 0..=size {
                let joined = [&lineup[..place], &[size], &lineup[place..]].concat();
                let fresh = Tally::new(&panel, &joined).right().among(&panel.graded);
                assert_eq!(Tally::new(&panel, &lineup).right_with(&[(size, place)]), [fresh]);
            }
        }
    }
}
