//! What `team`, `place` and `sample` add to the outputs of an answer.

mod debate;
mod lineup;
mod map;
mod place;

use subsup_jobs::Details;

use crate::Extras;

impl From<&Details> for Extras {
    fn from(details: &Details) -> Self {
        match details {
            Details::Plain => Self::default(),
            Details::Debate(assessment) => debate::extras(assessment),
            Details::Lineup(plan) => lineup::extras(plan),
            Details::Place(placement) => place::extras(placement),
            Details::Sample { read_as, .. } => {
                Self { summary: vec![("Objective", read_as.clone())], ..Self::default() }
            }
        }
    }
}
