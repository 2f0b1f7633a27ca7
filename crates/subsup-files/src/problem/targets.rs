//! Links from items to targets, and a number for each target.

use subsup::Sparse;

use super::loader::Loader;
use super::spec::{Columns, Reading, Source};
use crate::error::quoted;
use crate::{Error, Format, Ids, LinkColumns, Links, Matrix, Result, Table, read_links};

/// The files of one objective: where its section stands, and how they are to be read.
#[derive(Clone, Copy)]
pub(super) struct Section<'a> {
    pub(super) at: &'a str,
    pub(super) columns: Option<&'a Columns>,
    pub(super) reading: &'a Reading,
}

impl<'a> Section<'a> {
    pub(super) fn key(&self, name: &str) -> String {
        format!("{}.{name}", self.at)
    }

    pub(super) fn column(&self, pick: fn(&Columns) -> &Option<String>) -> Option<&'a str> {
        pick(self.columns?).as_deref()
    }
}

/// A table of links as the core takes it.
pub(super) struct Network {
    pub(super) links: Sparse<'static>,
    pub(super) targets: Ids,
    pub(super) weights: Option<Vec<f64>>,
}

impl Loader<'_> {
    /// Reads links, with a number on each if `values` has the usual headers for it.
    pub(super) fn network(
        &mut self,
        file: &str,
        values: &[&str],
        weights: Option<&Source>,
        section: Section<'_>,
    ) -> Result<Network> {
        self.require_ids()?;
        let path = self.path(file, &section.key("file"))?;
        let listed_as = self.listing.as_ref().and_then(|listing| listing.id.clone());
        let item =
            named_or(section.column(|own| &own.item), &["item", listed_as.as_deref().unwrap_or("item")]);
        let target = named_or(section.column(|own| &own.target), &["target"]);
        let value = section.column(|own| &own.value);
        self.forbid(
            &section.key("columns"),
            &[("value", value.is_some() && values.is_empty())],
            "is not read by this kind of objective",
        )?;
        let value = named_or(value, values);

        // With the targets known first, a link to one that has no weight is refused at its line.
        let mut targets = Ids::new();
        let weights = match weights {
            Some(source) => {
                let shared = source.file() == file;
                Some(
                    self.listed(source, "weights", shared, &mut targets, section)?
                        .into_iter()
                        .flatten()
                        .collect(),
                )
            }
            None => None,
        };
        let mut table =
            self.table(&path, section.reading.options(), &[&item[..], &target, &value].concat())?;
        let find = |names: &[&str]| table.column_among(names).map_err(name_it_in_columns);
        let columns = LinkColumns {
            item: find(&item)?,
            target: find(&target)?,
            value: (!value.is_empty()).then(|| find(&value)).transpose()?,
        };
        let links = read_links(&mut table, columns, &mut self.items, Some(&mut targets))?;
        for ids in [&mut self.items, &mut targets].into_iter().filter(|ids| !ids.is_closed()) {
            ids.close(table.name());
        }
        self.count("Targets", targets.len());
        self.count("Links", links.targets.len());
        Ok(Network { links: sparse(links, targets.len(), &table)?, targets, weights })
    }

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
        if Format::of(&path)? == Some(Format::Npy) {
            let numbers = Matrix::open(&path, &source.options(section.reading), self.warnings)?.into_f64()?;
            if let Some(at) = numbers.iter().position(|&number| number < 0.0) {
                return Err(refuse(format!("entry {at} (from 0) is negative: {}", numbers[at])));
            }
            let cause = format!("there are {} numbers for {} targets", numbers.len(), targets.len());
            return if numbers.len() == targets.len() { Ok(numbers) } else { Err(refuse(cause)) };
        }
        let numbers = self.listed(source, key, false, targets, section)?.into_iter().zip(targets.iter());
        let missing = |id| refuse(format!("there is no row for the target {}", quoted(id)));
        numbers.map(|(number, id)| number.or(default).ok_or_else(|| missing(id))).collect()
    }

    /// Reads a table of target and number, and closes `targets`. In a table that is `shared` with the
    /// links, a target may be repeated with the same number.
    fn listed(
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
        let mut table = self.table(&path, source.options(section.reading), &[&ids[..], &[name]].concat())?;
        let id = table.column_among(&ids).map_err(name_it_in_columns)?;
        let column = table.column(name).map_err(name_it_in_columns)?;
        let mut seen = vec![None; targets.len()];
        while let Some(row) = table.next_row()? {
            let (target, number) = (targets.resolve(&row, id)? as usize, row.non_negative(column)?);
            seen.resize(targets.len(), None);
            match seen[target] {
                None => seen[target] = Some((number, row.place())),
                Some((first, _)) if shared && first == number => {}
                Some((first, place)) => {
                    let target = quoted(targets.name(target));
                    return Err(
                        row.error(id, format!("the id {target} is repeated; it has {first} on {place}"))
                    );
                }
            }
        }
        if !targets.is_closed() {
            targets.close(table.name());
        }
        Ok(seen.into_iter().map(|entry| entry.map(|entry| entry.0)).collect())
    }
}

/// The header that the user gave, or else the usual ones.
pub(super) fn named_or<'a>(given: Option<&'a str>, usual: &[&'a str]) -> Vec<&'a str> {
    let mut names = given.map_or_else(|| usual.to_vec(), |name| vec![name]);
    names.dedup();
    names
}

pub(super) fn name_it_in_columns(error: Error) -> Error {
    let cause = format!("{}; other headers go under `columns` in the problem file", error.cause());
    Error::new(cause).in_file(error.file().unwrap_or_default())
}

pub(super) fn sparse(links: Links, targets: usize, table: &Table) -> Result<Sparse<'static>> {
    let sparse = match links.values.is_empty() {
        true => Sparse::from_csr(targets, links.offsets, links.targets),
        false => Sparse::from_csr_values(targets, links.offsets, links.targets, links.values),
    };
    sparse.map_err(|error| table.error(error))
}
