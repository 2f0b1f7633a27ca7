//! Each way of saving a table gives the clean file's result.

use proptest::prelude::*;
use subsup_files::{Values, read_text, resolve_path};

use super::*;

#[track_caller]
fn assert_clean(content: impl AsRef<[u8]>) {
    assert_eq!(sites_with(content, "{}").unwrap(), (clean_sites(), vec![]));
}

#[track_caller]
fn assert_clean_with_warning(content: impl AsRef<[u8]>, part: &str) {
    let (sites, warnings) = sites_with(content, "{}").unwrap();
    assert_eq!(sites, clean_sites());
    assert!(matches!(&warnings[..], [warning] if warning.contains(part)), "{warnings:?}");
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn unicode_encodings() {
    assert_clean(CLEAN);
    assert_clean(format!("\u{feff}{CLEAN}"));
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_clean(utf16(&format!("\u{feff}{CLEAN}"), order));
        assert_clean(utf16(&CLEAN.replace(',', "\t"), order));
    }
    assert_clean(CLEAN.replace('ü', "u\u{308}"));
}

#[test]
fn code_pages_are_guessed_aloud_or_stated() {
    let western = encoding_rs::WINDOWS_1252.encode(CLEAN).0;
    assert_clean_with_warning(&western, "\"Zürich\"");
    assert_eq!(sites_with(&western, r#"{"encoding": "latin-1"}"#).unwrap(), (clean_sites(), vec![]));
    for (label, encoding, name) in [
        ("cp1251", encoding_rs::WINDOWS_1251, "Нижний Новгород"),
        ("cp932", encoding_rs::SHIFT_JIS, "東京の表ステーション"),
        ("gbk", encoding_rs::GBK, "北京市朝阳区"),
    ] {
        let content = encoding.encode(&CLEAN.replace("Zürich", name)).0.into_owned();
        assert_eq!(sites(&content).unwrap()[2].0, name);
        assert_eq!(sites_with(&content, &format!(r#"{{"encoding": "{label}"}}"#)).unwrap().0[2].0, name);
    }
}

#[test]
fn a_code_page_that_shows_only_late_in_the_file() {
    let filler: String = (0..30_000).map(|row| format!("s{row},1,true\r\n")).collect();
    let text = format!("site,price,open\r\n{filler}Zürich,1,true\r\n");
    assert_eq!(sites(encoding_rs::WINDOWS_1252.encode(&text).0).unwrap()[30_000].0, "Zürich");
    assert_refused(sites(text + "x,y,true"), &["line 30003,"]);
}

#[test]
fn delimiters() {
    for delimiter in [";", "\t", "|", ", ", " ; ", " ", "   "] {
        assert_clean(CLEAN.replace(',', delimiter));
    }
    assert_clean(format!("sep=;\n{}", CLEAN.replace(',', ";")));
    assert_clean(format!("\u{feff}\"sep=:\"\r\n{}", CLEAN.replace(',', ":")));
    assert_eq!(sites_with(CLEAN.replace(',', "~"), r#"{"delimiter": "~"}"#).unwrap().0, clean_sites());
    assert_clean(
        CLEAN.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\", \""))).collect::<String>(),
    );
}

#[test]
fn the_delimiter_is_found_without_expected_names() {
    let found = |text| cells(table(text, &[]).unwrap()).unwrap();
    assert_eq!(found("a;b\n1,5;2,5\n3,5;4,5\n"), [["1,5", "2,5"], ["3,5", "4,5"]]);
    assert_eq!(found("name,tags\na,x;y;z\nb,x;y;z\n"), [["a", "x;y;z"], ["b", "x;y;z"]]);
    assert_eq!(found("name\tcity\nSmith, J\tParis, TX\n"), [["Smith, J", "Paris, TX"]]);
    assert_eq!(found("name\nNew York\nSan Jose\n"), [["New York"], ["San Jose"]]);
    assert_eq!(found("1.5e+00 2\n3 4\n"), [["1.5e+00", "2"], ["3", "4"]]);
}

#[test]
fn a_single_column_may_hold_delimiters() {
    let found = |text| cells(table(text, &["x"]).unwrap()).unwrap();
    assert_eq!(found("x\na|b\nc|d\n"), [["a|b"], ["c|d"]]);
    assert_eq!(found("x\n1,5\n2,5\n"), [["1,5"], ["2,5"]]);
    assert_refused(table("x\n1,5\n2,5\n", &[]), &["line 1", "--delimiter"]);
}

#[test]
fn a_short_row_is_read_with_a_warning() {
    assert_clean_with_warning(CLEAN.replace("open", "open,note"), "line 2: only 3 of 4 cells");
}

#[test]
fn line_ends() {
    assert_clean(CLEAN.replace('\n', "\r\n"));
    assert_clean(CLEAN.replace('\n', "\r"));
    assert_clean(CLEAN.replacen('\n', "\r\n", 2));
    assert_clean(CLEAN.trim_end());
    assert_clean(format!("{CLEAN}\x1a"));
}

#[test]
fn numbers_in_other_locales() {
    assert_clean("site;price;open\n007;1.250,50 €;WAHR\n060816029.00;3,25 €;FALSCH\nZürich;12.000 €;WAHR\n");
    assert_clean("site,price,open\n007,\"$1,250.50\",Yes\n060816029.00,$3.25,no\nZürich,\"$12,000\",Y\n");
    assert_clean("site;price;open\n007;1\u{a0}250,5;1\n060816029.00;3,25;0\nZürich;12\u{202f}000;1,0\n");
}

#[test]
fn title_rows() {
    for title in
        ["Sites in 2024\n\n", "Site,,\n,,\n", "Exported,2024-02-29\nSite,Head office\n\n", "# a; b; c; d\n"]
    {
        assert_clean_with_warning(format!("{title}{CLEAN}"), "read as the header");
        assert_eq!(
            sites_of(table(format!("{title}{CLEAN}"), &[]).unwrap()).unwrap(),
            clean_sites(),
            "{title}"
        );
    }
    assert_clean_with_warning(format!("```csv\n{CLEAN}```\n"), "line 2");
    let stated = sites_with(format!("\"An open quote\nsite,price,open\n{CLEAN}"), r#"{"header_row": 3}"#);
    assert_eq!(stated.unwrap(), (clean_sites(), vec![]));
}

#[test]
fn notes_and_group_names_without_expected_names() {
    let names = |text| table(text, &[]).unwrap().names().to_vec();
    assert_eq!(names("Exported,today\nBy,someone\n\nx,y\n1,2\n3,4\n"), ["x", "y"]);
    assert_eq!(names("Rows,2\n\nx,y\n1,2\n3,4\n"), ["x", "y"]);
    assert_eq!(names("Place,,Size,\nx,y,w,h\n1,2,3,4\n"), ["x", "y", "w", "h"]);
    assert_eq!(names("x,y\nkm,km\n1,2\n3,4\n"), ["x", "y"]);
    assert_eq!(names("x,y\n\nNA,NA\n1,2\n3,4\n"), ["x", "y"]);
}

#[test]
fn a_value_that_equals_an_expected_name_is_not_the_header() {
    assert_eq!(cells(table("shop,kind\na,x\nitem,y\nb,z\n", &["item"]).unwrap()).unwrap().len(), 3);
}

#[test]
fn empty_rows_and_columns() {
    assert_clean(format!("\n{}\n,,\n,,\n", CLEAN.replacen("true\n", "true\n\n   \n", 1)));
    assert_clean(CLEAN.replace('\n', ",,\n"));
    assert_eq!(table(CLEAN.replace('\n', ",,\n"), &[]).unwrap().names(), ["site", "price", "open"]);
}

#[test]
fn files_joined_end_to_end() {
    assert_clean(CLEAN.replace("false\n", "false\n\u{feff}site,price,open\n"));
}

#[test]
fn header_spellings_and_index_columns() {
    assert_clean(CLEAN.replace("site,price,open", " SITE ,Price ,Open"));
    let table_of = |header: &str| table(format!("{header}\n0,a,1\n1,b,2\n"), &[]).unwrap();
    for header in [",name,Unit Price", "\"\",\"name\",\"Unit.Price\"", "Unnamed: 0,name,unit_price"] {
        let table = table_of(header);
        assert_eq!(table.columns(), [table.column("name").unwrap(), table.column("unit price").unwrap()]);
        assert_eq!(table.numeric_columns().unwrap(), [table.column_among(&["cost", "unitprice"]).unwrap()]);
    }
    assert_eq!(table_of("n,x,X").column("X").unwrap().index(), 2);
}

#[test]
fn totals_are_left_out_but_an_item_called_total_stays() {
    assert_clean_with_warning(format!("{CLEAN}Total,13253.75,\n"), "line 5: left out as a row of totals");
    assert_eq!(sites(format!("{CLEAN}Total,70,true\n")).unwrap().len(), 4);
    assert_eq!(sites(format!("{CLEAN}Total,13253.75,true\nShell,1,true\n")).unwrap().len(), 5);
}

#[test]
fn tables_without_a_header() {
    let numbers = table("1,2\n3,4\n", &["x"]).unwrap();
    assert!(!numbers.has_header());
    assert_eq!(cells(numbers).unwrap().len(), 2);
    assert_eq!(cells(table("0,1\n3.5,4\n", &[]).unwrap()).unwrap(), [["3.5", "4"]]);
    let warnings = Warnings::default();
    Table::from_bytes("t", "0,1\n1,0\n".into(), &options("{}"), &[], &warnings).unwrap();
    assert!(warnings.take()[0].contains("give 0 if it is the first row of data"));
    let stated =
        Table::from_bytes("t", "a,b\n".into(), &options(r#"{"header_row": 0}"#), &[], &Warnings::default());
    assert_eq!(cells(stated.unwrap()).unwrap(), [["a", "b"]]);
}

#[test]
fn json_lines() {
    let lines = "{\"site\": \"007\", \"price\": 1250.5, \"open\": true, \"note\": NaN}\n\n\
                 {\"open\": 0, \"price\": \"3.25\", \"site\": \"060816029.00\", \"more\": {\"NaN\": [1]}}\r\n\
                 {\"site\": \"Z\\u00fcrich\", \"price\": 1.2e4, \"open\": \"yes\"}";
    assert_clean(lines);
    assert_clean(gzip(format!("\u{feff}// Sites\n{lines}")));
    assert_eq!(table(lines, &[]).unwrap().names(), ["site", "price", "open", "note", "more"]);
    let exact = cells(table("{\"a\": 12345678901234567890123, \"b\": 1.10}", &[]).unwrap());
    assert_eq!(exact.unwrap(), [["12345678901234567890123", "1.10"]]);
}

#[test]
fn compressed() {
    assert_clean(gzip(CLEAN));
    assert_clean([gzip(&CLEAN[..20]), gzip(&CLEAN[20..])].concat());
    assert_clean(gzip(stored("polars.parquet")));
    assert_clean(zipped(
        &[("a.csv", CLEAN.as_bytes()), ("__MACOSX/._a.csv", b"")],
        CompressionMethod::Deflated,
    ));
}

#[test]
fn workbooks_and_parquet() {
    for name in ["pandas.xlsx", "pandas.parquet", "polars.parquet", "gzip.parquet", "delta.parquet"] {
        assert_clean(stored(name));
        let from_disk = Table::open(fixture(name), &options("{}"), &[], &Warnings::default()).unwrap();
        assert_eq!(from_disk.columns().len(), 3, "{name}");
        assert_eq!(sites_of(from_disk).unwrap(), clean_sites());
    }
    assert_eq!(sites(stored("sheets.xlsx")).unwrap(), clean_sites());
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_can_be_read_twice() {
    use std::os::fd::AsRawFd;
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(&gzip(CLEAN)).unwrap();
    drop(writer);
    let path = format!("/dev/fd/{}", reader.as_raw_fd());
    let table = Table::open(path, &options("{}"), &[], &Warnings::default()).unwrap();
    assert_eq!(sites_of(table.reopen().unwrap()).unwrap(), clean_sites());
    assert_eq!(sites_of(table).unwrap(), clean_sites());
}

#[test]
fn columns_in_memory() {
    let frame = |prices| {
        let names = Values::Text(clean_sites().into_iter().map(|site| site.0).collect());
        let columns =
            [("Site", names), ("price", Values::Numbers(prices)), ("open", Values::Integers(vec![1, 0, 1]))];
        let columns = columns.map(|(name, values)| (name.to_owned(), values)).into();
        sites_of(Table::from_columns("sites", columns, &options("{}"), &Warnings::default())?)
    };
    assert_eq!(frame(vec![1250.5, 3.25, 12000.0]).unwrap(), clean_sites());
    assert_refused(frame(vec![1.0, f64::NAN, 1.0]), &["sites, row 2, column \"price\"", "missing"]);
    assert_refused(frame(vec![1.0]), &["1 values, but the first column has 3"]);
}

#[test]
fn documents_and_their_paths() {
    let file = saved(gzip(utf16("\u{feff}budget = 3\r\nname = \"é\"\r\n", u16::to_le_bytes)));
    let text = read_text(file.path(), &options("{}"), &Warnings::default());
    assert_eq!(text.unwrap(), "budget = 3\nname = \"é\"\n");
    assert!(resolve_path(Path::new(env!("CARGO_MANIFEST_DIR")), r".\tests\data\pandas.xlsx").is_file());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_the_csv_crate_writes_is_read_back(
        rows in prop::collection::vec(prop::array::uniform3("[a-cé,;\t\"\n |]{0,5}"), 0..6),
        delimiter in prop::sample::select(&b",;\t"[..]),
    ) {
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        writer.write_record(["x", "y", "z"]).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let trimmed = rows.iter().map(|row| row.each_ref().map(|cell| cell.trim()));
        let filled: Vec<_> = trimmed.filter(|row| *row != [""; 3]).collect();
        prop_assert_eq!(cells(table(writer.into_inner().unwrap(), &["x", "y"]).unwrap()).unwrap(), filled);
    }
}

#[test]
fn a_commented_row_between_spaces_is_no_data() {
    for text in ["# x y\n1 2\n# 3 4\n5 6\n", "1 2\n# 3 4\n5 6\n"] {
        assert_eq!(cells(table(text, &[]).unwrap()).unwrap(), [["1", "2"], ["5", "6"]]);
    }
}
