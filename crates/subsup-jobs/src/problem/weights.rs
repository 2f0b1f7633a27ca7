//! A number for each target: its weight, or how well it is served already.

use subsup_files::{Error, Format, Ids, Matrix, Result, quoted};

use super::keys::{Section, Source};
use super::loader::Loader;

impl Loader<'_> {
    /// A number for each of the known `targets`, from a table by id or from an array by position.
    /// One that a table leaves out gets `default`, or is an error.
    pub(super) fn per_target(
        &mut self,
        source: &Source,
        key: &str,
        default: Option<f64>,
        targets: &mut Ids,
        section: Section<'_>,
    ) -> Result<Vec<f64>> {
        let path = self.path(source.file(), &section.key(key))?;
        let refuse = |cause: String| Error::new(cause).in_file(path.display());
        if Format::is_array(&path)? {
            let numbers =
                Matrix::open(&path, &source.options(&section.tables.reading), self.warnings)?.into_f64()?;
            if let Some(at) = numbers.iter().position(|&number| number < 0.0) {
                return Err(refuse(format!("entry {at} (from 0) is negative: {}", numbers[at])));
            }
            let cause = format!("there are {} numbers for {} targets", numbers.len(), targets.len());
            return if numbers.len() == targets.len() { Ok(numbers) } else { Err(refuse(cause)) };
        }
        let numbers =
            self.target_table(source, key, false, targets, section)?.into_iter().zip(targets.iter());
        let missing = |id| refuse(format!("there is no row for the target {}", quoted(id)));
        numbers.map(|(number, id)| number.or(default).ok_or_else(|| missing(id))).collect()
    }

    /// Reads a table of target and number, and closes `targets`. In a table that is `shared` with the
    /// links, a target may be repeated with the same number.
    pub(super) fn target_table(
        &mut self,
        source: &Source,
        key: &str,
        shared: bool,
        targets: &mut Ids,
        section: Section<'_>,
    ) -> Result<Vec<Option<f64>>> {
        let details = source.details();
        let target = section.column(|own| &own.target).unwrap_or("target");
        let ids = named_or(details.and_then(|own| own.id.as_deref()), &[target, "target"]);
        let usual = match key {
            "weights" => section.column(|own| &own.weight).unwrap_or("weight"),
            _ => section.column(|own| &own.value).unwrap_or("value"),
        };
        let name = details.and_then(|own| own.column.as_deref()).unwrap_or(usual);
        let path = self.path(source.file(), &section.key(key))?;
        let mut table =
            self.table(&path, source.options(&section.tables.reading), &[&ids[..], &[name]].concat())?;
        let id = table.column_among(&ids).map_err(name_it_in_columns)?;
        let column = table.column(name).map_err(name_it_in_columns)?;
        let mut seen = vec![None; targets.len()];
        while let Some(row) = table.next_row()? {
            let (target, number) = (targets.resolve(&row, id)? as usize, row.non_negative(column)?);
            seen.resize(targets.len(), None);
            match seen[target] {
                None => seen[target] = Some((number, row.location())),
                Some((first, _)) if shared && first == number => {}
                Some((first, location)) => {
                    let target = quoted(targets.name(target));
                    return Err(
                        row.error(id, format!("the id {target} is repeated; it has {first} on {location}"))
                    );
                }
            }
        }
        targets.close_if_open(table.name());
        Ok(seen.into_iter().map(|entry| entry.map(|entry| entry.0)).collect())
    }
}

/// The header that the user gave, or else the usual ones.
pub(super) fn named_or<'a>(given: Option<&'a str>, usual: &[&'a str]) -> Vec<&'a str> {
    let mut names = given.map_or_else(|| usual.to_vec(), |name| vec![name]);
    names.dedup();
    names
}

/// Adds to an error about a missing column how a problem file names another.
pub(super) fn name_it_in_columns(error: Error) -> Error {
    let cause = format!("{}; other headers go under `columns` in the problem file", error.cause());
    Error::new(cause).in_file(error.file().unwrap_or_default())
}
