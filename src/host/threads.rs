//! Shares work among threads.

use std::num::NonZero;
use std::sync::Mutex;
use std::thread;

use super::lock;

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// Calls `work` on up to so many threads, which draw their tasks from one queue, and gives what each returns.
pub(crate) fn share<T, R: Send>(
    tasks: impl Iterator<Item = T> + Send,
    threads: usize,
    work: impl Fn(&mut dyn Iterator<Item = T>) -> R + Sync,
) -> Vec<R> {
    let threads = threads.min(tasks.size_hint().1.unwrap_or(threads));
    let queue = Mutex::new(tasks);
    let work = || work(&mut std::iter::from_fn(|| lock(&queue).next()));
    thread::scope(|scope| {
        // This thread works too, so the tasks are done even if no other can be started.
        let others: Vec<_> =
            (1..threads).map_while(|_| thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
        let own = work();
        let others =
            others.into_iter().map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        others.chain([own]).collect()
    })
}
