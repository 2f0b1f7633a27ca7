//! Results as text for people, as CSV, as charts and as a report.

mod answer;
mod curve;
mod jobs;
pub(crate) mod layout;
pub(crate) mod number;
mod report;
mod shown;
mod summary;

use serde_json::{Map, Value};
use subsup::Solution;
use subsup_files::problem::NamedProblem;
use subsup_files::result::Answer;

pub(crate) use answer::answer_chart;
pub use answer::{answer_csv, answer_table, outlook};
pub(crate) use curve::{curve_chart, curve_csv, curve_table, goal_rule, staircase, value_against_cost};
pub use report::{Section, report};

/// What a job such as `team` adds to the outputs of an answer. All of it is plain text, not markup.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Extras {
    /// Lines at the head of the summary, each a short label and its text.
    pub summary: Vec<(String, String)>,
    /// More columns for the picks, each a header and a text, number or null for each pick.
    pub columns: Vec<(String, Vec<Value>)>,
    /// More notes for the result.
    pub notes: Vec<String>,
    /// More fields for the JSON result.
    pub fields: Map<String, Value>,
    /// More sections for the report.
    pub sections: Vec<Section>,
    /// The answer as GeoJSON, if its items have positions.
    pub geojson: Option<Value>,
}

impl Extras {
    /// The result for a solution of `named.problem`, with these fields and notes.
    pub fn answer(&self, named: &NamedProblem, solution: &Solution) -> Answer {
        let mut answer = Answer::new(named, solution);
        answer.extra.clone_from(&self.fields);
        answer.notes.extend_from_slice(&self.notes);
        answer
    }
}
