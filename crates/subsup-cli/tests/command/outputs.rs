//! Where results go, and that users' text stays text there.

use super::*;

#[test]
fn the_format_follows_the_extension_unless_it_is_given() {
    let folder = Folder::knapsack("a,1,2.5\n");
    for (flags, file, start) in [
        ("", "out.JSON", "{"),
        ("", "out.csv", "rank,item,gain,marginal_cost,value,cost\n1,a,2.5,1,2.5,1\n"),
        ("", "out.svg", "<svg"),
        ("", "out.txt", "Picked"),
        ("--format json", "json.csv", "{"),
    ] {
        assert_eq!(
            folder.run(&format!("solve problem.toml --budget 1 --output {file} {flags}")).answered(),
            ""
        );
        assert!(folder.read(file).starts_with(start), "{file}");
    }
    assert!(folder.run("solve problem.toml --budget 1 --output -").answered().starts_with("Picked"));
    folder.run("solve problem.toml --budget 1 --output out.html").fails(2, &["--report"]);
    folder.run("solve problem.toml --budget 1 --output out.xlsx").fails(2, &["cannot write xlsx"]);
}

#[test]
fn a_bad_output_is_found_before_the_solve() {
    // The target is out of reach, so a solve would end with the status 1.
    let folder = Folder::knapsack("a,1,1\n");
    let items = folder.read("items.csv");
    for (flags, told) in [
        ("--output absent/out.json", "does not exist"),
        ("--report absent/out.html", "does not exist"),
        ("--output .", "folder"),
        ("--output items.csv", "overwrite"),
        ("--report ./problem.toml", "overwrite"),
        ("--output twice --report twice", "overwrite"),
    ] {
        folder.run(&format!("solve problem.toml --target 9 {flags}")).fails(2, &[told]);
    }
    for verb in ["frontier", "compare", "check", "evaluate --select a"] {
        folder.run(&format!("{verb} problem.toml --format json --output items.csv")).fails(2, &["overwrite"]);
    }
    assert_eq!((folder.read("items.csv"), fs::read_dir(folder.path("")).unwrap().count()), (items, 2));
}

#[test]
fn a_failed_solve_leaves_an_earlier_output_alone() {
    let folder = Folder::knapsack("a,1,1\n");
    folder.write("out.json", "earlier");
    folder.run("solve problem.toml --target 9 --output out.json").fails(1, &["out of reach"]);
    assert_eq!(folder.read("out.json"), "earlier");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = Folder::example("sensors");
    for line in ["solve problem.toml --report out.html", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    }
    assert_has(&folder.read("out.html"), &["</html>"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_not() {
    let full = fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
    let output = Folder::example("sensors").command("solve problem.toml").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_has(&String::from_utf8_lossy(&output.stderr), &["cannot write to standard output"]);
}

#[test]
fn ids_stay_text_in_every_output() {
    let steering = "a\x1b[2J\u{9b}\u{202e}b";
    let folder = Folder::knapsack(&format!("=1+1,1,4\n{steering},1,3\n<script>,1,2\n東京,1,1\n"));
    folder.write(
        "problem.toml",
        format!(
            "budget = 4\ntitle = '<script>'\nunits.cost = '</svg><script>'\n{}",
            folder.read("problem.toml")
        ),
    );
    assert!(chosen(&folder.solve("")).contains(&steering));
    for verb in ["solve --report out.html", "frontier", "compare"] {
        for format in ["table", "json", "csv", "svg"] {
            let output = folder.run(&format!("{verb} problem.toml --format {format}")).answered();
            assert!(!output.contains(['\x1b', '\u{9b}', '\u{202e}']), "{verb} {format}");
            assert!(format != "svg" || !output.contains("<script"));
        }
    }
    assert_has(&folder.run("solve problem.toml --format csv").answered(), &[",'=1+1,"]);
    let report = folder.read("out.html");
    assert!(report.contains("&lt;script&gt;") && !report.contains("<script") && !report.contains('\x1b'));
    assert!(!folder.run(&format!("solve problem.toml --include {steering}x")).stderr.contains('\x1b'));
}

#[test]
fn a_section_of_the_report_escapes_its_data() {
    use subsup_report::{Extras, Section, answer_csv, answer_table, report};
    let json = Folder::knapsack("a,1,1\n").solve("--budget 1").to_string();
    let answer = subsup_jobs::result::Answer::from_json(&json).unwrap();
    let mut extras = Extras::default();
    extras.sections.push(Section::new("<i>", "<p>{{ name }}</p>", json!({"name": "<b>"})));
    extras.summary.push(("Lead", "<u>".into()));
    extras.columns.push(("town", vec![json!("Ely")]));
    assert_has(
        &report(&answer, &Default::default(), None, &extras),
        &["<h2>&lt;i&gt;</h2>", "<p>&lt;b&gt;</p>", "&lt;u&gt;", ">Ely<"],
    );
    assert_has(&answer_table(&answer, None, &extras), &["Lead    <u>", "  Ely\n"]);
    assert_has(&answer_csv(&answer, &extras), &[",town\n", ",Ely\n"]);
}
