//! From features to what a set of rows is worth.

use std::sync::Arc;

use subsup::objective::{
    Concave, FacilityLocation, FeatureBased, GraphCut, LogDeterminant, SaturatedCoverage, Saturation,
    Similarity, Vectors,
};
use subsup::{Matrix, Objective};
use subsup_files::{Error, Result, require_memory};

use super::{ObjectiveKind, SampleOptions};
use crate::problem::{NOISE, REDUNDANCY, SHARE};

/// How rows are compared, and the objective in words.
pub(super) fn settle(options: &SampleOptions) -> Result<(Similarity, String)> {
    // A bandwidth alone implies the Gaussian similarity.
    let implied = options.bandwidth.map_or(Similarity::Cosine, |_| Similarity::Gaussian { bandwidth: None });
    let similarity = options.similarity.map_or(implied, |named| named.0).with_bandwidth(options.bandwidth);
    let similarity = similarity
        .map_err(|_| Error::new("only the Gaussian similarity has a bandwidth").settled_by("similarity"))?;
    let by = match similarity {
        Similarity::Cosine => "cosine",
        Similarity::Dot => "dot product",
        _ => "Gaussian similarity",
    };
    let words = match options.objective {
        ObjectiveKind::FeatureBased if options.similarity.is_some() || options.bandwidth.is_some() => {
            return Err(Error::new("the feature-based objective compares no rows").settled_by("similarity"));
        }
        ObjectiveKind::FeatureBased => "Feature-based, by square root".to_owned(),
        ObjectiveKind::FacilityLocation => format!("Facility location, by {by}"),
        ObjectiveKind::SaturatedCoverage => format!("Saturated coverage, by {by}"),
        ObjectiveKind::GraphCut => format!("Graph cut, by {by}"),
        ObjectiveKind::LogDeterminant => format!("Log-determinant, by {by}"),
    };
    Ok((similarity, words))
}

/// The most bytes for facility location's matrix, or an error if an objective needs one that has no room.
pub(super) fn memory_limit(rows: usize, options: &SampleOptions) -> Result<Option<usize>> {
    let bytes = rows.saturating_mul(rows).saturating_mul(size_of::<f32>());
    let way_out = "facility location without --memory-limit, and feature-based, need none";
    match (options.objective, require_memory(bytes as u64, "the matrix of similarities", way_out)) {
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
    Ok(match options.objective {
        ObjectiveKind::FacilityLocation => {
            let vectors =
                Vectors::new(features).similarity(similarity).scale(options.size.scale.unwrap_or_default().0);
            Arc::new(FacilityLocation::from_vectors(
                memory_limit.into_iter().fold(vectors, Vectors::memory_limit),
            )?)
        }
        ObjectiveKind::FeatureBased => Arc::new(FeatureBased::new(features, Concave::Sqrt)?),
        ObjectiveKind::SaturatedCoverage => {
            Arc::new(SaturatedCoverage::from_vectors(&features, similarity, Saturation::Share(SHARE))?)
        }
        ObjectiveKind::GraphCut => Arc::new(GraphCut::from_vectors(&features, similarity, REDUNDANCY)?),
        ObjectiveKind::LogDeterminant => {
            Arc::new(LogDeterminant::from_vectors(&features, similarity, NOISE)?)
        }
    })
}
