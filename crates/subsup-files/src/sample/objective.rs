//! From features to what a set of rows is worth.

use std::sync::Arc;

use subsup::objective::{
    Concave, FacilityLocation, FeatureBased, GraphCut, LogDeterminant, SaturatedCoverage, Saturation,
    Similarity, Vectors,
};
use subsup::{Matrix, Objective};

use super::{Aim, Likeness, SampleOptions};
use crate::problem::{NOISE, REDUNDANCY, SHARE};
use crate::{Error, Result, require_memory};

/// How rows are compared, and the objective in words.
pub(super) fn settle(options: &SampleOptions) -> Result<(Similarity, String)> {
    let (similarity, by) = match (options.similarity, options.bandwidth) {
        (None | Some(Likeness::Cosine), None) => (Similarity::Cosine, "cosine"),
        (Some(Likeness::Dot), None) => (Similarity::Dot, "dot product"),
        (None | Some(Likeness::Gaussian), bandwidth) => {
            (Similarity::Gaussian { bandwidth }, "Gaussian similarity")
        }
        _ => return Err(Error::new("only the Gaussian similarity has a bandwidth").settled_by("similarity")),
    };
    let words = match options.objective {
        Aim::FeatureBased if options.similarity.is_some() || options.bandwidth.is_some() => {
            return Err(Error::new("the feature-based objective compares no rows").settled_by("similarity"));
        }
        Aim::FeatureBased => "Feature-based, by square root".to_owned(),
        Aim::FacilityLocation => format!("Facility location, by {by}"),
        Aim::SaturatedCoverage => format!("Saturated coverage, by {by}"),
        Aim::GraphCut => format!("Graph cut, by {by}"),
        Aim::LogDeterminant => format!("Log-determinant, by {by}"),
    };
    Ok((similarity, words))
}

/// The most bytes for facility location's matrix, or an error if an objective needs one that has no room.
pub(super) fn memory_limit(rows: usize, options: &SampleOptions) -> Result<Option<usize>> {
    let bytes = rows.saturating_mul(rows).saturating_mul(size_of::<f32>());
    let way_out = "facility location without --memory-limit, and feature-based, need none";
    match (options.objective, require_memory(bytes as u64, "the matrix of similarities", way_out)) {
        (Aim::SaturatedCoverage | Aim::GraphCut, Err(error)) => Err(error),
        (Aim::FacilityLocation, Err(error)) if options.memory_limit >= Some(bytes) => Err(error),
        (Aim::FacilityLocation, Err(_)) => Ok(options.memory_limit.or(Some(0))),
        _ => Ok(options.memory_limit),
    }
}

pub(super) fn build(
    features: Matrix<'static>,
    similarity: Similarity,
    memory_limit: Option<usize>,
    options: &SampleOptions,
) -> subsup::Result<Arc<dyn Objective>> {
    Ok(match options.objective {
        Aim::FacilityLocation => {
            let vectors = Vectors::new(features).similarity(similarity).scale(options.scale);
            Arc::new(FacilityLocation::from_vectors(
                memory_limit.into_iter().fold(vectors, Vectors::memory_limit),
            )?)
        }
        Aim::FeatureBased => Arc::new(FeatureBased::new(features, Concave::Sqrt)?),
        Aim::SaturatedCoverage => {
            Arc::new(SaturatedCoverage::from_vectors(&features, similarity, Saturation::Share(SHARE))?)
        }
        Aim::GraphCut => Arc::new(GraphCut::from_vectors(&features, similarity, REDUNDANCY)?),
        Aim::LogDeterminant => Arc::new(LogDeterminant::from_vectors(&features, similarity, NOISE)?),
    })
}
