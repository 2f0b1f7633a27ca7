//! Tables in JSON arrays, and JSON that is no table.

use subsup_files::limits::LINE_BYTES;

use super::*;

const RECORDS: &str = r#"[{"site":"007","price":1250.5,"open":true},
  {"price": 3.25, "site": "060816029.00", "open": false, "note": {"a": "}]\""}} ,
  {"site": "Z\u00fcrich", "price": 12000,
   "open": true, "note": NaN}]"#;

#[test]
fn arrays_of_records() {
    for text in
        [RECORDS.to_owned(), RECORDS.replace('\n', "\r\n"), format!("\u{feff}```json\n{RECORDS}\n```\n")]
    {
        assert_eq!(sites(text).unwrap(), clean_sites());
    }
    assert_eq!(sites(gzip(RECORDS)).unwrap(), clean_sites());
}

#[test]
fn an_array_on_one_line_may_be_longer_than_a_row() {
    let record = format!("{{\"a\":\"{}\"}}", "é".repeat(5000));
    let count = LINE_BYTES / record.len() + 1;
    let text = format!("[{}]", vec![record; count].join(","));
    assert_eq!(cells(table(text, &[]).unwrap()).unwrap().len(), count);
    assert_refused(table(format!("[{{\"a\":\"{}", "x".repeat(2 * LINE_BYTES)), &[]), &["row 1", "16.0 MiB"]);
    assert_refused(table("[".repeat(1000), &[]), &["100 levels"]);
}

#[test]
fn arrays_of_lists() {
    let text = r#"[["site","price","open"],["a",1,true]]"#;
    assert_refused(sites(text), &["--header-row"]);
    assert_eq!(sites_with(text, r#"{"header_row": 1}"#).unwrap().0, [("a".into(), 1.0, true)]);
    assert_refused(table("[[1,2],[3]]", &[]), &["row 2", "1 entries"]);
}

#[test]
fn broken_arrays() {
    for (text, cause) in [
        (r#"[{"a":1},{"a":"#, "row 2: the JSON array is cut short"),
        (r#"[{"a":1}"#, "cut short"),
        (r#"[{"a":1} {"a":2}]"#, "comma is missing"),
        (r#"[{"a":1}][{"a":2}]"#, "text follows"),
        (r#"[{"a":1},null]"#, "neither an object nor a list"),
        (r#"[{"a":1},[2]]"#, "not like the first"),
        ("[]\n", "empty"),
    ] {
        assert_refused(table(text, &[]), &[cause]);
    }
}

#[test]
fn a_table_in_one_object_is_refused_by_name() {
    for (text, name) in [
        (r#"{"a":{"0":1,"1":2}}"#, "\"columns\""),
        ("{\n \"0\": {\"a\": 1}\n}", "\"index\""),
        (r#"{"columns":["a"],"index":[0],"data":[[1]]}"#, "\"split\""),
        (r#"{"schema":{"fields":[]},"data":[{"a":1}]}"#, "\"table\""),
        (r#"{"x":[1,2],"y":[3,4]}"#, "a list under \"x\""),
    ] {
        assert_refused(table(text, &[]), &[name, "records"]);
    }
}
