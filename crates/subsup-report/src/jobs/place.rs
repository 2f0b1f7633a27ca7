//! What a set of sites covers, in words and on a map.

use minijinja::context;
use subsup_jobs::place::{PlaceObjective, Placement, Surface};

use super::map::Map;
use crate::number::{counted, rounded, with_unit};
use crate::{Extras, Section};

/// How many of the heaviest points out of reach, or of the existing sites, are listed.
const LISTED: usize = 10;

/// How much demand is covered, where the sites are, and a map.
pub(super) fn extras(placement: &Placement) -> Extras {
    let Placement { region, demand_points, covered_points, unreachable_points, .. } = placement;
    let mut covered = format!("{} of {}", rounded(*covered_points as f64), counted(*demand_points, "point"));
    if *unreachable_points > 0 {
        covered += &format!("; no site at all reaches {} of them", rounded(*unreachable_points as f64));
    }
    let selected: Vec<_> = placement.steps.iter().map(|step| step.item).collect();
    let columns = region.written.iter().flat_map(|sites| {
        let names = if sites.surface == Surface::Globe { ["longitude", "latitude"] } else { ["x", "y"] };
        let cells = |axis: usize| selected.iter().map(|&at| sites.points[at][axis].into()).collect();
        [0, 1].map(|axis| (names[axis], cells(axis)))
    });
    let mut summary = vec![("Read as", region.description.clone())];
    if let Some(penalty) = region.penalty.filter(|_| covered_points + unreachable_points < *demand_points) {
        covered += &format!("; each point that only other sites reach counts as {} away", rounded(penalty));
    }
    if region.objective == PlaceObjective::Coverage || covered_points < demand_points {
        summary.push(("Covered", covered));
    }
    let mean = placement.mean_distance.map(|mean| with_unit(rounded(mean), &placement.distance_unit));
    summary.extend(mean.map(|mean| ("Mean distance", mean)));
    if !placement.existing.is_empty() {
        let load = |&site: &usize| {
            format!("{} {}", region.problem.items.name(site), rounded(placement.load(site).unwrap_or(0.0)))
        };
        let mut loads: Vec<_> = placement.existing.iter().take(LISTED).map(load).collect();
        loads.extend((placement.existing.len() > LISTED).then(|| "and more, which the JSON has".to_owned()));
        summary.push(("Existing loads", loads.join(", ")));
    }
    let loads = selected.iter().map(|&site| placement.load(site).into()).collect();
    Extras {
        summary,
        columns: columns.chain([("load", loads)]).collect(),
        sections: vec![section(placement, &selected)],
        ..Extras::default()
    }
}

fn section(placement: &Placement, selected: &[usize]) -> Section {
    let (Placement { region, existing, shares, .. }, total) = (placement, placement.total_demand);
    let weights = &region.weights;
    let mut missed: Vec<_> = (0..shares.len()).filter(|&at| shares[at] == 0.0 && weights[at] > 0.0).collect();
    missed.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let heaviest = region
        .demand_ids
        .iter()
        .flat_map(|ids| missed.iter().take(LISTED).map(|&point| (ids.name(point), rounded(weights[point]))));
    let covered: f64 = shares.iter().zip(weights).map(|(share, weight)| share * weight).sum();
    let part =
        |weight: f64| (rounded(weight), format!("{:.1}", 100.0 * weight / total.max(f64::MIN_POSITIVE)));
    let is_coverage = region.objective == PlaceObjective::Coverage;
    let data = context! {
        map => Map::draw(region, selected, existing, shares),
        unit => if is_coverage { region.problem.units.value.as_deref() } else { Some("weight") },
        has_table => is_coverage || !missed.is_empty(),
        covered => part(covered),
        uncovered => part((total - covered).max(0.0)),
        heaviest => heaviest.collect::<Vec<_>>(),
    };
    Section::new(
        if is_coverage { "Covered and uncovered demand" } else { "Sites and demand" },
        include_str!("place.html"),
        data,
    )
}
