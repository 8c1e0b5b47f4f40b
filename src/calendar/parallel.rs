//! A parallel `map` on scoped threads. Enter at [`in_parallel`].

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

const MAX_THREADS: usize = 8;

static THREAD_COUNT: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, |cores| cores.get().min(MAX_THREADS)));

/// Applies `work` to each input on several cores, and returns the results in the order of the inputs.
///
/// Starting a thread costs more than a small job does, so unless the caller says that the job
/// `is_worthwhile`, it runs on the calling thread.
pub(crate) fn in_parallel<T: Sync, R: Send>(
    inputs: &[T],
    is_worthwhile: bool,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    if !is_worthwhile || inputs.len() < 2 {
        return inputs.iter().map(work).collect();
    }
    let next_index = AtomicUsize::new(0);
    let work_until_done = || {
        let mut results = Vec::new();
        loop {
            let index = next_index.fetch_add(1, Ordering::Relaxed);
            let Some(input) = inputs.get(index) else { return results };
            results.push((index, work(input)));
        }
    };
    let mut results = thread::scope(|scope| {
        // If a thread cannot be started, the others take its share of the inputs.
        let workers: Vec<_> = (1..*THREAD_COUNT)
            .filter_map(|_| thread::Builder::new().spawn_scoped(scope, work_until_done).ok())
            .collect();
        let mut results = work_until_done();
        for worker in workers {
            results.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
