//! Folders of Parquet parts.

use std::fs;

use subsup_files::check_output;
use tempfile::TempDir;

use super::*;

/// A part that holds one of the three sites.
fn part(row: usize) -> Vec<u8> {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("part.parquet");
    table(stored("gzip.parquet"), &[]).unwrap().write_rows(&[row], &path).unwrap();
    fs::read(path).unwrap()
}

fn folder(files: &[(&str, Vec<u8>)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

fn open(path: impl AsRef<Path>) -> Result<Table> {
    Table::open(path, &options("{}"), &[], &Warnings::default())
}

#[test]
fn parts_are_read_in_natural_order_without_markers() {
    let parts = [("part-10.parquet", part(2)), ("part-2", part(1)), ("part-1.parquet", part(0))];
    let others =
        [("_SUCCESS", vec![]), ("_metadata", part(0)), (".part-2.crc", vec![1]), ("README.md", vec![])];
    let (folder, warnings) = (folder(&[&parts[..], &others].concat()), Warnings::default());
    assert_eq!(
        sites_of(Table::open(&folder, &options("{}"), &[], &warnings).unwrap()).unwrap(),
        clean_sites()
    );
    assert!(matches!(&warnings.take()[..], [only] if only.ends_with("not \"README.md\"")));
    assert_refused(check_output(folder.path().join("part-2"), [&folder]), &["would overwrite"]);
    check_output(folder.path().join("result.json"), [&folder]).unwrap();
}

#[test]
fn partitions_give_columns_and_are_copied() {
    let folder = folder(&[
        ("year=9/town=a%2Fb/open=true/0.parquet", part(0)),
        ("year=10/town=007/open=false/0.parquet", part(1)),
        ("year=__HIVE_DEFAULT_PARTITION__/town=c/open=true/0.parquet", part(2)),
    ]);
    let (table, copy) = (open(&folder).unwrap(), folder.path().join("_copy.parquet"));
    assert_eq!(table.names(), ["site", "price", "open", "year", "town"]);
    table.write_rows(&[2, 0], &copy).unwrap();
    let rows = cells(table).unwrap();
    assert_eq!([&rows[0][3..], &rows[1][3..], &rows[2][3..]], [["9", "a/b"], ["10", "007"], ["", "c"]]);
    assert_eq!(cells(open(copy).unwrap()).unwrap(), [&rows[2][..], &rows[0]]);
}

#[test]
fn folders_that_are_no_table() {
    for (name, content, cause) in [
        ("b.parquet", stored("nested.parquet"), "b.parquet: the columns are \"grid\", \"points\""),
        ("k=1/b.parquet", part(1), "one schema"),
        ("b.parquet", part(1)[..60].to_vec(), "b.parquet: the Parquet file is damaged"),
        ("b.parquet", vec![], "b.parquet: the Parquet file is damaged"),
        ("_delta_log/0.json", vec![], "Delta Lake"),
        ("_temporary/0/b.parquet", part(1), "has not finished"),
    ] {
        assert_refused(open(folder(&[("a.parquet", part(0)), (name, content)])), &[cause]);
    }
    assert_refused(open(folder(&[("a.csv", CLEAN.into())])), &["holds no Parquet files"]);
}
