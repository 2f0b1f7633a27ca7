//! Each way of saving a table gives the clean file's answer through `team`, `place` and `sample`.

use subsup_files::{ReadOptions, Table, Warnings};

use super::*;

/// The `clean` table, whose cells hold no commas, as people save it.
fn forms(folder: &Folder, clean: &str) -> Vec<Vec<u8>> {
    let (header, body) = clean.split_once('\n').unwrap();
    let lines = |edit: &dyn Fn(usize, &str) -> String| -> String {
        clean.lines().enumerate().map(|(at, line)| edit(at, line) + "\n").collect()
    };
    let cells = |delimiter: &str, edit: &dyn Fn(&str, &str) -> String| {
        lines(&|at, line| {
            let cells = header.split(',').zip(line.split(','));
            let cells = cells.map(|(name, cell)| if at == 0 { cell.to_owned() } else { edit(name, cell) });
            cells.collect::<Vec<_>>().join(delimiter)
        })
    };
    let money = |name: &str, cell: &str, written: &str| match name.ends_with("price") {
        true => written.replace('#', cell),
        false => cell.to_owned(),
    };
    let truths = |words: [&str; 2]| {
        cells(",", &|name, cell| {
            if name == "correct" { words[usize::from(cell == "1")] } else { cell }.to_owned()
        })
    };
    let text = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(',', "\t"),
        format!("sep=;\n{}", clean.replace(',', ";")),
        cells(";", &|name, cell| money(name, &cell.replace('.', ","), "# €").replace("1250", "1.250"))
            .replace("29,00", "29.00"),
        cells(",", &|name, cell| money(name, &cell.replace("1250", "1,250"), "\"$#\"")),
        cells(",", &|_, cell| format!(" {cell} ")),
        truths(["no", "Yes"]),
        truths(["FALSE", "true"]),
        format!("Exported in 2024\n\n{clean}"),
        clean.replace('\n', ",,\n,,,,\n\n"),
        format!(" {}\n{body}", header.to_uppercase().replace('_', " ")),
        lines(&|at, line| if at == 0 { format!(",{line}") } else { format!("{},{line}", at - 1) }),
        lines(&|at, line| if at == 0 { format!("\"\",{line}") } else { format!("\"{at}\",{line}") }),
    ];
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(clean.as_bytes()).unwrap();
    let converted = |name: &str| {
        let table =
            Table::from_bytes("clean", clean.into(), &ReadOptions::default(), &[], &Warnings::default());
        table.unwrap().write_rows(&(0..body.lines().count()).collect::<Vec<_>>(), folder.path(name)).unwrap();
        fs::read(folder.path(name)).unwrap()
    };
    let binary = [
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        clean.chars().map(|latin| latin as u8).collect(),
        gzip.finish().unwrap(),
        converted("copy.xlsx"),
        converted("copy.jsonl"),
    ];
    text.map(String::into_bytes).into_iter().chain(binary).collect()
}

/// Runs `line` with each of its files in each form, and from standard input.
fn assert_forms_agree(line: &str, files: &[(&str, &str)], ids: &[&str]) {
    let (folder, line) = (Folder::new(files), format!("{line} --format csv"));
    let answer = folder.run(&line).answered();
    assert_has(&answer, ids);
    for (name, clean) in files {
        assert_eq!(folder.feed(&line.replace(name, "-"), clean).answered(), answer);
        for form in forms(&folder, clean) {
            folder.write(name, &form);
            let ran = folder.run(&line);
            assert_eq!(ran.stdout, answer, "{}\n{}", ran.stderr, String::from_utf8_lossy(&form));
        }
        folder.write(name, clean);
    }
}

const IDS: &[&str] = &[",007,", ",060816029.00,", ",Zürich,"];

#[test]
fn team() {
    let rows = ["007", "Zürich", "060816029.00"].into_iter().enumerate().flat_map(|(at, agent)| {
        (0..3).map(move |question| {
            format!("{agent},q{question},{},100,{}\n", u8::from(at == question), 20 + at)
        })
    });
    let results = format!("agent,question,correct,input_tokens,output_tokens\n{}", rows.collect::<String>());
    let prices = "agent,input_price,output_price\n007,0.25,1250.5\nZürich,1.5,3\n060816029.00,2,0.75\n";
    let files = [("a.dat", &*results), ("b.dat", prices)];
    assert_forms_agree("team a.dat --prices b.dat --lead 007 --target 100%", &files, IDS);
}

#[test]
fn place() {
    let sites =
        "site,lat,lon,price\n007,47.25,8.5,1250.5\nZürich,-3.5,120.75,3.25\n060816029.00,0.5,-70.5,8\n";
    let demand = "lat,lon,weight\n47.26,8.5,3.5\n-3.5,120.76,2\n0.51,-70.5,7\n";
    let files = [("a.dat", sites), ("b.dat", demand)];
    assert_forms_agree("place a.dat --demand b.dat --radius 2km --fade --target 100%", &files, IDS);
}

#[test]
fn distances() {
    let table =
        "site,point,distance,weight\n007,a,1.5,2\nZürich,b,0.25,3.5\n060816029.00,c,2,1\n007,c,9.5,1\n";
    assert_forms_agree("place a.dat --radius 3 --target 100%", &[("a.dat", table)], IDS);
}

#[test]
fn sample() {
    let table = "id,price,u,v,w\n007,1250.5,1.5,0,0.25\nZürich,3.25,0,2,-0.5\n060816029.00,8,0.5,0.75,4\n";
    assert_forms_agree("sample a.dat --cost price --budget 2000", &[("a.dat", table)], IDS);
}
