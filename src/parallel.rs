//! The only threads below the public face. Without the `threads` feature, the same work is done
//! in order, with the same results.

use std::io::{self, Write};

/// `work` done to each of `items`, in their order.
#[cfg(feature = "threads")]
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Send + Sync) -> Vec<R> {
    use rayon::prelude::*;
    // The items are few and large, so each can go to whichever core is free.
    items.par_iter().with_max_len(1).map(work).collect()
}

#[cfg(not(feature = "threads"))]
pub fn map<T, R>(items: &[T], work: impl Fn(&T) -> R) -> Vec<R> {
    items.iter().map(work).collect()
}

/// Like [`map`], for a few long jobs. With a thread each they share the cores evenly, where
/// otherwise the odd one out would run alone at the end.
#[cfg(feature = "threads")]
pub fn map_long<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Send + Sync) -> Vec<R> {
    let cores = rayon::current_num_threads();
    let is_awkward =
        (cores..3 * cores).contains(&items.len()) && !items.len().is_multiple_of(cores);
    // Inside another job, the cores are busy as it is.
    let pool = (is_awkward && rayon::current_thread_index().is_none())
        .then(|| rayon::ThreadPoolBuilder::new().num_threads(items.len()).build());
    match pool {
        Some(Ok(pool)) => pool.install(|| map(items, work)),
        _ => map(items, work),
    }
}

#[cfg(not(feature = "threads"))]
pub use map as map_long;

/// The result of the earliest item that has one. Later items may be tried meanwhile, so `work` is
/// given a way to ask whether an earlier one has succeeded.
#[cfg(feature = "threads")]
pub fn find_first<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T, &dyn Fn() -> bool) -> Option<R> + Send + Sync,
) -> Option<R> {
    use rayon::prelude::*;
    use std::sync::atomic::{AtomicUsize, Ordering};

    // Items are handed out in order, so that a free core takes the next and not one far ahead.
    let earliest = AtomicUsize::new(usize::MAX);
    let results = items.iter().enumerate().par_bridge().filter_map(|(index, item)| {
        let is_needless = || earliest.load(Ordering::Relaxed) < index;
        let result = (!is_needless()).then(|| work(item, &is_needless))??;
        earliest.fetch_min(index, Ordering::Relaxed);
        Some((index, result))
    });
    results.min_by_key(|(index, _)| *index).map(|(_, result)| result)
}

#[cfg(not(feature = "threads"))]
pub fn find_first<T, R>(
    items: &[T],
    work: impl Fn(&T, &dyn Fn() -> bool) -> Option<R>,
) -> Option<R> {
    items.iter().find_map(|item| work(item, &|| false))
}

/// Does `work`, while a spare core, if there is one, runs `prepare` in case its result is needed.
#[cfg(feature = "threads")]
pub fn while_preparing<P: Send, R: Send>(
    prepare: impl FnOnce() -> Option<P> + Send,
    work: impl FnOnce() -> R + Send,
) -> (R, Option<P>) {
    if rayon::current_num_threads() > 1 { rayon::join(work, prepare) } else { (work(), None) }
}

#[cfg(not(feature = "threads"))]
pub fn while_preparing<P, R>(
    _prepare: impl FnOnce() -> Option<P>,
    work: impl FnOnce() -> R,
) -> (R, Option<P>) {
    (work(), None)
}

/// Writes what `first` writes and then what `second` does, which gets a bounded head start.
#[cfg(feature = "threads")]
pub fn write_both(
    out: &mut dyn Write,
    first: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    second: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send,
) -> io::Result<()> {
    use std::sync::mpsc::{SyncSender, sync_channel};

    const WRITES_AHEAD: usize = 128;

    struct Queue(SyncSender<Vec<u8>>);

    impl Write for Queue {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.send(bytes.to_vec()).map(|()| bytes.len()).map_err(io::Error::other)
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    std::thread::scope(|scope| {
        let (sender, queued) = sync_channel(WRITES_AHEAD);
        // The queue fails only when `out` has, which is reported below.
        std::thread::Builder::new().spawn_scoped(scope, move || second(&mut Queue(sender)))?;
        first(out)?;
        queued.into_iter().try_for_each(|bytes| out.write_all(&bytes))
    })
}

#[cfg(not(feature = "threads"))]
pub fn write_both(
    out: &mut dyn Write,
    first: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    second: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    first(out).and_then(|()| second(out))
}
