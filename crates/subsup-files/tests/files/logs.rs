//! Telling evaluation logs from tables.

use subsup_files::logs::{Found, read_log};
use subsup_files::{Location, Reader};

use super::*;

fn found(text: &str) -> Result<Found> {
    let (file, options, warnings) = (saved(text), options("{}"), Warnings::default());
    let mut reader = Reader::new(&options, &warnings);
    let opened = reader.open(file.path().into())?;
    read_log(&opened, &mut reader, &[])
}

#[test]
fn comments_do_not_hide_a_log() {
    let sample = |id| format!(r##"{{"doc_id": {id}, "resps": [["# a"]], "acc": 1, "bleu": NaN}}"##);
    let text = format!("# a 7\" run\n{}\n  // more\n{}\n", sample(0), sample(1));
    let Ok(Found::Log(log)) = found(&text) else { panic!("no log") };
    let lines: Vec<_> = log.attempts.iter().map(|attempt| attempt.location).collect();
    assert_eq!(lines, [2, 4].map(|line| Some(Location::Line(line))));

    let table = "# results\n{\"agent\": \"a\", \"doc_id\": 0, \"correct\": 1}\n";
    assert!(matches!(found(table), Ok(Found::Other)));
}
