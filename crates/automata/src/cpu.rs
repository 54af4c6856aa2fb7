//! Hints to the processor and the kernel. This is the only unsafe code in the workspace.
#![allow(unsafe_code)]

/// Starts loading `items[at]` into the cache. Any index will do: nothing is read.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], at: usize) {
    let address = items.as_ptr().wrapping_add(at);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch never faults, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// [`Vec::reserve`], which also asks for huge pages once the vector is large. A large table then
/// takes fewer faults to fill, and fewer misses in the address cache to probe.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        items.reserve(more);
        advise_huge_pages(items.as_ptr().addr(), items.capacity() * size_of::<T>());
    }
}

#[cold]
fn advise_huge_pages(address: usize, bytes: usize) {
    const PAGE: usize = 4096;
    const LARGE: usize = 4 << 20;
    // Whole pages on both sides, since a mapping that is advised in part can no longer be moved.
    let (start, end) = (address / PAGE * PAGE, (address + bytes).next_multiple_of(PAGE));
    if bytes >= LARGE && crate::tuning::allows_huge_pages() {
        #[cfg(target_os = "linux")]
        // SAFETY: this advice changes no contents and no mapping, and a failure is harmless.
        unsafe {
            libc::madvise(
                std::ptr::without_provenance_mut(start),
                end - start,
                libc::MADV_HUGEPAGE,
            );
        }
        #[cfg(not(target_os = "linux"))]
        let _ = (start, end);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn huge_pages_keep_the_items() {
        let mut items = vec![7u8; 3];
        super::reserve(&mut items, 9 << 20);
        assert!(items == [7; 3] && items.capacity() > 9 << 20);
    }

    #[test]
    fn a_prefetch_out_of_bounds_leaves_the_items_alone() {
        let items = [1u64, 2, 3];
        [0, 3, usize::MAX].into_iter().for_each(|at| super::prefetch(&items, at));
        assert_eq!(items, [1, 2, 3]);
    }
}
