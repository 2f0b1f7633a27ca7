//! A hint to the cache.
#![allow(unsafe_code)]

/// Starts to load the first kilobyte of `numbers`. From there on the processor sees the pattern.
#[inline(always)]
pub(super) fn prefetch<T>(numbers: &[T]) {
    for number in numbers.iter().step_by(64 / size_of::<T>()).take(16) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has SSE, and a prefetch changes no memory and never faults.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(number).cast());
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = number;
    }
}
