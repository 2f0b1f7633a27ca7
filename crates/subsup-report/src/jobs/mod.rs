//! What `team`, `place` and `sample` add to the outputs of an answer.

mod map;
mod place;
mod team;

use subsup_jobs::Details;

use crate::Extras;

impl From<&Details> for Extras {
    fn from(details: &Details) -> Self {
        match details {
            Details::Plain => Self::default(),
            Details::Team(assessment) => team::extras(assessment),
            Details::Place(placement) => place::extras(placement),
            Details::Sample { description, .. } => {
                Self { summary: vec![("Objective", description.clone())], ..Self::default() }
            }
        }
    }
}
