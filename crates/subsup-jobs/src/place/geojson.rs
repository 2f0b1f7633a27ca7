//! The chosen sites as GeoJSON.

use serde_json::{Value, json};

use super::{Placement, Unit};

impl Placement {
    /// A point for each chosen site and then for each existing one, in the sites' own system, if they have positions.
    pub(crate) fn geojson(&self) -> Option<Value> {
        let (region, sites) = (&self.region, self.region.written.as_ref()?);
        let system = region.system.as_ref()?;
        // A radius is in the unit that it will have when it is read again.
        let unit = Unit::of_system(system).filter(|_| system.is_on_earth()).map_or(1.0, Unit::metres);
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
                "radius": region.radii.as_ref().map(|radii| radii[site] / unit),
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
        let mut collection = json!({ "type": "FeatureCollection" });
        if let Some(name) = &system.written {
            collection["crs"] = json!({ "type": "name", "properties": { "name": name } });
        }
        collection["features"] = features.collect();
        Some(collection)
    }
}
