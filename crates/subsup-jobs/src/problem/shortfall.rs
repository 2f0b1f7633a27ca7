//! Targets that all items together cannot cover as often as is asked.

use subsup_files::{Result, quoted};

use super::data::Loaded;
use super::loader::Loader;

/// How many targets a note names.
const NAMED: usize = 10;

/// What an objective asks for and its items cannot give.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shortfall {
    /// The value if every target had all that is asked, where that is more than all items give.
    pub(crate) asked_value: Option<f64>,
    /// Sentences that name the targets.
    pub(crate) notes: Vec<String>,
}

impl Loader<'_> {
    /// Notes the targets of the section `at` that get less than `cap` from all items.
    pub(super) fn note_shortfall(
        &mut self,
        loaded: &Loaded,
        cap: f64,
        weights: Option<&[f64]>,
        at: &str,
    ) -> Result<()> {
        let (mut totals, mut are_counts) = (Vec::new(), true);
        let mut add = |totals: &mut [f64], target: usize, amount: f64| {
            totals[target] += amount;
            are_counts &= amount == 0.0 || amount == 1.0;
        };
        match loaded {
            Loaded::Links(network) => {
                let links = &network.links;
                totals.resize(links.columns(), 0.0);
                (0..links.rows())
                    .flat_map(|item| links.row(item))
                    .for_each(|(target, amount)| add(&mut totals, target, amount));
            }
            Loaded::Matrix(grid) => {
                totals.resize(grid.matrix.columns(), 0.0);
                for item in 0..grid.matrix.rows() {
                    (0..totals.len())
                        .for_each(|target| add(&mut totals, target, grid.matrix.get(item, target)));
                }
            }
            Loaded::Vectors(..) => return Ok(()),
        }
        let weight = |target: usize| weights.map_or(1.0, |weights| weights[target]);
        let is_short = |&target: &usize| totals[target] < cap * (1.0 - 1e-6) && weight(target) > 0.0;
        let short: Vec<_> = (0..totals.len()).filter(is_short).collect();
        if short.is_empty() {
            return Ok(());
        }
        let targets = loaded.targets(&self.items)?;
        let lack = |&target: &usize| {
            let (name, total) = (quoted(targets.name(target)), totals[target]);
            match total {
                0.0 => format!("{name} cannot be covered at all"),
                1.0 if are_counts => format!("{name} can be covered only once"),
                2.0 if are_counts => format!("{name} can be covered only twice"),
                _ if are_counts => format!("{name} can be covered only {total} times"),
                _ => format!("{name} can get only {}", total as f32),
            }
        };
        let mut lacks: Vec<_> = short.iter().take(NAMED).map(lack).collect();
        lacks.extend((short.len() > NAMED).then(|| format!("and {} more fall short", short.len() - NAMED)));
        let asked = if are_counts && cap == 1.0 {
            "leave targets out".to_owned()
        } else {
            format!("fall short of the cap of {cap}")
        };
        self.shortfall.notes.push(format!("Even all items together {asked}: {}.", lacks.join("; ")));
        // A part of a mixture is only a part of the value.
        if at == ".objective" {
            self.shortfall.asked_value = Some(cap * (0..totals.len()).map(weight).sum::<f64>());
        }
        Ok(())
    }
}
