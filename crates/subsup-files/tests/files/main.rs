//! Files as people save them, and files that must be refused.

mod binary;
mod damage;
mod errors;
mod forms;
mod limits;
mod links;
mod matrix;
mod numbers;
mod objectives;
mod output;
mod place;
mod problem;
mod result;
mod team;

use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use flate2::write::GzEncoder;
use proptest::test_runner::{Config, RngSeed};
use subsup_files::{Ids, ReadOptions, Result, Table, Warnings};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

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

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, parts: &[&str]) {
    let message = result.expect_err(&parts.join(" ")).to_string();
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in: {message}");
    }
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap()
}

fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn zipped(members: &[(&str, &[u8])], method: CompressionMethod) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape}, }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), data].concat()
}

/// A file with this content, which is removed when dropped.
fn saved(content: impl AsRef<[u8]>) -> tempfile::NamedTempFile {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(content.as_ref()).unwrap();
    file
}

/// The same cases on every run; `PROPTEST_CASES` asks for more.
fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}
