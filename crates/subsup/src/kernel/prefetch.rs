//! A hint to the cache.
#![allow(unsafe_code)]

/// Starts to load the first kilobyte of `numbers`. The hardware prefetcher takes over from there.
#[inline(always)]
pub(super) fn prefetch<T>(numbers: &[T]) {
    numbers
        .iter()
        .step_by(64 / size_of::<T>())
        .take(16)
        .for_each(|number| fetch(std::ptr::from_ref(number).cast()));
}

/// Starts to load what lies `ahead` bytes beyond `chunk`. The hardware prefetcher stops at the end of a page.
#[inline(always)]
pub(super) fn stream<T, const N: usize>(chunk: &[T; N], ahead: usize) {
    (0..size_of_val(chunk))
        .step_by(64)
        .for_each(|offset| fetch(chunk.as_ptr().cast::<i8>().wrapping_add(ahead + offset)));
}

#[inline(always)]
fn fetch(address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch changes no memory and never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
