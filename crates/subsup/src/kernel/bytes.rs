//! Rows rounded to bytes.

use multiversion::multiversion;

use super::prefetch::stream;
use crate::Float;

/// Which way a number is rounded to a byte.
#[derive(Clone, Copy)]
pub(crate) enum Rounding {
    Up,
    Down,
}

/// Sets `bytes[j]` to `row[j] · factors[j]`, rounded, and to 255 where that is 255 or more.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn to_bytes<T: Float>(row: &[T], factors: &[f64], rounding: Rounding, bytes: &mut [u8]) {
    // Adding 2⁵² rounds to a whole number, and leaves it in the lowest bits.
    const SHIFT: f64 = (1_u64 << 52) as f64;
    let half = if matches!(rounding, Rounding::Up) { 0.5 } else { -0.5 };
    row.as_chunks::<32>().0.iter().take(8).for_each(|chunk| stream(chunk, 1024));
    for ((byte, &x), factor) in bytes.iter_mut().zip(row).zip(factors) {
        let x = x.into() * factor + half;
        let x = if x < 255.0 { x } else { 255.0 };
        *byte = (if x > 0.0 { x } else { 0.0 } + SHIFT).to_bits() as u8;
    }
}

/// Σⱼ max(0, rowⱼ − levelⱼ). It also prefetches the `next` row.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn byte_surplus(row: &[u8], levels: &[u8], next: &[u8]) -> u64 {
    // The sum of so many bytes fits 16 bits.
    const PIECE: usize = 256;
    #[inline(always)]
    fn piece(row: &[u8], levels: &[u8]) -> u64 {
        let mut sum = 0_u16;
        for (x, &level) in row.iter().zip(levels) {
            sum = sum.wrapping_add(x.saturating_sub(level).into());
        }
        sum.into()
    }
    let ((row, row_rest), (levels, levels_rest)) = (row.as_chunks::<PIECE>(), levels.as_chunks::<PIECE>());
    let mut total = piece(row_rest, levels_rest);
    for (at, (row, levels)) in row.iter().zip(levels).enumerate() {
        next.as_chunks::<PIECE>().0.get(at).inspect(|next| stream(next, 0));
        total += piece(row, levels);
    }
    total
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn bytes_bracket_their_numbers() {
        let mut random = crate::numeric::random(1, 0);
        let row: Vec<f32> = (0..1000)
            .map(|j| if j % 2 == 0 { (j / 4) as f32 } else { random.random_range(0.0..200.0) })
            .collect();
        let (factors, mut up, mut down) = ([1.5; 1000], [0; 1000], [0; 1000]);
        to_bytes(&row, &factors, Rounding::Up, &mut up);
        to_bytes(&row, &factors, Rounding::Down, &mut down);
        for j in 0..1000 {
            let x = (1.5 * f64::from(row[j])).min(255.0);
            assert!((x..=x + 1.0).contains(&up[j].into()) && (x - 1.0..=x).contains(&down[j].into()), "{x}");
        }
        down.reverse();
        assert_eq!(
            byte_surplus(&up, &down, &[]),
            (0..1000).map(|j| u64::from(up[j].saturating_sub(down[j]))).sum()
        );
    }
}
