//! Files as people save them, and files that must be refused.

mod binary;
mod damage;
mod errors;
mod folders;
mod forms;
mod json;
mod limits;
mod links;
mod logs;
mod matrix;
mod numbers;
mod output;
mod sheets;
mod sparse;
mod support;

use std::io::Write;
use std::path::Path;

use flate2::write::GzEncoder;
use subsup_files::{Ids, ReadOptions, Result, Table, Warnings};
use support::*;
use zip::CompressionMethod;

type Site = (String, f64, bool);

const CLEAN: &str = "site,price,open\n007,1250.5,true\n060816029.00,3.25,false\nZürich,12000,true\n";

fn clean_sites() -> Vec<Site> {
    vec![("007".into(), 1250.5, true), ("060816029.00".into(), 3.25, false), ("Zürich".into(), 12000.0, true)]
}

fn options(json: &str) -> ReadOptions {
    serde_json::from_str(json).unwrap()
}

fn table(content: impl AsRef<[u8]>, expected: &[&str]) -> Result<Table> {
    Table::from_bytes("t.csv", content.as_ref().into(), &options("{}"), expected, &Warnings::default())
}

fn sites_of(mut table: Table) -> Result<Vec<Site>> {
    let (site, price, open) = (table.column("site")?, table.column("price")?, table.column("open")?);
    let (mut ids, mut sites) = (Ids::new(), Vec::new());
    while let Some(row) = table.next_row()? {
        let index = ids.add_unique(&row, site)? as usize;
        sites.push((ids.name(index).to_owned(), row.non_negative(price)?, row.boolean(open)?));
    }
    Ok(sites)
}

/// The sites in a file, and the warnings on the way.
fn sites_with(content: impl AsRef<[u8]>, json: &str) -> Result<(Vec<Site>, Vec<String>)> {
    let (warnings, expected) = (Warnings::default(), ["site", "price", "open"]);
    let table = Table::from_bytes("t.csv", content.as_ref().into(), &options(json), &expected, &warnings)?;
    Ok((sites_of(table)?, warnings.take()))
}

fn sites(content: impl AsRef<[u8]>) -> Result<Vec<Site>> {
    sites_with(content, "{}").map(|(sites, _)| sites)
}

/// Every cell as text.
fn cells(mut table: Table) -> Result<Vec<Vec<String>>> {
    let columns: Vec<_> = (0..).map_while(|index| table.column_at(index)).collect();
    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        rows.push(columns.iter().map(|&column| row.text(column).into_owned()).collect());
    }
    Ok(rows)
}

/// The members of a stored zip file, each passed through `change`.
fn rezipped(name: &str, mut change: impl FnMut(&str, Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let mut archive = subsup_files::Archive::open(fixture(name)).unwrap();
    let names = archive.members().to_vec();
    let parts: Vec<_> =
        names.iter().enumerate().map(|(at, name)| change(name, archive.read(at).unwrap())).collect();
    let members: Vec<_> =
        names.iter().zip(&parts).map(|(name, part)| (name.as_str(), part.as_slice())).collect();
    zipped(&members, CompressionMethod::Stored)
}

fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}
