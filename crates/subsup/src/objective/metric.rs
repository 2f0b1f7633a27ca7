//! Distances between vectors, one pair at a time and in full precision.

use crate::Matrix;
use crate::error::{Error, Place, Result};

/// How far apart two vectors x and y are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Metric {
    /// ‖x − y‖, the straight line.
    #[default]
    Euclidean,
    /// Σ |xₖ − yₖ|.
    Manhattan,
    /// 1 − cos(x, y), from 0 to 2. A zero vector is 1 away from everything, even from itself.
    Cosine,
    /// The great circle in kilometres, between vectors of latitude and longitude in degrees, on a sphere
    /// of radius 6,371.0088 km.
    Haversine,
}

/// The Earth's mean radius in kilometres.
pub(super) const EARTH_RADIUS: f64 = 6371.0088;

impl Metric {
    /// Each variant, with the name by which the command, problem files and Python know it.
    pub const NAMES: &[(&str, Self)] = &[
        ("euclidean", Self::Euclidean),
        ("manhattan", Self::Manhattan),
        ("cosine", Self::Cosine),
        ("haversine", Self::Haversine),
    ];

    /// Checks what this metric asks of vectors, beyond finite entries.
    pub(super) fn check(self, input: &'static str, vectors: &Matrix<'_>) -> Result<()> {
        if self != Self::Haversine {
            return Ok(());
        } else if vectors.columns() != 2 {
            let cause =
                format!("haversine needs 2 columns, latitude and longitude, not {}", vectors.columns());
            return Err(Error::invalid(input, cause));
        }
        for row in 0..vectors.rows() {
            for (column, name, limit) in [(0, "latitude", 90.0), (1, "longitude", 360.0)] {
                let degrees = vectors.get(row, column);
                if degrees.abs() > limit {
                    let cause = format!(
                        "{degrees} is not a {name} from -{limit} to {limit} degrees; latitude comes first"
                    );
                    return Err(Error::invalid_at(input, Place::Cell(row, column), cause));
                }
            }
        }
        Ok(())
    }

    /// The distance between two vectors, which it may overwrite.
    pub(super) fn between(self, x: &mut [f64], y: &mut [f64]) -> f64 {
        match self {
            Self::Manhattan => x.iter().zip(y).map(|(x, y)| (*x - *y).abs()).sum(),
            Self::Euclidean => {
                x.iter_mut().zip(y).for_each(|(x, y)| *x -= *y);
                let square = squared_length(x);
                // The squares of tiny entries underflow.
                if square > 1e-200 { square.sqrt() } else { x.iter().fold(0.0, |length, x| x.hypot(length)) }
            }
            // For unit vectors 1 − x · y is ‖x − y‖²/2, which does not cancel.
            Self::Cosine if normalise(x) && normalise(y) => Self::Euclidean.between(x, y).powi(2) / 2.0,
            Self::Cosine => 1.0,
            Self::Haversine => {
                let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
                let (cosines, turn) = (x[0].to_radians().cos() * y[0].to_radians().cos(), x[1] - y[1]);
                // The second is 1 minus the first, without the cancellation near the antipode.
                let near = haversine(x[0] - y[0]) + cosines * haversine(turn);
                let opposite = haversine(x[0] + y[0]) + cosines * haversine(180.0 - turn);
                2.0 * EARTH_RADIUS * near.sqrt().atan2(opposite.sqrt())
            }
        }
    }
}

pub(super) fn squared_length(vector: &[f64]) -> f64 {
    let (chunks, rest) = vector.as_chunks::<4>();
    let mut lanes = [0.0; 4];
    chunks.iter().for_each(|chunk| (0..4).for_each(|k| lanes[k] += chunk[k] * chunk[k]));
    lanes.iter().sum::<f64>() + rest.iter().map(|x| x * x).sum::<f64>()
}

/// Scales a vector to length 1, and returns false if it is 0.
pub(super) fn normalise(vector: &mut [f64]) -> bool {
    let mut square = squared_length(vector);
    // The squares of tiny entries would underflow.
    while square < 1e-200 && vector.iter().any(|&x| x != 0.0) {
        vector.iter_mut().for_each(|x| *x *= 2_f64.powi(300));
        square = squared_length(vector);
    }
    let scale = if square > 0.0 { square.sqrt().recip() } else { 0.0 };
    vector.iter_mut().for_each(|x| *x *= scale);
    square > 0.0
}

/// The point in space, in kilometres from the Earth's centre, at a latitude and longitude.
pub(super) fn on_sphere(latitude: f64, longitude: f64) -> [f64; 3] {
    let [(sin_lat, cos_lat), (sin_lon, cos_lon)] = [latitude, longitude].map(|x| x.to_radians().sin_cos());
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|part| EARTH_RADIUS * part)
}

/// The length of the great circle over a chord.
pub(super) fn arc(chord: f64) -> f64 {
    2.0 * EARTH_RADIUS * (chord / (2.0 * EARTH_RADIUS)).min(1.0).asin()
}

/// The number from which distances of up to `longest` are subtracted to make similarities.
///
/// It is at least 1/128 above them, so that any item is better than none, and has few digits, so that
/// `f32` holds it. For `whole` distances it is whole.
pub(super) fn far(longest: f64, whole: bool) -> f64 {
    if longest < 1e-100 {
        return 1.0;
    }
    let step = libm::scalbn(1.0, libm::ilogb(longest) - 6).max(if whole { 1.0 } else { 0.0 });
    ((longest / step).floor() + 2.0) * step
}
