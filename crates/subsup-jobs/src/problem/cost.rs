//! Each kind of `[[cost]]`: its keys, and how it becomes the core's cost.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;
use subsup::cost::{Coordination, Count, Linear, Pairwise, Power, Product};
use subsup_files::{ReadOptions, Result, read_pairs};

use super::CostPart;
use super::keys::Source;
use super::loader::Loader;

/// A part of the cost.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(super) struct Cost {
    /// What results call this part.
    name: Option<String>,
    #[serde(flatten)]
    pub(super) kind: CostKind,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(super) enum CostKind {
    /// The same price for each item.
    Count {
        /// That price. Default: 1.
        per_item: Option<f64>,
    },
    /// scale * (sum of a column).
    Linear {
        /// A column of the items table.
        column: String,
        /// Default: 1.
        #[schemars(range(min = 0))]
        scale: Option<f64>,
    },
    /// per_pair * k(k-1)/2 for k items.
    Coordination {
        /// The charge for each pair of chosen items.
        per_pair: f64,
    },
    /// A charge for each listed pair whose items are both chosen. Give one of file and matrix.
    Pairwise {
        /// A table of a, b and cost.
        file: Option<String>,
        /// A square .npy file or table of charges.
        matrix: Option<Source>,
        columns: Option<PairColumns>,
        #[serde(flatten)]
        reading: Box<ReadOptions>,
    },
    /// scale * (sum of a column)^exponent.
    Power {
        /// A column of the items table. Default: 1 for each item.
        column: Option<String>,
        /// At least 1.
        exponent: f64,
        /// Default: 1.
        scale: Option<f64>,
    },
    /// (sum of one column) * (sum of another).
    Product {
        /// A column of the items table.
        rate: String,
        /// Another.
        amount: String,
    },
}

/// The headers of a table of pairs, where they are not the usual ones.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(super) struct PairColumns {
    /// One item's id.
    a: Option<String>,
    /// The other's.
    b: Option<String>,
    /// The charge.
    cost: Option<String>,
}

impl CostKind {
    /// The columns of the items table that it reads.
    pub(super) fn columns(&self) -> Vec<&str> {
        match self {
            Self::Linear { column, .. } | Self::Power { column: Some(column), .. } => vec![column],
            Self::Product { rate, amount } => vec![rate, amount],
            _ => Vec::new(),
        }
    }

    pub(super) fn name(&self) -> String {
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

    pub(super) fn cost(&mut self, kind: &CostKind, at: &str) -> Result<Arc<dyn subsup::Cost>> {
        fn shared(
            cost: subsup::Result<impl subsup::Cost + 'static>,
        ) -> subsup::Result<Arc<dyn subsup::Cost>> {
            Ok(Arc::new(cost?))
        }
        let column = |name: &str, key: &str| self.cost_column(name, &format!("{at}.{key}"));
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
                self.forbid(at, "columns", columns.is_some(), "goes with `file`, not with `matrix`")?;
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
