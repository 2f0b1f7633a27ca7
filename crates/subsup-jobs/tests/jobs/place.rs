//! Who is within reach of whom, against all pairs; and GeoJSON.

use proptest::prelude::*;
use subsup_files::{Input, Values};
use subsup_jobs::place::{PlaceOptions, Region, Surface};

use super::*;

const GEOJSON: &str = r#"{"type": "FeatureCollection", "features": [
  {"type": "Feature", "id": "007", "properties": {"price": 1.125, "lat": 0}, "geometry": {"type": "Point", "coordinates": [179.99, -17, 3]}},
  {"type": "Feature", "id": 8, "properties": {"price": 2, "note": null}, "geometry": {"type": "MultiPoint", "coordinates": [[-179.99, -17]]}}
]}"#;

fn load(sites: Input, radius: &str) -> Result<Region> {
    let options = PlaceOptions { radius: Some(radius.parse()?), ..Default::default() };
    Region::load(sites, None, None, &options, &Warnings::default())
}

fn haversine([a, b]: [(f64, f64); 2]) -> f64 {
    let half = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let share = half(a.1 - b.1) + a.1.to_radians().cos() * b.1.to_radians().cos() * half(a.0 - b.0);
    2.0 * Surface::EARTH_RADIUS * share.sqrt().min(1.0).asin()
}

#[test]
fn geojson_has_ids_properties_and_longitude_first() {
    let region = load(saved(GEOJSON).path().into(), "2.2km").unwrap();
    assert_eq!(region.problem.ids(&[0, 1]), ["007", "8"]);
    assert_eq!(region.problem.problem.cost().value(&[0]), 1.125);
    assert_eq!(region.coverage(&[0]), [1.0, 1.0]);
    assert_eq!(region.sites.unwrap().points, [[179.99, -17.0], [-179.99, -17.0]]);
    assert_eq!(load(saved(GEOJSON).path().into(), "2.1km").unwrap().coverage(&[0]), [1.0, 0.0]);

    let projected = GEOJSON.replacen('{', r#"{"crs": {"properties": {"name": "none"}},"#, 1);
    assert_eq!(load(saved(projected).path().into(), "1").unwrap().sites.unwrap().surface, Surface::Plane);
    assert_refused(
        load(saved(GEOJSON.replace("-17, 3", "120")).path().into(), "1"),
        &["row 1", "latitude", "120"],
    );
}

/// What the first site covers, and the warnings.
fn covered_by_table(demand: &str, distances: &str, demand_id: Option<&str>) -> Result<(Vec<f64>, String)> {
    let (radius, demand_id) = (Some("5".parse()?), demand_id.map(str::to_owned));
    let (options, warnings) = (PlaceOptions { radius, demand_id, ..Default::default() }, Warnings::default());
    let files = ["id\na\nb\n", demand, distances].map(saved);
    let [sites, demand, distances] = files.each_ref().map(|file| Input::from(file.path()));
    let region = Region::load(sites, Some(demand), Some(distances), &options, &warnings)?;
    Ok((region.coverage(&[0]), warnings.take().join("\n")))
}

#[test]
fn positions_and_weights_are_not_the_ids_of_the_demand() {
    let pairs = "site,point,distance\na,0,1\na,1,9\nb,2,1\n";
    for (demand, id) in [
        ("lat,lon\n2,10\n1,11\n0,12\n", None),
        ("x,y\n500,10\n500,11\n700,12\n", None),
        ("population,lat,lon\n2,50,10\n1,51,11\n0,52,12\n", None),
        ("id,people\np,1\nq,1\nr,1\n", Some("none")),
    ] {
        let (covered, said) = covered_by_table(demand, pairs, id).unwrap();
        assert_eq!(covered, [1.0, 0.0, 0.0], "{demand}");
        assert!(said.contains("the points have no ids"), "{said}");
    }
    let (covered, said) = covered_by_table("zip,people\n2,1\n1,1\n0,1\n", pairs, None).unwrap();
    assert_eq!((covered, said.contains("no ids")), (vec![0.0, 0.0, 1.0], false));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_index_agrees_with_all_pairs(
        points in prop::collection::vec((
            prop_oneof![-180.0..360.0, 179.0..181.0, -180.0..-179.0, Just(180.0), Just(-180.0)],
            prop_oneof![-90.0..90.0, 89.0..90.0, -1.0..1.0, Just(90.0), Just(-90.0)],
        ), 1..30),
        radius in prop_oneof![1.0..3e5, 1.0..3e7],
    ) {
        let (lon, lat) = points.iter().copied().unzip();
        let columns = vec![("lon".into(), Values::Numbers(lon)), ("lat".into(), Values::Numbers(lat))];
        let region = load(Input::Columns("sites".into(), columns), &format!("{radius}m")).unwrap();
        for (site, &centre) in points.iter().enumerate() {
            let expected: Vec<_> = points.iter().map(|&point| f64::from(haversine([centre, point]) <= radius)).collect();
            prop_assert_eq!(region.coverage(&[site]), expected);
        }
    }

    #[test]
    fn damaged_files_are_read_or_refused(edits in edits()) {
        let distances = "site,point,distance_km,weight,radius\na,x,1.5,2,3km\na,y,4,1,3km\nb,x,0,2,1\n";
        for sound in [GEOJSON, distances, "name,x,y,price\na,1,2e3,3\na,-4,5,6\n"] {
            let file = saved(damaged(sound.into(), &edits));
            match load(file.path().into(), "2km") {
                Ok(region) => prop_assert_eq!(region.coverage(&[0]).len(), region.weights.len()),
                Err(error) => prop_assert!(error.file().is_some(), "{}", error),
            }
        }
    }
}
