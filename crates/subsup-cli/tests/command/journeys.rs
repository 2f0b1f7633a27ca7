//! Tables of distances as routers and GIS tools write them.
//!
//! In each, the site `B` reaches the points `p` and `q` within 15, `A` reaches only `p`, and nobody `r`.

use super::*;

const GOAL: &str = "--radius 15 --budget 1";
const FILES: [(&str, &str); 2] = [("s.csv", "id\nA\nB\n"), ("d.csv", "id,people\np,1\nq,1\nr,5\n")];
const PAIRS: [(&str, &str, &str); 6] =
    [("A", "p", "5"), ("A", "q", ""), ("A", "r", "70"), ("B", "p", "9"), ("B", "q", "7"), ("B", "r", "NULL")];

/// The header, and a row in which `F`, `T` and `#` stand for the two ends and the distance.
const LONG: [(&str, &str); 8] = [
    ("from_id,to_id,travel_time", "F,T,#"),
    ("from_id,to_id,travel_time_p25,travel_time_p50", "F,T,1,#"),
    ("InputID,TargetID,Distance", "F,T,#"),
    ("origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost", "F,T,1,1,1,#"),
    ("ObjectID,Name,DestinationRank,Total_TravelTime,Total_Miles,Shape_Length", "1,F - T,1,#,1,1"),
    ("OriginID,DestinationID,Total_Length,Shape_Length", "F,T,#,1"),
    ("OriginName,DestinationName,Total_Kilometers", "F,T,#"),
    ("start_vid,end_vid,agg_cost", "F,T,#"),
];

fn long((header, row): (&str, &str), is_turned: bool) -> String {
    let rows = PAIRS.map(|(site, point, distance)| {
        let (from, to) = if is_turned { (point, site) } else { (site, point) };
        row.replace('F', from).replace('T', to).replace('#', distance)
    });
    format!("{header}\n{}\n", rows.join("\n"))
}

#[track_caller]
fn assert_best(folder: &Folder, inputs: &str, site: &str) {
    let best = folder.json(&format!("place {inputs} {GOAL}"));
    assert_eq!((chosen(&best), number(&best["value"])), (vec![site], 2.0), "{inputs}\n{}", folder.read("od"));
}

#[test]
fn ids_or_flags_say_which_end_is_the_sites() {
    let folder = Folder::new(&FILES);
    let straight = LONG.map(|form| long(form, false));
    let straight = straight
        .iter()
        .map(String::as_str)
        .chain([",p,q,r\nA,5,,70\nB,9,7,inf\n", "ID,p,q,r\nA,5,NA,70\nB,9,7,\n"]);
    for table in straight {
        folder.write("od", table);
        for inputs in
            ["od", "od --demand d.csv", "s.csv --distances od", "s.csv --demand d.csv --distances od"]
        {
            assert_best(&folder, inputs, "B");
        }
        assert_has(&folder.run(&format!("place od {GOAL}")).stderr, &["for the sites (2)", "--id"]);
    }
    let turned = LONG.map(|form| long(form, true));
    for table in turned.iter().map(String::as_str).chain(["from,A,B\np,5,9\nq,,7\nr,70,\n"]) {
        folder.write("od", table);
        for inputs in
            ["od --id destinations", "od --demand-id rows", "od --demand d.csv", "s.csv --distances od"]
        {
            assert_best(&folder, inputs, "B");
        }
    }
    folder.write("od", long(LONG[0], true));
    for inputs in ["od --id to-id", "od --demand-id from-id", "s.csv --distances od --id to-id"] {
        assert_best(&folder, inputs, "B");
        assert_eq!(folder.run(&format!("place {inputs} {GOAL}")).stderr, "");
    }
    folder
        .run(&format!("place s.csv --distances od --id from-id {GOAL}"))
        .fails(2, &["line 2", "unknown id \"p\""]);
}

#[test]
fn ids_that_fit_both_ways_get_a_warning() {
    let folder =
        Folder::new(&[("s.csv", "id\n1\n2\n"), ("od", "from,to,time\n1,1,3\n1,2,4\n2,1,50\n2,2,1\n")]);
    assert_has(
        &folder.run(&format!("place s.csv --distances od {GOAL}")).stderr,
        &["\"from\" is taken for the sites"],
    );
}

#[test]
fn names_with_dashes_divide_by_the_known_ids() {
    let table = "Name,OriginID,DestinationID,Total_Time\nB - 2 - p,1,1,3\nB - 2 - q,1,2,4\nA - p,2,1,1\n";
    let folder = Folder::new(&[("s.csv", "id\nA\nB - 2\n"), ("od", table)]);
    assert_best(&folder, "s.csv --distances od", "B - 2");
    assert_best(&folder, "od", "1");
    folder.run(&format!("place od --id Name {GOAL}")).fails(2, &["line 2", "does not divide"]);
}

#[test]
fn numbered_places_go_by_the_order_of_their_tables() {
    let folder = Folder::new(&FILES);
    let osrm = r#"{"code": "Ok", "durations": [[5, 9], [null, 7], [70, null]], "distances": [[1, 900], [1, 900], [1, 900]]}"#;
    for table in [osrm, "5,9\nnan,7\n70,nan\n", ",0,1\n0,5.5,9\n1,,7\n2,70,\n"] {
        folder.write("od", table);
        assert_best(&folder, "s.csv --demand d.csv --distances od", "B");
        assert_best(&folder, "od --id columns", "1");
    }
    folder.write("od", osrm);
    let line = "place s.csv --distances od --budget 1";
    assert_has(
        &folder.run(&format!("{line} --radius 15")).stderr,
        &["\"durations (seconds)\": taken", "distances (m)"],
    );
    for flags in ["--radius 0.5km", "--radius 500 --distance distances"] {
        assert_eq!(folder.json(&format!("{line} {flags}"))["loads"], json!({ "A": 3.0 }));
    }
    folder.write("s.csv", "id\n0\n1\n2\n3\n");
    folder.run(&format!("{line} --radius 15")).fails(2, &["only by order", "s.csv has 4 rows"]);
    folder.write("od", osrm.replace("[null, 7]", "[7]"));
    folder.run(&format!("{line} --radius 15")).fails(2, &["od: durations, source 1", "2 numbers"]);
}

#[test]
fn a_place_is_near_itself_in_a_matrix_of_one_layer() {
    let folder = Folder::new(&[("od", "InputID,TargetID,Distance\nA,B,20\nB,A,20\nB,C,5\nC,B,25\n")]);
    assert_best(&folder, "od", "B");
}

#[test]
fn sites_with_like_columns_stay_sites() {
    for more in ["start,end,duration", "ORIG_FID,NEAR_FID,NEAR_DIST"] {
        let folder =
            Folder::new(&[("od", &format!("id,x,y,{more}\nA,0,0,1,2,3\nB,500,0,2,1,3\nC,505,0,3,1,3\n"))]);
        assert_best(&folder, "od --exclude C", "B");
    }
}

#[test]
fn what_is_not_recognised_is_asked_for() {
    let trips = "child,school,time,way\n1,A,2,go to the long lane to town\n2,B,5,walk to it\n1,B,9,walk\n";
    let folder = Folder::new(&[("od", trips)]);
    folder
        .run(&format!("place od {GOAL}"))
        .fails(2, &["\"child\", \"school\"", "--id", "--demand-id", "--distance"]);
    assert_best(&folder, "od --id school --demand-id child", "B");
    for other in [
        "name,breite,laenge\na,50.1,8\n",
        ",E,N\na,5,8\n",
        ",0,1\n0,50.12345,8.1\n",
        "1,2\n3,4\n",
        ",breite,laenge,kosten\n0,50,8,3\n",
        "ID,breite,laenge,kosten\na,50.123,8.456,3\n",
        "from_id,to_id,tt\n1,1,5\n2,1,9\n",
        "origin,a,b\n1,1,5\n1,2,9\n",
        "InputID,MEAN,STDDEV,MIN,MAX\nA,2,1,1,3\n",
    ] {
        folder.write("od", other);
        folder.run(&format!("place od {GOAL}")).fails(2, &["--lat", "--id rows"]);
    }
    for (table, parts) in [
        (",p,q\nA,1,2\nB,3,far\n", ["line 3, column \"q\"", "not a number"]),
        (",p,p\nA,1,2\n", ["header", "twice"]),
        ("from,to,time\nA,p,-1\n", ["line 2", "negative"]),
    ] {
        folder.write("od", table);
        folder.run(&format!("place od {GOAL}")).fails(2, &parts);
    }
}
