//! `subsup place`.

use super::*;

#[test]
fn the_example_is_written_as_geojson_that_reads_back() {
    let (folder, flags) = (Folder::example("place"), "--demand homes.csv --radius 1.5km");
    let best = folder.json(&format!("place sites.csv {flags} --budget 600"));
    folder.run(&format!("place sites.csv {flags} --budget 600 --output chosen.geojson")).answered();
    let again = folder.json(&format!("place chosen.geojson {flags} --price none --budget 99"));
    assert_eq!((chosen(&again), &again["value"]), (chosen(&best), &best["value"]));
    assert_eq!(folder.json(&format!("place sites.csv {flags} --frontier"))["points"][0]["item"], "bridge");
}

#[test]
fn lengths_have_units() {
    let folder = Folder::new(&[("s.csv", "site,x,y,range_km\na,0,0,2\nb,1609.344,0,\nc,9000,0,3mi\n")]);
    let reach =
        |flags: &str| folder.json(&format!("place s.csv --budget 1 --include a {flags}"))["value"].clone();
    assert_eq!(
        ["--radius 1mi", "--radius 1609", "--radius 9km", "--radius 9km --unit ft"].map(reach),
        [2.0, 1.0, 3.0, 3.0]
    );
    assert_eq!(reach("--radius 1 --radius-column range-km"), 2.0);
    folder.run("place s.csv --budget 1").fails(2, &["s.csv, line 3, column \"range_km\"", "empty"]);
    folder.run("place s.csv --budget 1 --radius 5parsecs").fails(2, &["none of m, km"]);
}

#[test]
fn coverage_fades_and_close_sites_interfere() {
    let folder = Folder::new(&[("s.csv", "site,x,y,weight\na,0,0,8\nb,3,4,4\nc,0,10,0\n")]);
    assert_eq!(folder.json("place s.csv --radius 20 --fade linear --budget 1")["value"], 8.0 + 4.0 * 0.75);
    let cost = |flags: &str| {
        folder.json(&format!("place s.csv --radius 1 --budget 999 --include a,b,c {flags}"))["cost"].clone()
    };
    let flags = ["--per-pair 2", "--interference 100 --within 5", "--interference 100 --within 10"];
    assert_eq!(flags.map(cost), [9.0, 3.0, 203.0]);
}

#[test]
fn names_may_repeat_but_ids_may_not() {
    let rows = "Salem,Oregon,45,-123\nSalem,Ohio,41,-81\nSalem,Ohio,39,-84\nBend,Oregon,44,-121\n";
    let folder = Folder::new(&[("s.csv", &format!("City,State,lat,lon\n{rows}"))]);
    let line = "place s.csv --radius 1km --target 100%";
    assert_eq!(chosen(&folder.json(line)), ["Bend", "Salem (Ohio)", "Salem (Ohio) #3", "Salem (Oregon)"]);
    assert_has(&folder.run(line).stderr, &["names repeat"]);
    folder.write("s.csv", format!("site,State,lat,lon\n{rows}"));
    folder.run(line).fails(2, &["s.csv, line 3, column \"site\"", "repeated"]);
}

#[test]
fn distances_stand_alone_or_beside_the_sites() {
    let folder = Folder::new(&[
        (
            "d.csv",
            "distance,name,DestinationName,demand\n5000,a,01.10,7\n5001,a,01.1,2\n9,b,01.1,2\n9,b,01.1,2\n",
        ),
        ("s.csv", "name,price\nb,1\na,4\nidle,1\n"),
        ("few.csv", "name\na\n"),
    ]);
    assert_eq!(folder.json("place d.csv --radius 5km --budget 1")["value"], 7.0);
    assert_eq!(chosen(&folder.json("place s.csv --distances d.csv --radius 5000 --budget 3")), ["b"]);
    folder
        .run("place few.csv --distances d.csv --radius 5 --budget 3")
        .fails(2, &["d.csv, line 4", "unknown id \"b\""]);
    folder.run("place d.csv --radius 5 --budget 1 --format geojson").fails(2, &["positions"]);
}

#[test]
fn bad_cells_are_located() {
    for (table, parts) in [
        ("site,lat,lon\na,120,8\n", &["line 2, column \"lat\"", "120 is not between -90 and 90"]),
        ("site,lat,lon\na,1,\n", &["line 2, column \"lon\"", "empty"]),
        ("site,lat,lon,price\na,1,2,-3\n", &["line 2, column \"price\"", "negative"]),
        ("site,lat,lon,weight\na,1,2,NaN\n", &["line 2, column \"weight\"", "missing"]),
        ("site,north,east\na,1,2\n", &["no latitude and longitude", "--lat"]),
        ("site,point,distance\na,x,1\na,x,2\n", &["line 3, column \"distance\"", "1 on line 2"]),
        ("site,point,distance,weight\na,x,1,5\nb,x,2,6\n", &["line 3, column \"weight\"", "another value"]),
        (r#"{"features": [{"geometry": {"type": "Polygon"}}]}"#, &["row 1", "no coordinates"]),
    ] {
        Folder::new(&[("s", table)]).run("place s --radius 1km --budget 1").fails(2, parts);
    }
    let folder = Folder::new(&[("s", "lat,lon\n1,2\n"), ("d", "x,y\n1,2\n")]);
    folder.run("place s --demand d --radius 1km --budget 1").fails(2, &["the other x and y"]);
    folder.run("place s --lat north --radius 1km --budget 1").fails(2, &["no column \"north\""]);
}

#[test]
fn likely_prices_and_weights_are_not_passed_over_in_silence() {
    for (price, weight) in [
        ("cost_usd", "Population 2020"),
        ("Cost ($)", "Population (2020)"),
        ("SitePrice", "pop20"),
        ("rent_cost", "orders"),
    ] {
        let folder = Folder::new(&[("s.csv", &format!("site,x,y,{price},{weight}\na,0,0,5,7\n"))]);
        let warnings = |flags: &str| folder.run(&format!("place s.csv --radius 1 --budget 9 {flags}")).stderr;
        assert_has(&warnings(""), &[price, "--price", weight, "--weight"]);
        assert_eq!(warnings("--price none --weight none"), "");
    }
    let folder = Folder::new(&[("d.csv", "site,demand_id,distance,travel_cost\na,1,2,3\n")]);
    assert_eq!(folder.run("place d.csv --radius 5 --budget 1").stderr, "");
}

#[test]
fn a_length_is_no_radius_for_times() {
    let folder = Folder::new(&[("d.csv", "site,point,minutes\na,x,5\na,y,20\n")]);
    folder.run("place d.csv --radius 1km --budget 1").fails(2, &["\"minutes\" holds times", "bare number"]);
    assert_eq!(folder.json("place d.csv --radius 10 --budget 1")["value"], 1.0);
}
