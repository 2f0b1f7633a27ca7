//! The parts of a problem file's cost.

use std::sync::Arc;

use subsup::cost::{Coordination, Count, Linear, Pairwise, Power, Product};
use subsup_files::{ReadOptions, Result, read_pairs};

use super::CostPart;
use super::loader::Loader;
use super::spec::{Cost, CostKind, PairColumns};

impl CostKind {
    /// The columns of the items table that it reads.
    pub(super) fn columns(&self) -> Vec<&str> {
        match self {
            Self::Linear { column, .. } | Self::Power { column: Some(column), .. } => vec![column],
            Self::Product { rate, amount } => vec![rate, amount],
            _ => Vec::new(),
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Count { .. } => "count".into(),
            Self::Linear { column, .. } => column.clone(),
            Self::Coordination { .. } => "coordination".into(),
            Self::Pairwise { .. } => "pairwise".into(),
            Self::Power { column, exponent, .. } => {
                format!("{}^{exponent}", column.as_deref().unwrap_or("count"))
            }
            Self::Product { rate, amount } => format!("{rate} × {amount}"),
        }
    }
}

impl Loader<'_> {
    pub(super) fn costs(&mut self, costs: &[Cost]) -> Result<Vec<CostPart>> {
        let mut parts: Vec<CostPart> = Vec::new();
        for (index, Cost { name, kind }) in costs.iter().enumerate() {
            let mut name = name.clone().unwrap_or_else(|| kind.name());
            if parts.iter().any(|part| part.name == name) {
                name = format!("{name} (part {})", index + 1);
            }
            parts.push(CostPart { name, cost: self.cost(kind, &format!(".cost.{index}"))? });
        }
        Ok(parts)
    }

    fn cost(&mut self, kind: &CostKind, at: &str) -> Result<Arc<dyn subsup::Cost>> {
        fn shared(
            cost: subsup::Result<impl subsup::Cost + 'static>,
        ) -> subsup::Result<Arc<dyn subsup::Cost>> {
            Ok(Arc::new(cost?))
        }
        let column = |name: &str, key: &str| self.column(name, &format!("{at}.{key}"));
        let cost = match kind {
            CostKind::Count { per_item: None } => shared(Ok(Count)),
            CostKind::Count { per_item: Some(price) } => shared(Linear::new(vec![*price; self.items.len()])),
            CostKind::Linear { column: name, scale } => {
                let prices = column(name, "column")?.into_iter().map(|price| price * scale.unwrap_or(1.0));
                shared(Linear::new(prices.collect()))
            }
            CostKind::Coordination { per_pair } => shared(Coordination::new(*per_pair)),
            CostKind::Power { column: name, exponent, scale } => {
                let loads = match name {
                    Some(name) => column(name, "column")?,
                    None => vec![1.0; self.items.len()],
                };
                shared(Power::new(loads, *exponent).and_then(|power| power.with_scale(scale.unwrap_or(1.0))))
            }
            CostKind::Product { rate, amount } => {
                shared(Product::new(column(rate, "rate")?, column(amount, "amount")?))
            }
            CostKind::Pairwise { file: Some(file), matrix: None, columns, reading } => {
                let pairs = self.pairs(file, columns.as_ref(), reading, at)?;
                self.count("Pairs", pairs.len());
                let pairs = pairs.into_iter().map(|(a, b, charge)| (a as usize, b as usize, charge));
                shared(Pairwise::new(self.items.len(), pairs))
            }
            CostKind::Pairwise { file: None, matrix: Some(source), columns, reading } => {
                self.forbid(at, &[("columns", columns.is_some())], "goes with `file`, not with `matrix`")?;
                let grid = self.square(source, None, reading, &format!("{at}.matrix"))?;
                Ok(shared(Pairwise::from_matrix(&grid.matrix)).map_err(|error| grid.refusal(error))?)
            }
            CostKind::Pairwise { .. } => {
                return Err(self.document.error(at, "give one of `file` and `matrix`"));
            }
        };
        cost.map_err(|error| self.refusal(at, error))
    }

    fn pairs(
        &mut self,
        file: &str,
        columns: Option<&PairColumns>,
        reading: &ReadOptions,
        at: &str,
    ) -> Result<Vec<(u32, u32, f64)>> {
        self.require_ids()?;
        let [a, b, cost] = columns.map_or([None; 3], |own| [&own.a, &own.b, &own.cost].map(Option::as_deref));
        let names = [a.unwrap_or("a"), b.unwrap_or("b"), cost.unwrap_or("cost")];
        let path = self.path(file, &format!("{at}.file"))?;
        self.refuse_array(&path, at, "`matrix`")?;
        let mut table = self.table(&path, reading.clone(), &names)?;
        let columns = [table.column(names[0])?, table.column(names[1])?, table.column(names[2])?];
        read_pairs(&mut table, columns, &self.items)
    }
}
