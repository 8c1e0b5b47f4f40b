use std::sync::atomic::{AtomicUsize, Ordering};

/// Maps the items on every core, in order. `is_worthwhile` spares small jobs the cost of a thread.
pub(crate) fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    is_worthwhile: bool,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    static CORES: std::sync::LazyLock<usize> = std::sync::LazyLock::new(|| {
        std::thread::available_parallelism().map_or(1, |cores| cores.get().min(8))
    });
    if !is_worthwhile || items.len() < 2 {
        return items.iter().map(work).collect();
    }
    let next = AtomicUsize::new(0);
    let share = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.map_while(|index| Some((index, work(items.get(index)?)))).collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        // A thread that cannot be had is no loss: this one does whatever is left.
        let helpers: Vec<_> =
            (1..*CORES).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, share).ok()).collect();
        let mut results = share();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
