//! What a set of sites covers, and the sites as GeoJSON.

use minijinja::context;
use serde_json::{Value, json};
use subsup::Solution;
use subsup_files::place::{Positions, Region, Surface};

use super::map::Map;
use crate::render::number::{amount, counted};
use crate::render::{Extras, Section};

/// How many of the heaviest points out of reach the report lists.
const LISTED: usize = 10;

impl Extras {
    /// How much demand is covered, where the sites are, and a map.
    pub fn of_place(region: &Region, solution: &Solution) -> Self {
        let shares = region.coverage(&solution.selected);
        let (points, reached) = (shares.len(), shares.iter().filter(|&&share| share > 0.0).count());
        let all_sites: Vec<_> = (0..region.problem.items.len()).collect();
        let beyond = region.coverage(&all_sites).into_iter().filter(|&share| share == 0.0).count();
        let total: f64 = region.weights.iter().sum();
        let mut covered = format!("{} of {}", amount(reached as f64), counted(points, "point"));
        if beyond > 0 {
            covered += &format!("; no site at all reaches {} of them", amount(beyond as f64));
        }
        let fields = json!({
            "demand_points": points,
            "covered_points": reached,
            "unreachable_points": beyond,
            "total_demand": total,
        });
        let columns = region.sites.iter().flat_map(|sites| {
            let names = if sites.surface == Surface::Globe { ["longitude", "latitude"] } else { ["x", "y"] };
            let cells =
                |axis: usize| solution.selected.iter().map(|&at| sites.points[at][axis].into()).collect();
            [0, 1].map(|axis| (names[axis].to_owned(), cells(axis)))
        });
        Self {
            summary: vec![
                ("Read as".to_owned(), region.description.clone()),
                ("Covered".to_owned(), covered),
            ],
            columns: columns.collect(),
            notes: Vec::new(),
            fields: fields.as_object().cloned().unwrap_or_default(),
            sections: vec![section(region, solution, &shares, total)],
            geojson: region.sites.as_ref().map(|sites| geojson(region, sites, solution)),
        }
    }
}

fn section(region: &Region, solution: &Solution, shares: &[f64], total: f64) -> Section {
    let weights = &region.weights;
    let mut missed: Vec<_> = (0..shares.len()).filter(|&at| shares[at] == 0.0 && weights[at] > 0.0).collect();
    missed.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let heaviest = region
        .demand_ids
        .iter()
        .flat_map(|ids| missed.iter().take(LISTED).map(|&point| (ids.name(point), amount(weights[point]))));
    let covered: f64 = shares.iter().zip(weights).map(|(share, weight)| share * weight).sum();
    let part =
        |weight: f64| (amount(weight), format!("{:.1}", 100.0 * weight / total.max(f64::MIN_POSITIVE)));
    let data = context! {
        map => Map::draw(region, &solution.selected, shares),
        unit => region.problem.units.value,
        covered => part(covered),
        uncovered => part((total - covered).max(0.0)),
        heaviest => heaviest.collect::<Vec<_>>(),
    };
    Section::new("Covered and uncovered demand", include_str!("place.html"), data)
}

fn geojson(region: &Region, sites: &Positions, solution: &Solution) -> Value {
    let features = solution.steps.iter().zip(1..).map(|(step, rank)| {
        let id = region.problem.items.name(step.item);
        json!({
            "type": "Feature",
            "id": id,
            "geometry": { "type": "Point", "coordinates": sites.points[step.item] },
            "properties": {
                "site": id,
                "rank": rank,
                "gain": step.gain,
                "marginal_cost": step.marginal_cost,
                "value": step.value,
                "cost": step.cost,
                "radius": region.radii.as_ref().map(|radii| radii[step.item]),
            },
        })
    });
    json!({ "type": "FeatureCollection", "features": features.collect::<Vec<_>>() })
}
