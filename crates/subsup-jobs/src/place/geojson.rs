//! The chosen sites as GeoJSON.

use serde_json::{Value, json};

use super::Placement;

impl Placement {
    /// A point for each chosen site and then for each existing one, if the sites have positions.
    pub(crate) fn geojson(&self) -> Option<Value> {
        let (region, sites) = (&self.region, self.region.sites.as_ref()?);
        let chosen = self.steps.iter().zip(1..).map(|(step, rank)| (step.item, Some(step), Some(rank)));
        let existing = self.existing.iter().map(|&site| (site, None, None));
        let features = chosen.chain(existing).map(|(site, step, rank)| {
            let id = region.problem.items.name(site);
            let mut properties = json!({
                "site": id,
                "rank": rank,
                "gain": step.map(|step| step.gain),
                "marginal_cost": step.map(|step| step.marginal_cost),
                "value": step.map(|step| step.value),
                "cost": step.map(|step| step.cost),
                "radius": region.radii.as_ref().map(|radii| radii[site]),
                "load": self.load(site),
            });
            if !self.existing.is_empty() {
                properties["existing"] = step.is_none().into();
            }
            json!({
                "type": "Feature",
                "id": id,
                "geometry": { "type": "Point", "coordinates": sites.points[site] },
                "properties": properties,
            })
        });
        Some(json!({ "type": "FeatureCollection", "features": features.collect::<Vec<_>>() }))
    }
}
