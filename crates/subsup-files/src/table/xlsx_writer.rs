//! The smallest workbook that spreadsheets open: one sheet, inline text, no styles.

use std::io::{self, Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::record::{Cell, Record};

const SCHEMAS: &str = "http://schemas.openxmlformats.org";

pub(super) fn write(rows: impl Iterator<Item = Record>, output: &mut dyn Write) -> io::Result<()> {
    let content_type =
        |kind| format!("application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml");
    let relation = |kind, target| {
        format!(
            "<Relationships xmlns=\"{SCHEMAS}/package/2006/relationships\"><Relationship Id=\"r1\" \
             Type=\"{SCHEMAS}/officeDocument/2006/relationships/{kind}\" Target=\"{target}\"/></Relationships>"
        )
    };
    let types = format!(
        "<Types xmlns=\"{SCHEMAS}/package/2006/content-types\"><Default Extension=\"rels\" \
         ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>\
         <Override PartName=\"/xl/workbook.xml\" ContentType=\"{}\"/>\
         <Override PartName=\"/xl/worksheets/sheet1.xml\" ContentType=\"{}\"/></Types>",
        content_type("sheet.main"),
        content_type("worksheet"),
    );
    let workbook = format!(
        "<workbook xmlns=\"{SCHEMAS}/spreadsheetml/2006/main\" \
         xmlns:r=\"{SCHEMAS}/officeDocument/2006/relationships\">\
         <sheets><sheet name=\"Rows\" sheetId=\"1\" r:id=\"r1\"/></sheets></workbook>"
    );
    let rows: String = rows.zip(1..).map(|(record, number)| row(&record, number)).collect();
    let sheet = format!(
        "<worksheet xmlns=\"{SCHEMAS}/spreadsheetml/2006/main\"><sheetData>{rows}</sheetData></worksheet>"
    );

    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in [
        ("[Content_Types].xml", types),
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", workbook),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml")),
        ("xl/worksheets/sheet1.xml", sheet),
    ] {
        zip.start_file(name, SimpleFileOptions::default())?;
        write!(zip, "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n{xml}")?;
    }
    output.write_all(zip.finish()?.get_ref())
}

fn row(record: &Record, number: usize) -> String {
    let cells = (0..record.cells.len()).map(|index| {
        let text = record.written(index);
        // A sheet holds 15 digits, so a longer whole number, which is likely an id, stays text.
        let fits = text.parse().is_ok_and(f64::is_finite) && (text.len() <= 15 || text.contains('.'));
        match record.cell(index) {
            Cell::Empty => "<c/>".to_owned(),
            Cell::Boolean(truth) => format!("<c t=\"b\"><v>{}</v></c>", u8::from(truth)),
            cell if fits && !matches!(cell, Cell::Text(_)) => format!("<c><v>{text}</v></c>"),
            _ => format!("<c t=\"inlineStr\"><is><t xml:space=\"preserve\">{}</t></is></c>", escaped(&text)),
        }
    });
    format!("<row r=\"{number}\">{}</row>", cells.collect::<String>())
}

fn escaped(text: &str) -> String {
    let mut xml = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        let starts_escape = || matches!(text.as_bytes()[at..], [b'_', b'x', _, _, _, _, b'_', ..]);
        match c {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '\t' | '\n' => xml.push(c),
            _ if c < ' ' || matches!(c, '\u{fffe}' | '\u{ffff}') || starts_escape() => {
                xml.push_str(&format!("_x{:04X}_", u32::from(c)));
            }
            _ => xml.push(c),
        }
    }
    xml
}
