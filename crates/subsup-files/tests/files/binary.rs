//! Workbooks, Parquet's types, and zip members.

use subsup_files::{Archive, Format};

use super::*;

#[test]
fn the_sheet_is_found_by_its_columns_or_stated() {
    let book = stored("sheets.xlsx");
    assert!(sites_with(&book, "{}").unwrap().1[0].contains("\"Sites\" is read"));
    for sheet in [r#"{"sheet": "sites"}"#, r#"{"sheet": "2"}"#] {
        assert_eq!(sites_with(&book, sheet).unwrap().0, clean_sites());
    }
    assert_refused(table(&book, &[]), &["\"Notes\", \"Sites\", \"Far\"", "--sheet"]);
    assert_refused(sites_with(&book, r#"{"sheet": "4"}"#), &["no sheet \"4\""]);
}

#[test]
fn a_date_is_not_a_number() {
    let mut table = table(stored("sheets.xlsx"), &["since"]).unwrap();
    let since = table.column("since").unwrap();
    let number = table.next_row().unwrap().unwrap().number(since);
    assert_refused(
        number,
        &["t.csv, sheet \"Sites\", row 4, column \"Since\": \"2024-02-29\" is not a number"],
    );
}

#[test]
fn a_far_cell_allocates_no_grid() {
    let rows = table(stored("sheets.xlsx"), &["name"]).and_then(cells).unwrap();
    assert_eq!((rows.len(), rows[1][16_383].as_str()), (2, "1"));
}

#[test]
fn parquet_types() {
    let table = table(stored("types.parquet"), &[]).unwrap();
    let (names, rows) = (table.names().to_vec(), cells(table).unwrap());
    let first: Vec<_> = names.iter().zip(&rows[0]).map(|(name, cell)| format!("{name}={cell}")).collect();
    let expected = [
        "id=9223372036854775809",
        "embedding=[1.0, 2.0]",
        "half=1.5",
        "counts=[1,null]",
        "price=1.250",
        "day=2024-02-29",
        "seen=2024-02-29 12:30:00",
        r#"tags=["a","\"b\""]"#,
        "where.x=1",
        "where.name==1+1",
        "grid=[[1,2],[3]]",
        "blob=0xff00",
    ];
    assert_eq!(first, expected);
    assert_eq!([&rows[1][3..5], &rows[2][3..5]], [["[]", "-0.005"], ["", ""]]);
}

#[test]
fn zip_members_in_each_compression() {
    for method in [CompressionMethod::Stored, CompressionMethod::Deflated, CompressionMethod::Zstd] {
        let file = saved(zipped(&[("a.json", b"{}"), ("b/c.json", CLEAN.as_bytes())], method));
        assert_eq!(Format::of(file.path()).unwrap(), Some(Format::Zip));
        let mut archive = Archive::open(file.path()).unwrap();
        assert_eq!(archive.members(), ["a.json", "b/c.json"]);
        assert_eq!(archive.read(1).unwrap(), CLEAN.as_bytes());
    }
}
