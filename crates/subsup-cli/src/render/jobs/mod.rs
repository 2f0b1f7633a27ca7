//! What `team`, `place` and `sample` add to the outputs of an answer.

mod map;
mod place;
mod team;

use subsup_files::sample::Dataset;

use super::Extras;

impl Extras {
    /// Says how the rows were compared, and gives their numbers from 0 as the field `rows`.
    pub fn of_sample(dataset: &Dataset, selected: &[usize]) -> Self {
        Self {
            summary: vec![("Objective".to_owned(), dataset.description.clone())],
            fields: [("rows".to_owned(), selected.into())].into_iter().collect(),
            ..Self::default()
        }
    }
}
