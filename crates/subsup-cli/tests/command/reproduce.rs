//! `subsup reproduce`.

use std::fs;

use crate::{Folder, assert_has};

/// The cells of a CSV file without quotes, below its header.
fn rows(text: &str) -> Vec<Vec<&str>> {
    text.lines().skip(1).map(|line| line.split(',').collect()).collect()
}

fn cell(row: &[&str], column: usize) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn every_panel_is_written_and_no_method_beats_the_optimum() {
    let folder = Folder::new(&[]);
    let shown = folder.run("reproduce --output new/figures --seeds 2 --seed 5").answered();
    assert_has(&shown, &["over 2 seeds", "sensors-100", "14 panels"]);
    assert_eq!(fs::read_dir(folder.path("new/figures")).unwrap().count(), 2 * 14 + 1);
    let read = |name: &str| folder.read(&format!("new/figures/{name}"));
    assert_has(&read("local-small.svg"), &["ratio-marginal", "optimum", "USD per 1,000 questions", "seed 5"]);

    for panel in ["global-small.csv", "local-small.csv", "sensors-15.csv"] {
        let text = read(panel);
        let (best, methods): (Vec<_>, Vec<_>) = rows(&text).into_iter().partition(|row| row[0] == "optimum");
        assert!(methods.len() > 15);
        for row in methods {
            let matches = |best: &Vec<&str>| {
                cell(best, 1) <= cell(&row, 1) + 1e-9 && cell(best, 2) + 1e-9 >= cell(&row, 2)
            };
            assert!(best.iter().any(matches), "{row:?} in {panel}");
        }
    }
    assert_eq!(rows(&read("summary.csv")).len(), 10 * 5 + 3);
    let tightness = read("tightness.csv");
    assert_eq!(rows(&tightness).iter().filter(|row| (cell(row, 1) - cell(row, 2)).abs() < 0.01).count(), 9);
}

#[test]
fn a_file_in_place_of_the_folder_is_refused_and_kept() {
    let folder = Folder::new(&[("taken", "mine")]);
    folder.run("reproduce --output taken").fails(2, &["taken", "folder"]);
    assert_eq!(folder.read("taken"), "mine");
    folder.run("reproduce --seeds 0").fails(2, &["--seeds"]);
}
