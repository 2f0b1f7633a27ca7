//! What the tests of this crate share with those of `subsup-jobs`.

use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use subsup_files::Result;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

#[track_caller]
pub(super) fn assert_refused<T: std::fmt::Debug>(result: Result<T>, parts: &[&str]) {
    let message = result.expect_err(&parts.join(" ")).to_string();
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in: {message}");
    }
}

pub(super) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

pub(super) fn stored(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap()
}

pub(super) fn zipped(members: &[(&str, &[u8])], method: CompressionMethod) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub(super) fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape}, }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), data].concat()
}

/// A file with this content, which is removed when dropped.
pub(super) fn saved(content: impl AsRef<[u8]>) -> tempfile::NamedTempFile {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(content.as_ref()).unwrap();
    file
}

/// The same cases on every run; `PROPTEST_CASES` asks for more.
pub(super) fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// Where, how many bytes go, and what takes their place.
pub(super) type Edit = (Index, usize, Vec<u8>);

pub(super) fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let telling = prop::sample::select(&b"\",;\t\r\n .-e09[]{}\\\0\xc3\x7f\xff"[..]);
    let byte = prop_oneof![telling, any::<u8>()];
    let overwrite = prop::collection::vec(byte.clone(), 1..5).prop_map(|bytes| (bytes.len(), bytes));
    let resize = (prop_oneof![0..4usize, 0..2000usize], prop::collection::vec(byte, 0..4));
    let edit = (any::<Index>(), prop_oneof![4 => overwrite, 1 => resize]);
    prop::collection::vec(edit.prop_map(|(at, (removed, added))| (at, removed, added)), 1..4)
}

pub(super) fn damaged(mut bytes: Vec<u8>, edits: &[Edit]) -> Vec<u8> {
    for (at, removed, added) in edits {
        let at = at.index(bytes.len() + 1);
        bytes.splice(at..bytes.len().min(at + removed), added.iter().copied());
    }
    bytes
}
