//! Files are written whole, never over an input, and chosen rows stay as they were.

use std::fs;

use subsup_files::{check_output, csv_cell, terminal_text, write_file};

use super::*;

fn copied(content: impl AsRef<[u8]>, rows: &[usize], name: &str) -> Result<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    table(content, &[])?.write_rows(rows, &path)?;
    Ok(fs::read(path).unwrap())
}

fn copied_text(content: impl AsRef<[u8]>, rows: &[usize], name: &str) -> String {
    String::from_utf8(copied(content, rows, name).unwrap()).unwrap()
}

#[test]
fn a_failed_write_leaves_the_old_file_and_no_draft() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result.csv");
    write_file(&path, |output| output.write_all(b"old")).unwrap();
    check_output(&path, ["elsewhere.csv"]).unwrap();
    let failed = write_file(&path, |output| {
        output.write_all(&[b'x'; 100_000])?;
        Err(std::io::ErrorKind::StorageFull.into())
    });
    assert_refused(failed, &["result.csv"]);
    assert_eq!((fs::read(&path).unwrap(), fs::read_dir(&folder).unwrap().count()), (b"old".to_vec(), 1));
}

#[test]
fn bad_output_paths_are_found_beforehand() {
    let folder = tempfile::tempdir().unwrap();
    let check = |name: &str| check_output(folder.path().join(name), [folder.path().join("./report.html")]);
    assert_refused(check("absent/result.csv"), &["does not exist"]);
    assert_refused(check("."), &["folder"]);
    assert_refused(check("new/"), &["folder"]);
    assert_refused(check("report.html"), &["would overwrite"]);
    assert_refused(check_output("", ["a"]), &["not the name of a file"]);
}

#[cfg(unix)]
#[test]
fn links_do_not_hide_an_input_and_survive_a_write() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [input, soft, hard] = ["input", "soft", "hard"].map(|name| folder.path().join(name));
    fs::write(&input, "data").unwrap();
    symlink("input", &soft).unwrap();
    fs::hard_link(&input, &hard).unwrap();
    for (output, input) in [(&input, &input), (&soft, &input), (&hard, &input), (&input, &soft)] {
        assert_refused(check_output(output, [input]), &["would overwrite"]);
    }

    fs::set_permissions(&input, fs::Permissions::from_mode(0o640)).unwrap();
    write_file(&soft, |output| output.write_all(b"new")).unwrap();
    assert!(soft.is_symlink());
    assert_eq!(fs::read(&input).unwrap(), b"new");
    assert_eq!(input.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn ids_stay_text() {
    for (id, cell) in [
        ("=1+1", "'=1+1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("-2+3", "'-2+3"),
        (" +cmd", "' +cmd"),
        ("-3.5", "-3.5"),
        ("007", "007"),
        ("a;=1", "\"a;=1\""),
        ("=\"a\"", "\"'=\"\"a\"\"\""),
    ] {
        assert_eq!(csv_cell(id), cell);
    }
    assert_eq!(terminal_text("é\x07\u{9b}\u{202e}\r"), "é\\u{7}\\u{9b}\\u{202e}\\r");
}

#[test]
fn rows_of_text_are_copied_as_they_were() {
    let text = ",id,x,note\n0,007,1.50, a \n\n1,008,2,\"b,\"\"c\"\"\"\n2,009,3,\n";
    assert_eq!(copied_text(text, &[1, 0], "a.CSV"), ",id,x,note\n1,008,2,\"b,\"\"c\"\"\"\n0,007,1.50, a \n");
    assert_eq!(copied_text(text, &[0], "a.jsonl"), "{\"\":0,\"id\":\"007\",\"x\":1.50,\"note\":\" a \"}\n");
    assert_eq!(copied_text("a;b\n1,5;2\n", &[0], "a.csv"), "a;b\n1,5;2\n");
    assert_eq!(copied_text("1,2\n3,4\n", &[1], "a.tsv"), "3\t4\n");
    let json = "{\"a\":1.10,\"b\":{\"c\":[1, 2]},\"d\":\"=1\"}\n";
    assert_eq!(copied_text(json, &[0], "a.jsonl"), json);
    assert!(copied_text(json, &[0], "a.csv").ends_with(",'=1\n"));
}

#[test]
fn line_ends_within_cells_are_kept() {
    let text = "n,\" t\r\nu\"\r\n1,\"a\r\nb\rc\nd\"\r\n\r\n\"2\r\",\"\r\n\"\r\n";
    assert_eq!(copied_text(text, &[1, 0], "a.csv"), "n,\" t\r\nu\"\n\"2\r\",\"\r\n\"\n1,\"a\r\nb\rc\nd\"\n");
    assert!(copied_text(text, &[0], "a.jsonl").contains(r#""a\r\nb\rc\nd""#));
}

#[test]
fn nested_lists_keep_their_gaps() {
    let grids = ["[[1,2],[]]", "[null,[3]]", "[]", "null", "[[]]", "[null]", "[[null]]"];
    let lines = grids.map(|grid| format!("{{\"grid\":{grid},\"points.x\":[[1.5],null,[]]}}\n"));
    assert_eq!(copied_text(stored("nested.parquet"), &[0, 1, 2, 3, 4, 5, 6], "a.jsonl"), lines.concat());
    assert_eq!(copied_text("[{\"a\": [\n  1.10,\n  []\n]}]", &[0], "a.jsonl"), "{\"a\":[1.10,[]]}\n");
}

#[test]
fn rows_of_binary_files_are_copied_as_they_were() {
    for (name, outputs) in [
        ("types.parquet", &["a.parquet"][..]),
        ("pandas.parquet", &["a.parquet", "a.csv", "a.jsonl", "a.xlsx"]),
        ("pandas.xlsx", &["a.xlsx", "a.tsv"]),
        ("fortran.npy", &["a.npy", "a.csv"]),
        ("one.npz", &["a.npy"]),
        ("csc.npz", &["a.npz"]),
        ("pandas.ods", &["a.xlsx", "a.csv"]),
        ("brotli.parquet", &["a.parquet", "a.json"]),
        ("nested.parquet", &["a.parquet", "a.jsonl"]),
    ] {
        let all = cells(table(stored(name), &[]).unwrap()).unwrap();
        let rows = [all.len() - 1, 0];
        for output in outputs {
            let copy = table(copied(stored(name), &rows, output).unwrap(), &[]).unwrap();
            assert_eq!(copy.names(), table(stored(name), &[]).unwrap().names());
            assert_eq!(cells(copy).unwrap(), rows.map(|row| all[row].clone()), "{name} as {output}");
        }
        assert_refused(copied(stored(name), &[7], outputs[0]), &["no row"]);
    }
    let awkward = "a,b\n<&>\x01_x0041_,12345678901234567890\n";
    let copy = table(copied(awkward, &[0], "a.xlsx").unwrap(), &[]).unwrap();
    assert_eq!(cells(copy).unwrap(), [["<&>\x01_x0041_", "12345678901234567890"]]);
}

#[test]
fn formats_that_rows_are_not_written_in() {
    let table = table(CLEAN, &[]).unwrap();
    assert_refused(table.check_rows_format("a.parquet"), &["a.parquet", "only from a file of it"]);
    assert_refused(table.check_rows_format("a.pdf"), &["use .csv"]);
}
