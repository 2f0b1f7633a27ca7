//! From features to what a set of rows is worth.

use std::sync::Arc;

use serde_json::{from_value, json};
use subsup::objective::{FacilityLocation, Metric, Similarity, Vectors};
use subsup::{Matrix, Objective};
use subsup_files::{Error, Result, require_memory};

use super::features::{WIDE, fits_single, matrix_from_fn};
use super::padded::Padded;
use super::{ObjectiveKind, SampleOptions, Scaling};
use crate::problem::{Numbers, ObjectiveKeys};

/// How rows are compared, and the objective in words.
pub(super) fn similarity(options: &SampleOptions) -> Result<(Similarity, String)> {
    if let Some(metric) = options.metric {
        return Ok((Similarity::default(), medoids(metric.0, options)?));
    }
    // A bandwidth alone implies the Gaussian similarity.
    let implied = options.bandwidth.map_or(Similarity::Cosine, |_| Similarity::Gaussian { bandwidth: None });
    let similarity = options.similarity.map_or(implied, |named| named.0).with_bandwidth(options.bandwidth);
    let similarity = similarity
        .map_err(|_| Error::new("only the Gaussian similarity has a bandwidth").with_option("similarity"))?;
    let by = match similarity {
        Similarity::Cosine => "cosine",
        Similarity::Dot => "dot product",
        _ => "Gaussian similarity",
    };
    let words = match options.objective {
        ObjectiveKind::FeatureBased if options.similarity.is_some() || options.bandwidth.is_some() => {
            return Err(Error::new("the feature-based objective compares no rows").with_option("similarity"));
        }
        ObjectiveKind::FeatureBased => "Feature-based, by square root".to_owned(),
        ObjectiveKind::FacilityLocation => format!("Facility location, by {by}"),
        ObjectiveKind::SaturatedCoverage => format!("Saturated coverage, by {by}"),
        ObjectiveKind::GraphCut => format!("Graph cut, by {by}"),
        ObjectiveKind::LogDeterminant => format!("Log-determinant, by {by}"),
    };
    Ok((similarity, words))
}

/// The objective in words, if the other options go with a metric.
fn medoids(metric: Metric, options: &SampleOptions) -> Result<String> {
    let refuse = |cause: &str, option| Err(Error::new(cause).with_option(option));
    if options.objective != ObjectiveKind::FacilityLocation {
        return refuse("only facility location takes a metric", "metric");
    } else if options.similarity.is_some() || options.bandwidth.is_some() {
        return refuse("rows are compared by a metric or by a similarity, not both", "metric");
    } else if metric == Metric::Haversine && options.scaling != Scaling::None {
        return refuse("haversine needs degrees, so the features cannot be rescaled", "scaling");
    }
    let by = match metric {
        Metric::Manhattan => "Manhattan distance",
        Metric::Cosine => "cosine distance",
        Metric::Haversine => "great circles in km",
        _ => "Euclidean distance",
    };
    Ok(format!("Facility location, by {by}"))
}

/// The most bytes for facility location's matrix, or an error if an objective needs one that has no room.
pub(super) fn memory_limit(rows: usize, options: &SampleOptions) -> Result<Option<usize>> {
    let bytes = rows.saturating_mul(rows).saturating_mul(size_of::<f32>());
    let advice = "facility location without --memory-limit, and feature-based, need none";
    match (options.objective, require_memory(bytes as u64, "the matrix of similarities", advice)) {
        (ObjectiveKind::SaturatedCoverage | ObjectiveKind::GraphCut, Err(error)) => Err(error),
        (ObjectiveKind::FacilityLocation, Err(error)) if options.size.memory_limit >= Some(bytes) => {
            Err(error)
        }
        (ObjectiveKind::FacilityLocation, Err(_)) => Ok(options.size.memory_limit.or(Some(0))),
        _ => Ok(options.size.memory_limit),
    }
}

pub(super) fn build(
    features: Matrix<'static>,
    similarity: Similarity,
    memory_limit: Option<usize>,
    options: &SampleOptions,
) -> subsup::Result<Arc<dyn Objective>> {
    if options.objective == ObjectiveKind::FacilityLocation {
        return facility_location(Vectors::new(features), similarity, memory_limit, options);
    }
    let keys: ObjectiveKeys =
        from_value(json!({ "kind": options.objective })).expect("problem files have each kind");
    keys.build(Numbers::Vectors(features, similarity), None)
}

/// As [`build`], for all `rows`, of which only the `kept` ones have features. The others are to be excluded.
pub(super) fn build_with_gaps(
    features: &Matrix<'static>,
    (kept, rows): (&[usize], usize),
    similarity: Similarity,
    memory_limit: Option<usize>,
    options: &SampleOptions,
) -> subsup::Result<Arc<dyn Objective>> {
    if options.objective != ObjectiveKind::FacilityLocation {
        return Ok(Arc::new(Padded::new(
            build(features.clone(), similarity, memory_limit, options)?,
            kept,
            rows,
        )));
    }
    // `Padded` would hide the distances and the sampled path of facility location. So a skipped row stays an item, as
    // a copy of a kept one, and only the kept rows are targets.
    let source: Vec<_> =
        (0..rows).map(|row| kept.partition_point(|&kept| kept <= row).saturating_sub(1)).collect();
    let columns = features.columns();
    let is_exact = |row| (0..columns).map(|column| features.get(row, column)).all(fits_single);
    let is_single = columns > WIDE && (0..kept.len()).all(is_exact);
    let items = matrix_from_fn(rows, columns, is_single, |row, column| features.get(source[row], column))
        .map_err(|error| subsup::Error::Unsupported(error.to_string()))?;
    facility_location(Vectors::new(items).towards(features.clone()), similarity, memory_limit, options)
        // Without the copies, an error counts the kept rows, as those of the other objectives do.
        .map_err(|error| build(features.clone(), similarity, memory_limit, options).err().unwrap_or(error))
}

pub(super) fn facility_location(
    vectors: Vectors<'static>,
    similarity: Similarity,
    memory_limit: Option<usize>,
    options: &SampleOptions,
) -> subsup::Result<Arc<dyn Objective>> {
    let vectors = vectors.similarity(similarity).scale(options.size.scale.unwrap_or_default().0);
    let vectors = options.metric.iter().map(|named| named.0).fold(vectors, Vectors::metric);
    let vectors = memory_limit.into_iter().fold(vectors, Vectors::memory_limit);
    Ok(Arc::new(FacilityLocation::from_vectors(vectors)?))
}
