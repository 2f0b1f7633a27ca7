//! Large buffers that are quick to fill.
#![allow(unsafe_code)]

/// `length` zeros. On Linux a large buffer asks for huge pages: page faults at every 4 KB would take
/// about as long as computing its content.
pub(crate) fn zeros<T: Clone + Default>(length: usize) -> Vec<T> {
    let buffer = vec![T::default(); length];
    #[cfg(target_os = "linux")]
    {
        const HUGE: usize = 2 << 20;
        let start = buffer.as_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE);
        let bytes = size_of_val(&buffer[..]).saturating_sub(skipped) / HUGE * HUGE;
        if bytes > 0 {
            // SAFETY: the range lies inside the buffer, and the advice changes nothing that is in it.
            unsafe { libc::madvise(start.add(skipped).cast_mut().cast(), bytes, libc::MADV_HUGEPAGE) };
        }
    }
    buffer
}
