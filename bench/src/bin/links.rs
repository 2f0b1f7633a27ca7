//! Loading a CSV of 10,000,000 links, against the csv crate's walk over it and against a tenth of the links.
//!
//! The files are synthetic: each item has 50 targets, drawn uniformly from twice as many targets as items.
//! Loading includes opening the file, interning both columns of ids, grouping by item and dropping repeats.

use std::error::Error;
use std::io::{BufWriter, Write};
use std::path::Path;

use rand::RngExt;
use rand::seq::SliceRandom;
use subsup_bench::{at_most, fastest, random};
use subsup_files::{Ids, LinkColumns, ReadOptions, Table, Warnings, read_links};
use tempfile::NamedTempFile;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const LINKS: usize = 10_000_000;
const LINKS_PER_ITEM: usize = 50;
const REPEATS: usize = 7;

fn write_links(count: usize, shuffled: bool) -> Result<NamedTempFile> {
    let mut random = random(7);
    let targets = 2 * count / LINKS_PER_ITEM;
    let mut links: Vec<_> =
        (0..count).map(|link| (link / LINKS_PER_ITEM, random.random_range(0..targets))).collect();
    if shuffled {
        links.shuffle(&mut random);
    }
    let file = NamedTempFile::new()?;
    let mut output = BufWriter::new(file.reopen()?);
    writeln!(output, "item,target")?;
    for (item, target) in links {
        writeln!(output, "i{item},t{target}")?;
    }
    output.flush()?;
    Ok(file)
}

/// The csv crate's fastest walk over records: as bytes, into one buffer.
fn walk(path: &Path) -> Result<usize> {
    let (mut reader, mut record, mut count) = (csv::Reader::from_path(path)?, csv::ByteRecord::new(), 0);
    while reader.read_byte_record(&mut record)? {
        count += 1;
    }
    Ok(count)
}

fn load(path: &Path) -> Result<usize> {
    let mut table = Table::open(path, &ReadOptions::default(), &["item", "target"], &Warnings::default())?;
    let columns = LinkColumns { item: table.column("item")?, target: table.column("target")?, value: None };
    Ok(read_links(&mut table, columns, &mut Ids::new(), Some(&mut Ids::new()))?.targets.len())
}

fn seconds(run: fn(&Path) -> Result<usize>, file: &NamedTempFile) -> Result<f64> {
    let (seconds, outcome) = fastest(REPEATS, || run(file.path()));
    outcome.map(|_| seconds)
}

fn main() -> Result<()> {
    for (order, shuffled) in [("grouped by item", false), ("shuffled", true)] {
        let (whole, tenth) = (write_links(LINKS, shuffled)?, write_links(LINKS / 10, shuffled)?);
        let (walk, whole, tenth) = (seconds(walk, &whole)?, seconds(load, &whole)?, seconds(load, &tenth)?);
        println!("{LINKS} links, {order}: load {whole:.3} s, csv walk {walk:.3} s, a tenth {tenth:.3} s");
        at_most("load over the csv crate's walk", whole / walk, 3.0);
        at_most("load over that of a tenth", whole / tenth, 12.0);
    }
    Ok(())
}
