//! Refusals name the file, the place and the cause.

use subsup_files::Location;

use super::*;

#[test]
fn bad_cells() {
    for (row, column, cause) in [
        (",1,true", "site", "empty"),
        ("NaN,1,true", "site", "missing"),
        (" 007 ,1,true", "site", "\"007\" is repeated; it is also on line 2"),
        ("a,,true", "price", "empty"),
        ("a", "price", "empty"),
        ("a,NaN,true", "price", "missing"),
        ("a,#DIV/0!,true", "price", "not a number"),
        ("a,inf,true", "price", "not a finite number"),
        ("a,-3,true", "price", "-3 is negative"),
        ("a,1,2", "open", "not true/false"),
    ] {
        let error = sites(format!("{CLEAN}{row}\n")).unwrap_err();
        assert_eq!(
            (error.file(), error.location(), error.column()),
            (Some("t.csv"), Some(Location::Line(5)), Some(column))
        );
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_latitude_of_120() {
    let mut table = table("name,lat\na,120\n", &["lat"]).unwrap();
    let column = table.column("lat").unwrap();
    let error = table.next_row().unwrap().unwrap().bounded(column, -90.0..=90.0).unwrap_err();
    assert_eq!(error.to_string(), "t.csv, line 2, column \"lat\": 120 is not between -90 and 90");
}

#[test]
fn lines_are_counted_as_an_editor_does() {
    assert_refused(sites("\r\nsite,price,open\r\n\r\n\"a\r\nb\",1,1\r\n\r\nc,x,1\r\n"), &["line 7,"]);
}

#[test]
fn rows_that_would_be_misread() {
    assert_refused(sites(format!("{CLEAN}a,1,250,true\n")), &["line 5", "4 cells", "3 columns"]);
    assert_refused(sites(format!("{CLEAN}\"a,1,true\nb,1,true\n")), &["line 5", "not closed"]);
    assert_refused(sites(format!("{CLEAN}\"a,1,true\n\"b\",1,true\n")), &["line 5", "closing quote"]);
    assert_refused(sites("site,price,open\na,1,5,true\nb,2,5,true\n"), &["line 2", "4 cells"]);
    assert_refused(sites(CLEAN.replacen('\n', "\n,EUR,\n", 1)), &["line 2"]);
    assert_refused(table("name,price,note\na,2,\nb,1,5,\n", &[]).and_then(cells), &["line 3", "4 cells"]);
    let unnamed = table("name,price\na,1,5\nb,2,5\nc,3,5\n", &[]).and_then(cells);
    assert_refused(unnamed, &["line 2", "3 cells"]);
}

#[test]
fn missing_and_repeated_columns() {
    assert_refused(
        sites(CLEAN.replace("price", "prise")),
        &["no column \"price\"", "did you mean \"prise\""],
    );
    assert_refused(sites("site,price,open,price\n"), &["columns 2 and 4 are both named \"price\""]);
}

#[test]
fn files_that_are_no_table() {
    assert_refused(sites(""), &["t.csv: the file is empty"]);
    assert_refused(sites(" \n,,\n"), &["empty"]);
    assert_refused(sites(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), &[".xls"]);
    assert_refused(sites([0; 500]), &["binary"]);
    assert_refused(sites(&gzip(CLEAN)[..50]), &["gzip", "cut short"]);
    assert_refused(sites(zipped(&[("a", b""), ("b", b"")], CompressionMethod::Stored)), &["\"a\", \"b\""]);
    let open = |name| Table::open(fixture(name), &options("{}"), &[], &Warnings::default());
    assert_eq!(open("absent.csv").unwrap_err().io_kind(), Some(std::io::ErrorKind::NotFound));
}

#[test]
fn a_stray_byte_in_utf8_does_not_change_the_encoding() {
    assert_refused(
        sites([CLEAN.as_bytes(), b"Gen\xe8ve,1,1\n"].concat()),
        &["line 5", "UTF-8", "--encoding"],
    );
}

#[test]
fn bad_json_lines() {
    let first = "{\"site\": \"a\", \"price\": 1, \"open\": true}\n";
    assert_refused(sites(format!("{first}{{\"site\": ")), &["line 2", "JSON object"]);
    assert_refused(sites(format!("{first}{{\"site\": \"b\"}}")), &["line 2, column \"price\"", "empty"]);
    assert_refused(sites(format!("{first}{{\"site\": 1, \"site\": 2}}")), &["line 2", "repeated"]);
}

#[test]
fn bad_options() {
    assert_refused(sites_with(CLEAN, r#"{"encoding": "klingon"}"#), &["unknown encoding"]);
    assert_refused(sites_with(CLEAN, r#"{"delimiter": "ab"}"#), &["not a delimiter"]);
    assert_refused(sites_with(CLEAN, r#"{"header_row": 9}"#), &["row 9 is empty", "--header-row"]);
}

#[test]
fn control_characters_do_not_reach_a_message() {
    assert_refused(sites(format!("{CLEAN}a,\x1b[2J,1\n")), &["\"\\u{1b}[2J\""]);
}
