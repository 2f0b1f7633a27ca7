//! Tables of links: from items to targets, or between items as in a graph.

use subsup::Sparse;
use subsup_files::{
    Column, Error, Ids, LinkColumns, Links, Result, Table, canonical, quoted, read_links, read_links_where,
};

use super::keys::Section;
use super::loader::Loader;
use super::weights::{name_it_in_columns, named_or};

/// The headers under which 0 or false says that a row is no link, as in a melted matrix.
const INDICATOR: &[&str] = &[
    "covered",
    "covers",
    "cover",
    "coverage",
    "is_covered",
    "link",
    "linked",
    "is_linked",
    "present",
    "hit",
    "value",
];

/// Whether the links carry a number, and its usual headers.
#[derive(Clone, Copy)]
pub(super) enum LinkValues {
    Absent,
    Required(&'static [&'static str]),
    /// Each link counts 1 if the table has only the two columns of ids.
    Optional(&'static [&'static str]),
}

/// A table of links as the core takes it.
pub(super) struct LinkTable {
    pub(super) links: Sparse<'static>,
    /// `None` if the targets are items.
    pub(super) targets: Option<Ids>,
    pub(super) weights: Option<Vec<f64>>,
    table: Table,
    columns: LinkColumns,
}

impl Loader<'_> {
    /// Reads links from items to targets, and the targets' weights.
    pub(super) fn network(
        &mut self,
        file: &str,
        link_values: LinkValues,
        section: Section<'_>,
    ) -> Result<LinkTable> {
        let id_header = self.item_table.as_ref().and_then(|item_table| item_table.id.clone());
        let items = ["item", id_header.as_deref().unwrap_or("item")];
        let (mut table, columns) = self.link_table(file, [&items, &["target"]], link_values, section)?;

        // With the targets known first, a link to one that has no weight is refused at its line.
        let mut targets = Ids::new();
        let weights =
            section.tables.weights.as_ref().map(|source| {
                self.target_table(source, "weights", source.file() == file, &mut targets, section)
            });
        let weights = weights.transpose()?.map(|weights| weights.into_iter().flatten().collect());
        let indicator = self.indicator(&table, columns)?;
        let links = read_links_where(&mut table, columns, indicator, &mut self.items, Some(&mut targets))?;
        targets.close_if_open(table.name());
        self.count("Targets", targets.len());
        let links = self.sparse(links, targets.len(), &table)?;
        Ok(LinkTable { links, targets: Some(targets), weights, table, columns })
    }

    /// The column that says which rows are links, where links have no values.
    fn indicator(&self, table: &Table, columns: LinkColumns) -> Result<Option<Column>> {
        if columns.value.is_some() {
            return Ok(None);
        }
        for name in INDICATOR {
            let found = table.find(&[name])?;
            if let Some(column) = found.filter(|column| ![columns.item, columns.target].contains(column)) {
                let cause = "a row with 0 or false here is no link, and otherwise every link counts alike";
                self.warnings.push(table.error(cause).in_column(table.column_name(column)));
                return Ok(Some(column));
            }
        }
        Ok(None)
    }

    /// Reads edges between items.
    pub(super) fn graph(
        &mut self,
        file: &str,
        link_values: LinkValues,
        undirected: bool,
        section: Section<'_>,
    ) -> Result<LinkTable> {
        const ENDS: [&[&str]; 2] =
            [&["item", "source", "from", "FromNodeId", "a"], &["target", "to", "ToNodeId", "b"]];
        let (mut table, columns) = self.link_table(file, ENDS, link_values, section)?;
        let unread = table.find(&["value"])?.filter(|_| columns.value.is_none());
        if let Some(column) = unread.filter(|column| ![columns.item, columns.target].contains(column)) {
            let cause = "not used by this objective, for which every link counts alike";
            self.warnings.push(table.error(cause).in_column(table.column_name(column)));
        }
        let links = read_links(&mut table, columns, &mut self.items, None)?;
        let links = self.sparse(links, self.items.len(), &table)?;
        let mut graph = LinkTable { links, targets: None, weights: None, table, columns };
        if undirected {
            graph.links = both_ways(&graph.links).map_err(|error| graph.refusal(error, &self.items))?;
        }
        Ok(graph)
    }

    fn link_table(
        &mut self,
        file: &str,
        usual: [&[&str]; 2],
        link_values: LinkValues,
        section: Section<'_>,
    ) -> Result<(Table, LinkColumns)> {
        self.require_ids()?;
        let given = [
            section.column(|own| &own.item),
            section.column(|own| &own.target),
            section.column(|own| &own.value),
        ];
        let values = match link_values {
            LinkValues::Absent => &[],
            LinkValues::Required(names) | LinkValues::Optional(names) => names,
        };
        let is_unused = given[2].is_some() && values.is_empty();
        self.forbid(&section.key("columns"), "value", is_unused, "is not used by this objective")?;
        let names = [named_or(given[0], usual[0]), named_or(given[1], usual[1]), named_or(given[2], values)];
        let path = self.path(file, &section.key("file"))?;
        let table = self.table(&path, section.tables.reading.clone(), &names.concat())?;
        let find = |index: usize| match table.column_at(index) {
            Some(column) if !table.has_header() && given[index].is_none() => Ok(column),
            _ => table.column_among(&names[index]).map_err(name_it_in_columns),
        };
        let has_values = match link_values {
            LinkValues::Absent => false,
            LinkValues::Required(_) => true,
            LinkValues::Optional(_) => given[2].is_some() || table.columns().len() > 2,
        };
        let columns =
            LinkColumns { item: find(0)?, target: find(1)?, value: has_values.then(|| find(2)).transpose()? };
        if columns.item == columns.target {
            let name = quoted(table.column_name(columns.item));
            return Err(name_it_in_columns(
                table.error(format!("the column {name} cannot hold both items and targets")),
            ));
        }
        Ok((table, columns))
    }

    fn sparse(&mut self, links: Links, targets: usize, table: &Table) -> Result<Sparse<'static>> {
        self.items.close_if_open(table.name());
        if links.targets.is_empty() {
            self.warnings.push(table.error("there are no links"));
        }
        self.count("Links", links.targets.len());
        let sparse = match links.values.is_empty() {
            true => Sparse::from_csr(targets, links.offsets, links.targets),
            false => Sparse::from_csr_values(targets, links.offsets, links.targets, links.values),
        };
        sparse.map_err(|error| table.error(error))
    }
}

fn both_ways(graph: &Sparse<'_>) -> subsup::Result<Sparse<'static>> {
    let (mut from, mut to, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for item in 0..graph.rows() {
        for (target, value) in graph.row(item) {
            from.extend([item as u32, target as u32]);
            to.extend([target as u32, item as u32]);
            values.extend([value; 2]);
        }
    }
    Sparse::from_links(graph.rows(), graph.columns(), &from, &to, Some(&values))
}

impl LinkTable {
    pub(super) fn has_values(&self) -> bool {
        self.columns.value.is_some()
    }

    /// Locates an error of the core about these links at its line, which is found by reading them again.
    pub(super) fn refusal(&self, error: subsup::Error, items: &Ids) -> Error {
        let subsup::Error::Invalid(subsup::Invalid { place: Some(place), cause, .. }) = &error else {
            return self.table.error(error);
        };
        let (item, target) = match *place {
            subsup::Place::Cell(item, target) => {
                (items.name(item), self.targets.as_ref().unwrap_or(items).name(target))
            }
            subsup::Place::Row(item) => {
                return self.table.error(format!("the item {}: {cause}", quoted(items.name(item))));
            }
            _ => return self.table.error(error),
        };
        let cause = format!("the link from {} to {}: {cause}", quoted(item), quoted(target));
        let search = || {
            let (mut table, columns) = (self.table.reopen()?, self.columns);
            while let Some(row) = table.next_row()? {
                if canonical(&row.text(columns.item)) == item
                    && canonical(&row.text(columns.target)) == target
                {
                    return Err(row.error(columns.value.unwrap_or(columns.target), &cause));
                }
            }
            Ok(())
        };
        search().err().unwrap_or_else(|| self.table.error(&cause))
    }
}
