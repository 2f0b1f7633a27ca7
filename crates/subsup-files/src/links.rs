//! Tables of links from items to targets.

use std::sync::mpsc;
use std::thread;

use crate::error::quoted;
use crate::ids::{Texts, canonical};
use crate::memory::{filled, reserve};
use crate::{Column, Error, Ids, Location, Result, Row, Table};

const WHAT: &str = "the links";

/// The columns of a table of links.
#[derive(Clone, Copy, Debug)]
pub struct LinkColumns {
    /// The item's id.
    pub item: Column,
    /// The target's id.
    pub target: Column,
    /// The link's value, a number of at least 0, if links have one.
    pub value: Option<Column>,
}

/// Links as compressed sparse rows: those of item `i` are at `offsets[i]..offsets[i + 1]`, in the file's order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Links {
    /// Where each item's links start, and then their number.
    pub offsets: Vec<usize>,
    /// The target of each link. No item has a target twice.
    pub targets: Vec<u32>,
    /// The value of each link; empty without a column of values.
    pub values: Vec<f64>,
}

/// Reads a table of links. A repeated link counts once; with another value it is an error.
///
/// New ids are added to `items` and `targets`, unless those are [closed](Ids::close). Without `targets`, the
/// targets are items too, as in a graph.
pub fn read_links(
    table: &mut Table,
    columns: LinkColumns,
    items: &mut Ids,
    targets: Option<&mut Ids>,
) -> Result<Links> {
    read_links_where(table, columns, None, items, targets)
}

/// As [`read_links`], for links without values: a row with 0 or false under `indicator` gives ids but no link.
pub fn read_links_where(
    table: &mut Table,
    columns: LinkColumns,
    indicator: Option<Column>,
    items: &mut Ids,
    targets: Option<&mut Ids>,
) -> Result<Links> {
    debug_assert!(indicator.is_none() || columns.value.is_none());
    let mut collector = Collector { items, targets, runs: Vec::new(), links: Links::default() };
    collector.collect(table, columns, indicator).map_err(|error| error.in_file(table.name()))?;
    let Collector { items, targets, runs, links } = collector;
    let targets = targets.map_or(&*items, |targets| targets);
    let mut links = group(links, &runs, items.len()).map_err(|error| error.in_file(table.name()))?;
    match drop_repeats(&mut links, targets.len()) {
        Ok(()) => Ok(links),
        Err((item, target)) => Err(conflict(table, columns, items.name(item), targets.name(target))),
    }
}

/// Whether a cell says that its row is a link. Anything does but 0 and false; a missing value says neither.
fn is_link(row: &Row<'_>, indicator: Column) -> Result<bool> {
    if row.is_missing(indicator) {
        return Err(row.error(indicator, "the value is missing; write 1 for a link, or 0 for none"));
    }
    match row.number(indicator) {
        Ok(number) => Ok(number != 0.0),
        Err(error) if row.is_uncalculated(indicator) => Err(error),
        Err(_) => Ok(row.boolean(indicator).unwrap_or(true)),
    }
}

/// Rows on their way from the thread that parses to the thread that looks up ids.
#[derive(Default)]
struct Batch {
    /// The item of each run of rows with the same item, and the run's length.
    items: Texts,
    lengths: Vec<u32>,
    targets: Texts,
    values: Vec<f64>,
    /// Whether each row is a link; empty if no column says.
    linked: Vec<bool>,
    locations: Vec<Location>,
}

impl Batch {
    /// Replaces the content by the next rows. False at the end of the table.
    fn fill(&mut self, table: &mut Table, columns: LinkColumns, indicator: Option<Column>) -> Result<bool> {
        const ROWS: usize = 8192;
        const BYTES: usize = 1 << 20;
        self.items.clear();
        self.lengths.clear();
        self.targets.clear();
        self.values.clear();
        self.linked.clear();
        self.locations.clear();
        while self.locations.len() < ROWS && self.items.bytes() + self.targets.bytes() < BYTES {
            let Some(row) = table.next_row()? else { return Ok(false) };
            let (item, target) = (row.id(columns.item)?, row.id(columns.target)?);
            if let Some(column) = columns.value {
                self.values.push(row.non_negative(column)?);
            }
            if let Some(indicator) = indicator {
                self.linked.push(is_link(&row, indicator)?);
            }
            match self.lengths.last_mut() {
                Some(length) if self.items.get(self.items.len() - 1) == item => *length += 1,
                _ => {
                    self.items.push(&item)?;
                    self.lengths.push(1);
                }
            }
            self.targets.push(&target)?;
            self.locations.push(row.location());
        }
        Ok(true)
    }
}

struct Collector<'a> {
    items: &'a mut Ids,
    targets: Option<&'a mut Ids>,
    /// Each run of links with the same item: the item and the length.
    runs: Vec<(u32, u32)>,
    /// Targets and values in the file's order.
    links: Links,
}

impl Collector<'_> {
    fn collect(&mut self, table: &mut Table, columns: LinkColumns, indicator: Option<Column>) -> Result<()> {
        const IN_FLIGHT: usize = 8;
        let names = [columns.item, columns.target].map(|column| table.column_name(column).to_owned());
        let mut first = Batch::default();
        let more = first.fill(table, columns, indicator);
        self.add(&first, &names)?;
        if !more? {
            return Ok(());
        }
        thread::scope(|scope| {
            let (send_full, full) = mpsc::sync_channel(IN_FLIGHT);
            let (send_spare, spare) = mpsc::channel();
            thread::Builder::new().spawn_scoped(scope, move || {
                loop {
                    let mut batch: Batch = spare.try_recv().unwrap_or_default();
                    let more = batch.fill(table, columns, indicator);
                    let last = !matches!(more, Ok(true));
                    if send_full.send((batch, more)).is_err() || last {
                        break;
                    }
                }
            })?;
            for (batch, more) in full {
                self.add(&batch, &names)?;
                more?;
                // This fails only once the parser has finished and needs no more.
                let _ = send_spare.send(batch);
            }
            Ok(())
        })
    }

    fn add(&mut self, batch: &Batch, [item_column, target_column]: &[String; 2]) -> Result<()> {
        let Links { targets, values, .. } = &mut self.links;
        let mut items = Vec::with_capacity(batch.items.len());
        self.items.intern_all(&batch.items, &mut items).map_err(|error| {
            let row: u32 = batch.lengths[..items.len()].iter().sum();
            error.at(batch.locations[row as usize]).in_column(item_column)
        })?;
        reserve(&mut self.runs, items.len(), WHAT)?;
        let first_run = self.runs.len();
        self.runs.extend(items.into_iter().zip(batch.lengths.iter().copied()));

        let before = targets.len();
        if before + batch.targets.len() >= u32::MAX as usize {
            return Err(Error::new(format!("more links than the limit of {}", u32::MAX)));
        }
        reserve(targets, batch.targets.len(), WHAT)?;
        let ids = self.targets.as_deref_mut().unwrap_or(self.items);
        ids.intern_all(&batch.targets, targets)
            .map_err(|error| error.at(batch.locations[targets.len() - before]).in_column(target_column))?;
        if !batch.linked.is_empty() {
            let mut linked = batch.linked.iter();
            for (_, length) in &mut self.runs[first_run..] {
                *length = linked.by_ref().take(*length as usize).filter(|&&linked| linked).count() as u32;
            }
            let rows = targets.split_off(before).into_iter().zip(&batch.linked);
            targets.extend(rows.filter_map(|(target, linked)| linked.then_some(target)));
        }
        reserve(values, batch.values.len(), WHAT)?;
        values.extend_from_slice(&batch.values);
        Ok(())
    }
}

/// Brings each item's links together, by a counting sort unless the file has them in order.
fn group(links: Links, runs: &[(u32, u32)], items: usize) -> Result<Links> {
    let mut offsets = vec![0; items + 1];
    for &(item, length) in runs {
        offsets[item as usize + 1] += length as usize;
    }
    for item in 0..items {
        offsets[item + 1] += offsets[item];
    }
    if runs.is_sorted_by_key(|run| run.0) {
        return Ok(Links { offsets, ..links });
    }
    let targets = scatter(links.targets, runs, &offsets)?;
    let values = if links.values.is_empty() { Vec::new() } else { scatter(links.values, runs, &offsets)? };
    Ok(Links { offsets, targets, values })
}

/// Moves each run of `entries` to its place among those of its item.
fn scatter<T: Copy + Default>(entries: Vec<T>, runs: &[(u32, u32)], offsets: &[usize]) -> Result<Vec<T>> {
    let mut sorted = filled(T::default(), entries.len(), WHAT)?;
    let mut next: Vec<_> = offsets.iter().map(|&offset| offset as u32).collect();
    let (mut starts, mut rest) = (Vec::new(), entries.as_slice());
    // Finding all destinations first keeps the random writes from waiting for random reads.
    for runs in runs.chunks(256) {
        starts.clear();
        starts.extend(runs.iter().map(|&(item, length)| {
            next[item as usize] += length;
            next[item as usize] - length
        }));
        for (&start, &(_, length)) in starts.iter().zip(runs) {
            let run;
            (run, rest) = rest.split_at(length as usize);
            match run {
                &[entry] => sorted[start as usize] = entry,
                _ => sorted[start as usize..][..run.len()].copy_from_slice(run),
            }
        }
    }
    Ok(sorted)
}

/// Keeps the first of equal links. Fails with the item and target of a link that has two values.
fn drop_repeats(links: &mut Links, target_count: usize) -> Result<(), (usize, usize)> {
    let Links { offsets, targets, values } = links;
    // One bit for each target stays in the cache, where an index for each would not.
    let mut seen = vec![0u64; target_count.div_ceil(64)];
    let (mut start, mut kept) = (0, 0);
    for item in 0..offsets.len() - 1 {
        let (first, end) = (kept, offsets[item + 1]);
        let mut repeats = Vec::new();
        for link in start..end {
            let target = targets[link];
            let (word, bit) = (&mut seen[target as usize / 64], 1 << (target % 64));
            if *word & bit != 0 {
                repeats.extend(values.get(link).map(|&value| (target, value)));
                continue;
            }
            *word |= bit;
            targets[kept] = target;
            if let Some(&value) = values.get(link) {
                values[kept] = value;
            }
            kept += 1;
        }
        if !repeats.is_empty() {
            repeats.extend((first..kept).map(|link| (targets[link], values[link])));
            repeats.sort_unstable_by_key(|link| link.0);
            if let Some(pair) =
                repeats.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
            {
                return Err((item, pair[0].0 as usize));
            }
        }
        for &target in &targets[first..kept] {
            seen[target as usize / 64] = 0;
        }
        (start, offsets[item + 1]) = (end, kept);
    }
    targets.truncate(kept);
    targets.shrink_to_fit();
    values.truncate(kept);
    values.shrink_to_fit();
    Ok(())
}

/// Reads the table again for the lines of a link with two values, since lines are not kept.
#[cold]
fn conflict(table: &Table, columns: LinkColumns, item: &str, target: &str) -> Error {
    let link = format!("the link from {} to {}", quoted(item), quoted(target));
    let search = || {
        let (mut again, mut first) = (table.reopen()?, None);
        while let (Some(row), Some(column)) = (again.next_row()?, columns.value) {
            let value = row.number(column)?;
            if canonical(&row.text(columns.item)) == item && canonical(&row.text(columns.target)) == target {
                let (location, other) = *first.get_or_insert((row.location(), value));
                if value != other {
                    return Err(
                        row.error(column, format!("{link} has the value {value}, but {other} on {location}"))
                    );
                }
            }
        }
        Ok(())
    };
    search().err().unwrap_or_else(|| table.error(format!("{link} is listed with two values")))
}
