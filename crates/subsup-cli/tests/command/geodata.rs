//! Coordinate systems, geometry as text, and columns that are guessed at. Binary formats are tested from Python.

use super::*;

const ONE: &str = "--radius 1.2km --budget 1";

/// Two points with this `crs` member, which comes last.
fn pair(crs: &str, points: [[f64; 2]; 2]) -> String {
    let features =
        points.map(|at| json!({ "type": "Feature", "geometry": { "type": "Point", "coordinates": at } }));
    format!(r#"{{"type": "FeatureCollection", "features": {}, "crs": {crs}}}"#, json!(features))
}

fn named(name: &str) -> String {
    json!({ "type": "name", "properties": { "name": name } }).to_string()
}

#[test]
fn each_spelling_of_a_system_is_honoured() {
    // 2 km of Web Mercator are 1 km at 60 degrees north.
    let points = [[0.0, 8.4e6], [2000.0, 8.4e6]];
    let names = [
        "EPSG:3857",
        "urn:ogc:def:crs:EPSG:6.18:3857",
        "http://www.opengis.net/def/crs/EPSG/0/3857",
        "ESRI:102100",
        "+init=epsg:3857",
        "+proj=merc +R=6378137",
    ];
    let others = [
        r#"{"type": "EPSG", "properties": {"code": 3857}}"#,
        r#"{"type": "link", "properties": {"href": "https://spatialreference.org/ref/epsg/3857/proj4/"}}"#,
        r#""EPSG:3857""#,
    ];
    for crs in names.map(named).into_iter().chain(others.map(str::to_owned)) {
        assert_eq!(
            Folder::new(&[("s", &pair(&crs, points))]).json(&format!("place s {ONE}"))["value"],
            2.0,
            "{crs}"
        );
    }
    for (crs, cause) in
        [(named("EPSG:99999"), "is not known"), ("null".to_owned(), "no longitude and latitude")]
    {
        let folder = Folder::new(&[("s", &pair(&crs, points))]);
        folder.run(&format!("place s {ONE}")).fails(2, &[cause, "--crs"]);
        assert_eq!(folder.json(&format!("place s {ONE} --crs 3857"))["value"], 2.0);
    }
    let folder = Folder::new(&[("s", &pair(&named("EPSG:3857"), [[10.0, 50.0], [11.0, 50.0]]))]);
    folder.run(&format!("place s {ONE}")).fails(2, &["look like degrees", "--crs"]);
    let folder = Folder::new(&[("s", &pair(&named("EPSG:3857"), points))]);
    assert_has(&folder.run(&format!("place s {ONE} --crs 27700")).stderr, &["not used", "--crs"]);
}

#[test]
fn x_and_y_that_look_like_degrees_are_asked_about() {
    let folder =
        Folder::new(&[("s", "X,Y\n10,50\n10.5,50\n11,50\n"), ("swapped", "x,y\n40.5,-120\n40.6,-121\n")]);
    folder.run(&format!("place s {ONE}")).fails(2, &["--lon X --lat Y", "--unit"]);
    folder.run("place s --objective distance --budget 1").fails(2, &["look like degrees"]);
    folder.run(&format!("place swapped {ONE}")).fails(2, &["--lon y --lat x"]);
    let value = |flags| folder.json(&format!("place s {ONE} {flags}"))["value"].clone();
    assert_eq!(["--lon X --lat Y", "--crs 4326", "--unit km"].map(value), [1.0, 1.0, 3.0]);
}

#[test]
fn output_on_a_plane_reads_back() {
    let folder = Folder::new(&[("s", "site,x,y\na,10,50\nb,11,50\nc,19,50\n")]);
    folder.run("place s --unit km --radius 1 --budget 9 --include a,b,c --output o.geojson").answered();
    assert_eq!(folder.json(&format!("place o.geojson {ONE} --price none"))["value"], 2.0);
}

#[test]
fn geometry_in_a_column() {
    let cells = [
        "POINT (10 50)",
        "point z(10 50 7)",
        "MULTIPOINT ((9 50), (11 50))",
        "MULTIPOINT (9 50, 11 50)",
        "GEOMETRYCOLLECTION (POINT (0 0), LINESTRING (10 49, 10 51), POLYGON EMPTY)",
        "010100000000000000000024400000000000004940",
        r#"{""type"": ""Point"", ""coordinates"": [10, 50]}"#,
    ];
    let rows: String = cells.iter().zip(0..).map(|(cell, at)| format!("\"{cell}\",s{at}\n")).collect();
    let folder = Folder::new(&[("s", &format!("where,code\n{rows}"))]);
    assert_eq!(folder.json(&format!("place s {ONE}"))["value"], 7.0);
    for (cell, cause) in [
        ("POINT (1 2) 3", "nothing more"),
        ("POINT (1)", "a coordinate"),
        ("POINT (nan 1)", "missing"),
        ("POINT EMPTY", "no geometry"),
        ("CIRCULARSTRING (1 2)", "curves"),
        ("SRID=3857;POINT (1 2)", "not that of the rows above"),
    ] {
        folder.write("s", format!("id,wkt\na,POINT (1 2)\nb,{cell}\n"));
        folder.run(&format!("place s {ONE}")).fails(2, &[cause]);
    }
    folder.write("s", "home,work\nPOINT (1 2),POINT (3 4)\n");
    folder.run(&format!("place s {ONE}")).fails(2, &["--geometry"]);
    folder.run(&format!("place s {ONE} --geometry work")).answered();
}

#[test]
fn a_guessed_column_has_a_way_out() {
    for (column, cells, flag) in [
        ("population", ["", "3"], "--weight none"),
        ("cost", ["low", "high"], "--price none"),
        ("id", ["a", "a"], "--id none"),
    ] {
        let folder =
            Folder::new(&[("s", &format!("lat,lon,{column}\n50,10,{}\n50,11,{}\n", cells[0], cells[1]))]);
        folder.run(&format!("place s {ONE}")).fails(2, &[column, flag]);
        folder.run(&format!("place s {ONE} {flag}")).answered();
    }
    let folder = Folder::new(&[
        ("s", "name,lat,lon,range\nNorth,50,10,wide\n,50,11,\n"),
        ("d", "id,lat,lon\n1,50,11\n1,50,11\n"),
    ]);
    assert_eq!(chosen(&folder.json("place s --demand d --objective distance --budget 1")), ["#2"]);
}

#[test]
fn columns_that_would_change_the_problem_get_a_warning() {
    let folder = Folder::new(&[("s", "id,lat,lon,Bed Capacity,existing\na,50,10,5,no\n")]);
    let warnings = |flags| folder.run(&format!("place s {ONE} {flags}")).stderr;
    assert_has(&warnings(""), &["capacities are not modelled", "--existing"]);
    assert!(!warnings("--weight bedcapacity").contains("capacities"));
}

#[test]
fn named_columns_go_before_the_geometry() {
    let features = [(json!({ "type": "Point", "coordinates": [0, 0] }), 50.0), (Value::Null, 50.001)]
        .map(|(at, b)| json!({ "type": "Feature", "geometry": at, "properties": { "a": 10, "b": b } }));
    let folder = Folder::new(&[("s", &json!(features).to_string())]);
    for flags in ["--lon a --lat b", "--x a --y b --unit km"] {
        assert_eq!(folder.json(&format!("place s {ONE} {flags}"))["value"], 2.0);
    }
    folder.run(&format!("place s {ONE} --lon a")).fails(2, &["name both"]);
    folder.run(&format!("place s {ONE}")).fails(2, &["row 2", "remove it", "--lon"]);
}

#[test]
fn a_given_system_corrects_only_the_default_that_it_is_meant_for() {
    let folder = Folder::new(&[
        ("km", &pair("null", [[0.0, 0.0], [0.0, 1.0]])),
        ("degrees", &pair("null", [[-74.0, 40.0], [-74.0, 40.009]])),
        ("table", "x,y\n0,0\n0,1\n"),
    ]);
    let crs = "+proj=aeqd +lat_0=40 +lon_0=-74 +datum=WGS84 +units=km";
    for (files, flag) in [
        ("km", "--crs"),
        ("km --demand degrees", "--crs"),
        ("table --demand degrees", "--crs"),
        ("degrees --demand table", "--crs"),
        ("degrees --demand km", "--demand-crs"),
    ] {
        let ran =
            folder.command(&format!("place {files} {ONE} --format json {flag}")).arg(crs).output().unwrap();
        assert_eq!(serde_json::from_slice::<Value>(&ran.stdout).unwrap()["value"], 2.0, "{files}");
    }
}

#[test]
fn a_stated_geometry_goes_before_x_and_y() {
    let folder =
        Folder::new(&[("s", "x,y,geom\n0,0,SRID=4326;POINT (10 50)\n0,3280,SRID=4326;POINT (10 50.009)\n")]);
    let value = |flags| folder.json(&format!("place s {ONE} {flags}"))["value"].clone();
    assert_eq!(["", "--x x --y y", "--geometry none"].map(value), [2.0, 1.0, 1.0]);
}

#[test]
fn layers_that_share_only_their_ids_are_not_one() {
    let folder = Folder::new(&[
        ("s", "id,lon,lat\n1,1,50\n2,2,50\n"),
        ("d", "id,lon,lat\n1,5,50\n2,6,50\n"),
        ("od", "InputID,TargetID,Distance\n1,2,9000\n2,1,9000\n"),
    ]);
    let value = |demand| {
        folder.json(&format!("place s --demand {demand} --distances od --radius 100 --budget 1"))["value"]
            .clone()
    };
    assert_eq!(["s", "d"].map(value), [1.0, 0.0]);
}

#[test]
fn the_columns_of_an_answer_are_not_guessed_at() {
    let folder = Folder::new(&[("s", "site,lon,lat\na,1,50\nb,2,50\n")]);
    for file in ["o.geojson", "o.csv"] {
        folder.run(&format!("place s --radius 1km --budget 2 --output {file}")).answered();
        let line = format!("place {file} --demand {file} --radius 2km --budget 2");
        assert_eq!(folder.json(&line)["value"], 2.0);
        assert_eq!(folder.run(&line).stderr, "");
    }
}

#[test]
fn a_routers_times_are_said_to_be_seconds() {
    let folder =
        Folder::new(&[("od", r#"{"durations": [[0, 600], [600, 0]], "distances": [[0, 5], [5, 0]]}"#)]);
    for flags in ["", "--distance durations"] {
        assert_has(
            &folder.run(&format!("place od --radius 15 --budget 1 {flags}")).answered(),
            &["(seconds)"],
        );
    }
    folder.run("place od --radius 15min --budget 1").fails(2, &["900 for seconds", "15 for minutes"]);
}

#[test]
fn esri_systems() {
    let behrmann = r#"PROJCS["B",GEOGCS["G",DATUM["D_WGS_1984",SPHEROID["S",6378137,298.257223563]],
        UNIT["Degree",0.0174532925199433]],PROJECTION["Behrmann"],UNIT["Meter",1]]"#;
    for (crs, at, place) in [
        ("urn:ogc:def:crs:ESRI::102003", [500.0, 0.0], "-96,37.5"),
        ("ESRI:54009", [0.0, 5_873_472.0], "0,50"),
        ("54017", [8_683_765.0, 0.0], "90,0"),
        (behrmann, [8_683_765.0, 0.0], "90,0"),
    ] {
        let folder =
            Folder::new(&[("s", &pair(&named(crs), [at; 2])), ("d", &format!("lon,lat\n{place}\n"))]);
        assert_eq!(folder.json(&format!("place s --demand d {ONE}"))["value"], 1.0, "{crs}");
        folder.run(&format!("place s {ONE} --crs ESRI:102999")).fails(2, &["PROJ string", "--crs"]);
    }
}

#[test]
fn axes_in_two_units_are_refused() {
    let folder = Folder::new(&[("s", "east_km,north_m\n0,0\n0,500\n")]);
    folder.run(&format!("place s {ONE} --x east_km --y north_m")).fails(2, &["north_m", "convert"]);
}

#[test]
fn a_job_calls_its_items_by_their_name() {
    let folder = Folder::new(&[("s", "site,lon,lat\na,1,50\nb,2,50\n")]);
    assert_has(&folder.run("place s --radius 1km --max-items 1").answered(), &["1 of 2 sites", "sites: 1"]);
    folder.run(&format!("place s {ONE} --include a,b")).fails(1, &["the forced sites cost 2"]);
    assert_has(&folder.run("place --help").answered(), &["Take at most N sites"]);
}
