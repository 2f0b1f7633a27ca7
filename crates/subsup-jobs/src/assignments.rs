//! Who serves whom: each point's site, or each row's representative.

use std::path::Path;

use subsup_files::{Field, Ids, Result, write_table};

/// The index of the item that serves a target, and their distance or similarity.
pub(crate) type Served = Option<(usize, f64)>;

/// A table with a row for each point of demand, or for each row of a sample's data.
#[derive(Debug)]
pub struct Assignments<'a> {
    /// The headers of the target, of the item that serves it, and of the number between them.
    pub headers: [&'static str; 3],
    /// The ids of the targets, unless they are numbered from 0.
    pub targets: Option<&'a Ids>,
    /// The ids of the items.
    pub items: &'a Ids,
    /// For each target: the item and the number, unless no item serves it.
    pub served: Vec<Served>,
}

impl Assignments<'_> {
    /// Writes the table in the format that the extension of `path` names.
    pub fn write(&self, path: &Path) -> Result<()> {
        let rows = self.served.iter().enumerate().map(|(target, served)| {
            let target =
                self.targets.map_or(Field::Integer(target as i64), |ids| Field::Text(ids.name(target)));
            match *served {
                Some((item, number)) => [target, Field::Text(self.items.name(item)), Field::Number(number)],
                None => [target, Field::Empty, Field::Empty],
            }
        });
        write_table(path, self.headers, rows)
    }
}
