//! Decimal marks and thousands separators are never guessed in silence.

use proptest::prelude::*;

use super::*;

fn column_with(text: &str, json: &str, warnings: &Warnings) -> Result<Vec<f64>> {
    let mut table = Table::from_bytes("t.csv", text.into(), &options(json), &["n", "x"], warnings)?;
    let (column, mut numbers) = (table.column("x")?, Vec::new());
    while let Some(row) = table.next_row()? {
        numbers.push(row.number(column)?);
    }
    Ok(numbers)
}

fn file(delimiter: char, cells: &[&str]) -> String {
    let rows = cells.iter().map(|cell| format!("a{delimiter}\"{cell}\"\n"));
    format!("n{delimiter}x\n{}", rows.collect::<String>())
}

fn column(delimiter: char, cells: &[&str]) -> Result<Vec<f64>> {
    column_with(&file(delimiter, cells), "{}", &Warnings::default())
}

#[test]
fn numbers_with_one_meaning() {
    for (text, value) in [
        ("12", 12.0),
        ("+1.5e3", 1500.0),
        ("1,5E-03", 0.0015),
        (".5", 0.5),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1.234.567", 1_234_567.0),
        ("1,234.5", 1234.5),
        ("12,34,567", 1_234_567.0),
        ("1'234.5", 1234.5),
        ("CHF 1’234", 1234.0),
        ("-$3", -3.0),
        ("€ -3,5", -3.5),
        ("\u{2212}4", -4.0),
        ("１２．５", 12.5),
        ("$1,200", 1200.0),
    ] {
        for delimiter in [',', ';', '\t'] {
            assert_eq!(column(delimiter, &[text]).unwrap(), [value], "{text}");
        }
    }
}

#[test]
fn what_is_no_number() {
    for text in [
        "1,2,3",
        "01.02.2024",
        "1 2",
        "12,34.5",
        "5 km",
        "ca. 5",
        "10²",
        "--1",
        "1e",
        "0x10",
        "$",
        "(5)",
        "1_0",
    ] {
        assert_refused(column(';', &[text]), &["line 2, column \"x\"", "is not a number"]);
    }
    assert_refused(column(',', &["5%"]), &["percentage"]);
    assert_refused(column(',', &["1e999"]), &["not a finite number"]);
    assert_refused(column(',', &["$5", "6 €"]), &["line 3", "is in €, but rows above are in $"]);
}

#[test]
fn an_ambiguous_number_takes_the_mark_that_is_proved() {
    assert_eq!(column(';', &["1.250", "3,5"]).unwrap(), [1250.0, 3.5]);
    assert_eq!(column(';', &["1.250", "3.5"]).unwrap(), [1.25, 3.5]);
    assert_eq!(column(',', &["1,250", "1,250,000"]).unwrap(), [1250.0, 1_250_000.0]);
    assert_eq!(column(',', &["1.250", "3,5"]).unwrap(), [1250.0, 3.5]);
    assert_eq!(column_with("n;x\n0,5;1.250\n", "{}", &Warnings::default()).unwrap(), [1250.0]);
}

#[test]
fn an_ambiguous_number_without_proof() {
    assert_refused(
        column(';', &["950", "1.250"]),
        &["line 3", "1.25 with a decimal point", "1250", "--decimal"],
    );
    assert_refused(column(',', &["1,250"]), &["line 2", "--decimal"]);
    let warnings = Warnings::default();
    assert_eq!(column_with(&file(',', &["1.250"]), "{}", &warnings).unwrap(), [1.25]);
    assert_eq!(column_with(&file(';', &["1.250"]), r#"{"decimal": ","}"#, &warnings).unwrap(), [1250.0]);
    assert_eq!(warnings.take(), [""; 0]);
    assert_eq!(column_with(&file('\t', &["1.250"]), "{}", &warnings).unwrap(), [1.25]);
    assert!(warnings.take()[0].contains("read with a point"));
    assert_eq!(column_with("n;x\n4.10;1.250\n", "{}", &warnings).unwrap(), [1.25]);
    assert!(warnings.take()[0].contains("read with a point"));
}

#[test]
fn a_column_keeps_to_one_mark() {
    assert_refused(column(';', &["1.5", "2,5"]), &["line 3", "decimal point"]);
    assert_refused(column(';', &["2,5", "1.5"]), &["line 3", "decimal comma"]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_column_in_any_locale_is_read_rightly_or_refused(
        numbers in prop::collection::vec((prop_oneof![0..2000u64, 0..5_000_000u64], "[0-9]{0,4}"), 1..4),
        (mark, separator) in prop::sample::select(&[(".", ""), (".", ","), (",", ""), (",", "."), (",", " ")][..]),
    ) {
        let written = numbers.iter().map(|(whole, fraction)| {
            let digits = whole.to_string();
            let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
            format!("{}{}{fraction}", groups.join(separator), if fraction.is_empty() { "" } else { mark })
        });
        let written: Vec<_> = written.collect();
        let text = file(';', &written.iter().map(String::as_str).collect::<Vec<_>>());
        let values: Vec<f64> = numbers.iter().map(|(whole, part)| format!("{whole}.{part}").parse().unwrap()).collect();
        let stated = column_with(&text, &format!(r#"{{"decimal": "{mark}"}}"#), &Warnings::default());
        prop_assert_eq!(&stated.unwrap(), &values);
        match column_with(&text, "{}", &Warnings::default()) {
            Ok(read) => prop_assert_eq!(read, values),
            Err(error) => prop_assert_eq!(error.option(), Some("decimal")),
        }
    }
}
