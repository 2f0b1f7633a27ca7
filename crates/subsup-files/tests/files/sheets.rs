//! OpenDocument spreadsheets, and formulas that were never calculated.

use subsup_files::{LinkColumns, read_links_where};

use super::*;

const HEADER: &str =
    "<table-row><table-cell><p>id</p></table-cell><table-cell><p>cost</p></table-cell></table-row>";

fn ods(rows: &str) -> Vec<u8> {
    let hidden = r#"<style name="h"><table-properties display="false"/></style>"#;
    let sheets =
        format!(r#"<table name="Old" style-name="h">{HEADER}</table><table name="A">{HEADER}{rows}</table>"#);
    rezipped("pandas.ods", |name, own| match name {
        "content.xml" => format!("<document>{hidden}<spreadsheet>{sheets}</spreadsheet></document>").into(),
        _ => own,
    })
}

/// A workbook whose column of costs has formulas with these stored results.
fn xlsx(results: &[&str], settings: &str) -> Vec<u8> {
    let text = |text| format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>");
    let rows: String =
        results.iter().map(|v| format!("<row>{}<c><f>1*2</f>{v}</c></row>", text("a"))).collect();
    rezipped("pandas.xlsx", |name, own| match name {
        "xl/workbook.xml" => String::from_utf8(own).unwrap().replace("fullCalcOnLoad=\"1\"", settings).into(),
        "xl/worksheets/sheet1.xml" => format!(
            "<worksheet><sheetData><row>{}{}</row>{rows}</sheetData></worksheet>",
            text("id"),
            text("cost")
        )
        .into(),
        _ => own,
    })
}

fn costs(book: Vec<u8>) -> Result<Vec<f64>> {
    let mut table = table(book, &["id", "cost"])?;
    let (column, mut costs) = (table.column("cost")?, Vec::new());
    assert!(table.numeric_columns()?.contains(&column));
    while let Some(row) = table.next_row()? {
        costs.push(row.number(column)?);
    }
    Ok(costs)
}

#[test]
fn cells_of_an_ods_file() {
    assert_eq!(sites(stored("pandas.ods")).unwrap(), clean_sites());
    let rows = r#"<table-row number-rows-repeated="2"><table-cell value="0.5" number-columns-repeated="2"><p>50%</p>
        </table-cell><table-cell number-columns-repeated="16000"/></table-row>
        <table-row><table-cell><annotation><p>no</p></annotation><p>a<s c="2"/><span>&amp;</span></p><p>b</p></table-cell>
        <table-cell date-value="2024-02-29"/></table-row>
        <table-row><covered-table-cell/><table-cell formula="of:=1/0" value="0"><p>#DIV/0!</p></table-cell></table-row>
        <table-row number-rows-repeated="1048000"><table-cell number-columns-repeated="16384"/></table-row>"#;
    let expected = [["0.5", "0.5"], ["0.5", "0.5"], ["a  &\nb", "2024-02-29"], ["", "#DIV/0!"]];
    assert_eq!(cells(table(ods(rows), &["id", "cost"]).unwrap()).unwrap(), expected);
}

#[test]
fn repeats_in_an_ods_file_are_limited() {
    for (row, cell, cause) in [
        (r#"number-rows-repeated="4000000000""#, r#"value="1">"#, "limit of 200 times"),
        ("", r#"value="1" number-columns-repeated="4000000000">"#, "limit of 100000"),
        ("", r#"><p><s c="4000000000"/></p>"#, "limit of 16.0 MiB"),
    ] {
        assert_refused(
            table(ods(&format!("<table-row {row}><table-cell {cell}</table-cell></table-row>")), &[]),
            &["row 2", cause],
        );
    }
}

#[test]
fn a_formula_without_a_result_is_no_number() {
    const ASKS: &str = "fullCalcOnLoad=\"1\"";
    let formula =
        |rest| ods(&format!(r#"<table-row><table-cell/><table-cell formula="of:=1*2"{rest}</table-row>"#));
    for book in [
        xlsx(&["<v/>"], ASKS),
        xlsx(&[""], ""),
        xlsx(&["<v>0</v>"], ASKS),
        formula("/>"),
        formula(r#" value="0"/>"#),
    ] {
        assert_refused(costs(book), &["row 2, column \"cost\"", "never calculated"]);
    }
    assert_refused(costs(xlsx(&["<v>2</v>", "<v/>"], ASKS)), &["row 3", "never calculated"]);
    assert_eq!(costs(xlsx(&["<v>0</v>"], "")).unwrap(), [0.0]);
    assert_eq!(costs(xlsx(&["<v>0</v>", "<v>2</v>"], ASKS)).unwrap(), [0.0, 2.0]);
    assert_eq!(costs(formula(r#" value="0"><p>0</p></table-cell>"#)).unwrap(), [0.0]);
}

#[test]
fn a_formula_without_a_result_is_no_link() {
    let mut table = table(xlsx(&["<v>1</v>", "<v/>"], ""), &["id", "cost"]).unwrap();
    let (id, indicator) = (table.column("id").unwrap(), table.column("cost").ok());
    let columns = LinkColumns { item: id, target: id, value: None };
    let links = read_links_where(&mut table, columns, indicator, &mut Ids::new(), None);
    assert_refused(links, &["row 3", "never calculated"]);
}

#[test]
fn a_negative_duration_keeps_its_sign() {
    // Number format 46 is `[h]:mm:ss`, and the values count days.
    let styles = r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="46"/></cellXfs></styleSheet>"#;
    let rows = r#"<row><c s="1"><v>-0.03125</v></c><c s="1"><v>-1.5</v></c></row>"#;
    let book = rezipped("pandas.xlsx", |name, own| match name {
        "xl/styles.xml" => styles.into(),
        "xl/worksheets/sheet1.xml" => format!("<worksheet><sheetData>{rows}</sheetData></worksheet>").into(),
        _ => own,
    });
    assert_eq!(table(book, &[]).unwrap().names(), ["-0:45:00", "-36:00:00"]);
}
