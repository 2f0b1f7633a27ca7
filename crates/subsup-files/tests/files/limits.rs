//! Input past each limit is refused, and input at the limit is read.

use std::sync::Arc;

use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use subsup_files::limits::{COLUMNS, LINE_BYTES, NESTING, UNPACKED_BYTES};
use subsup_files::{Archive, require_memory};

use super::*;

#[test]
fn line_length() {
    let long = "x".repeat(LINE_BYTES + 1);
    assert_refused(sites(&long), &["line 1", "limit of 16.0 MiB"]);
    assert_refused(sites(format!("{CLEAN}{long}")), &["line 5", "limit of 16.0 MiB"]);
    let lines = format!("{}\n", "x".repeat(1023)).repeat(LINE_BYTES / 1024 + 1);
    assert_refused(sites(format!("{CLEAN}\"{lines}")), &["line 5", "not closed", "limit of 16.0 MiB"]);
}

#[test]
fn columns() {
    let header = |count| vec!["x"; count].join(",");
    assert_eq!(table(header(COLUMNS), &[]).unwrap().names().len(), COLUMNS);
    assert_refused(table(header(COLUMNS + 1), &[]), &["line 1", "limit of 100000"]);
    let keys: Vec<_> = (0..=COLUMNS).map(|key| format!("\"{key}\":1")).collect();
    assert_refused(table(format!("{{{}}}", keys.join(",")), &[]), &["line 1", "limit of 100000"]);
}

#[test]
fn nesting() {
    let json = |depth| format!("{{\"a\": {}{}}}", "[".repeat(depth - 1), "]".repeat(depth - 1));
    assert_eq!(table(json(NESTING), &[]).unwrap().names(), ["a"]);
    assert_refused(table(json(NESTING + 1), &[]), &["line 1", "limit of 100 levels"]);

    let parquet = |depth: usize| {
        let groups = "optional group g {".repeat(depth - 1) + "optional int32 x;" + &"}".repeat(depth - 1);
        let schema = parse_message_type(&format!("message m {{ {groups} {groups} }}")).unwrap();
        SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::default()).unwrap().into_inner().unwrap()
    };
    assert_eq!(table(parquet(NESTING), &[]).unwrap().names().len(), 2);
    assert_refused(table(parquet(NESTING + 1), &[]), &["limit of 100 levels"]);
}

/// The limit on gzip is tested beside its decoder, where it can be reached without unpacking 32 MiB.
#[test]
fn unpacked_size() {
    let bomb =
        zipped(&[("xl/workbook.xml", &vec![b' '; UNPACKED_BYTES as usize + 1])], CompressionMethod::Zstd);
    assert_refused(table(bomb, &[]), &["limit of 200 times", "unpack it"]);
}

#[test]
fn a_zip_member_that_understates_its_size() {
    const SIZE: u32 = 0x01_2345;
    let mut zip = zipped(&[("xl/workbook.xml", &[b' '; SIZE as usize])], CompressionMethod::Deflated);
    while let Some(at) = zip.windows(4).position(|bytes| bytes == SIZE.to_le_bytes()) {
        zip[at + 2] = 0;
    }
    assert_refused(table(&zip, &[]), &["damaged"]);
    assert_refused(
        Archive::open(saved(&zip).path()).and_then(|mut zip| zip.read(0)),
        &["workbook.xml", "damaged"],
    );
}

#[test]
fn parquet_that_lies_about_its_size() {
    let sound = stored("gzip.parquet");
    let footer = sound.len() - 8;
    assert_refused(
        table([&sound[..footer], b"\xff\xff\xff\x7fPAR1"].concat(), &[]),
        &["more bytes than the file"],
    );
    assert_refused(table(&sound[..footer], &[]), &["cut short"]);
    // The first page's header starts with its type and its unpacked size, which becomes 2 GiB.
    let mut page = sound.clone();
    page.splice(7..8, *b"\xfe\xff\xff\xff\x0f");
    assert_refused(table(page, &[]), &["damaged"]);
    // The file's number of rows, 3, is the field between the schema and the row groups.
    let mut rows = sound.clone();
    let at = sound.windows(3).position(|bytes| bytes == b"\x16\x06\x19").unwrap();
    rows[at + 1] = 0x7e;
    assert_refused(table(rows, &[]), &["another number of rows"]);
}

#[test]
fn parquet_whose_delta_encoding_lies_about_its_count() {
    let sound = stored("delta.parquet");
    // Blocks of 128 in 4 miniblocks, and 3 values: once for the prefixes and once for the suffixes.
    let headers: Vec<_> =
        (0..sound.len()).filter(|&at| sound[at..].starts_with(b"\x80\x01\x04\x03")).collect();
    assert_eq!(headers.len(), 2);
    for at in headers {
        let mut lying = sound.clone();
        lying[at + 3] = 0x7f;
        assert_refused(table(lying, &[]), &["more values than it has"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory() {
    assert_refused(
        require_memory(196 << 40, "the matrix", "take a sample"),
        &["needs 196.0 TiB", "; take a sample"],
    );
    require_memory(20 << 20, "the matrix", "take a sample").unwrap();
}

#[test]
fn a_brotli_page_that_understates_its_size() {
    assert_eq!(sites(stored("brotli.parquet")).unwrap(), clean_sites());
    let mut lying = stored("brotli.parquet");
    // The first page's unpacked size becomes 4 bytes.
    lying[7] = 8;
    assert_refused(table(lying, &[]), &["unpacks to more than it states"]);
}

#[cfg(target_os = "linux")]
#[test]
fn refusals_need_less_than_a_gigabyte() {
    let tests = "broken_arrays longer_than_a_row lies_are_refused folders_that_are repeats_in_an_ods a_brotli_page wider_than";
    let capped = std::process::Command::new("sh")
        .args(["-c", &format!("ulimit -v 1000000 && exec \"$0\" --test-threads 1 {tests}")])
        .arg(std::env::current_exe().unwrap())
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&capped.stdout).contains("ok. 7 passed"), "{capped:?}");
}
