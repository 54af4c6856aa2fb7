//! Hints to the processor. This is the only unsafe code in the workspace.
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

#[cfg(test)]
mod tests {
    #[test]
    fn a_prefetch_out_of_bounds_leaves_the_items_alone() {
        let items = [1u64, 2, 3];
        [0, 3, usize::MAX].into_iter().for_each(|at| super::prefetch(&items, at));
        assert_eq!(items, [1, 2, 3]);
    }
}
