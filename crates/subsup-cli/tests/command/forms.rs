//! Each way of saving a table gives the clean file's answer.

use super::*;

const PROBLEM: &str = "budget = 1253.75\n[items]\nfile = 'sites'\nid = 'site'\n\
    [objective]\nkind = 'modular'\ncolumn = 'open'\n[[cost]]\nkind = 'linear'\ncolumn = 'price'\n";
const CLEAN: &str = "site,price,open\n007,1250.5,1\n060816029.00,3.25,0\nZürich,12000,1\n";

/// The frontier of the dearest first, which shows every id and number that was read.
fn read_back(content: impl AsRef<[u8]>, flags: &str) -> Ran {
    let folder = Folder::new(&[("problem.toml", &PROBLEM.replace("'open'", "'price'"))]);
    folder.write("sites", content);
    folder.run(&format!("frontier problem.toml --method greedy-f --format csv {flags}"))
}

#[test]
fn ordinary_files_give_the_clean_answer() {
    let stored = |name| {
        fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../subsup-files/tests/data").join(name)).unwrap()
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(CLEAN.as_bytes()).unwrap();
    let text = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        "site;price\n007;1.250,50 €\n060816029.00;3,25 €\nZürich;12.000,00 €\n".into(),
        "site,price\n007,\"$1,250.50\"\n060816029.00,$3.25\nZürich,\"$12,000.00\"\n".into(),
        format!("Sites in 2024\n\n{CLEAN}"),
        CLEAN.replace('\n', ",,\n,,,,\n\n"),
        CLEAN.replace("site,price", " Site , PRICE").replace("007", " 007 "),
        ",site,price\n0,007,1250.5\n1,060816029.00,3.25\n2,Zürich,12000\n".into(),
        "\"\",\"site\",\"price\"\n\"1\",\"007\",1250.5\n\"2\",\"060816029.00\",3.25\n\"3\",\"Zürich\",12000\n".into(),
        [("007", 1250.5), ("060816029.00", 3.25), ("Zürich", 12000.0)].map(|(site, price)| json!({"site": site, "price": price}).to_string() + "\n").concat(),
    ];
    let binary = [
        format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        CLEAN.chars().map(|latin| latin as u8).collect(),
        gzip.finish().unwrap(),
        stored("pandas.xlsx"),
        stored("pandas.parquet"),
        stored("polars.parquet"),
    ];
    let clean = read_back(CLEAN, "").answered();
    assert_has(&clean, &["1,Zürich,12000,", "2,007,1250.5,", "3,060816029.00,3.25,"]);
    for form in text.map(String::into_bytes).into_iter().chain(binary) {
        assert_eq!(read_back(&form, "").answered(), clean, "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn an_ambiguous_file_names_the_flag_that_settles_it() {
    let ambiguous = "site;price\na;1.250\n";
    read_back(ambiguous, "").fails(2, &["sites, line 2, column \"price\"", "--decimal"]);
    assert_has(&read_back(ambiguous, "--decimal comma").answered(), &["a,1250,"]);
    assert_has(
        &read_back(b"junk:x\nsite:price\n\xc4:2\n", "--delimiter : --header-row 2 --encoding cp1251")
            .answered(),
        &["Д,2,"],
    );
}

#[test]
fn a_table_or_the_problem_may_come_from_standard_input() {
    let folder = Folder::new(&[("sites", CLEAN), ("piped.toml", &PROBLEM.replace("'sites'", "'-'"))]);
    let table = folder.feed("solve piped.toml --format csv", CLEAN).answered();
    assert_has(&table, &["1,007,1,1250.5,"]);
    assert_eq!(folder.feed("solve - --format csv", PROBLEM).answered(), table);
    folder.feed("solve -", &folder.read("piped.toml")).fails(2, &["only once"]);
}

#[test]
fn a_column_that_may_be_ids_or_values_gets_a_warning() {
    let problem = |source: &str| format!("budget = 1\n[objective]\n{source}");
    let folder = Folder::new(&[
        ("x.csv", "site,x\n101,0.5\n102,0.25\n205,4\n300,1\n"),
        ("links.csv", "item,target,value\na,x,0.5\n"),
        ("unsure.toml", &problem("kind = 'feature-based'\nmatrix = 'x.csv'")),
        ("problem.toml", &problem("kind = 'feature-based'\nmatrix = { file = 'x.csv', id = 'site' }")),
        ("coverage.toml", &problem("kind = 'coverage'\nfile = 'links.csv'")),
    ]);
    assert_has(
        &folder.run("solve unsure.toml").stderr,
        &["warning: x.csv, column \"site\"", "if these are ids"],
    );
    assert_eq!(chosen(&folder.solve("")), ["205"]);
    assert_has(
        &folder.run("solve coverage.toml").stderr,
        &["warning: links.csv, column \"value\": a row with 0"],
    );
}

#[test]
fn an_answer_says_how_its_input_was_read() {
    let folder = Folder::new(&[("problem.toml", PROBLEM)]);
    folder.write("sites", b"Sites\n\nsite;price;note;open\nZ\xfcrich;2,5;1;1\nb;3;2;0\n");
    let notes = ["header in row 3", "windows-1252", "decimal comma"];
    let account = json!({"file": "sites", "form": "text with semicolons", "rows": 2, "columns": 4,
        "used": ["site", "open", "price"], "left_out": ["note"], "notes": notes});
    assert_eq!(folder.solve("")["inputs"], json!([account]));
    assert_has(
        &folder.run("solve problem.toml").answered(),
        &["Read ", "sites: text with semicolons, 2 rows"],
    );

    folder.write("rows.json", r#"[{"id":"a","x":1,"y":2,"z":5},{"id":"b","x":2,"y":1,"z":7}]"#);
    let input = &folder.json("sample rows.json --budget 1 --ignore z")["inputs"][0];
    assert_eq!((&input["used"], &input["left_out"]), (&json!(["id", "x", "y"]), &json!(["z"])));
    let input = &folder.json("place rows.json --budget 1 --radius 1km --unit km")["inputs"][0];
    assert_eq!((&input["form"], &input["left_out"]), (&json!("JSON array"), &json!(["z"])));
    assert_eq!(input["notes"], json!(["x and y on a plane, in km"]));
}

#[test]
fn sparse_features_stay_sparse_where_they_can() {
    let folder = Folder::new(&[]);
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("../subsup-files/tests/data/wide.npz");
    folder.write("wide.npz", fs::read(stored).unwrap());
    let answer = folder.json("sample wide.npz --budget 2 --rows rows.npz");
    assert_has(answer["read_as"].as_str().unwrap(), &["200000 sparse features"]);
    assert!((number(&answer["value"]) - 3.0).abs() < 1e-6);
    assert_eq!(folder.json("sample rows.npz --budget 1 --similarity gaussian")["inputs"][0]["rows"], 2);
}
