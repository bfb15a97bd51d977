//! Parallel work whose results come out in order, as soon as they can, in bounded memory.

use anyhow::{Context, Result, anyhow};
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};
use std::thread;

/// How far each worker may run ahead of a slow task. Waiting results are small.
const LEAD: usize = 64;

/// Runs `work` on `jobs` threads and hands each result to `take`, until that breaks or fails.
/// Workers are then left to end with the program, so that stopping never waits for a large page.
pub(crate) fn map_in_order<T: Send + 'static, R: Send + 'static>(
    tasks: impl Iterator<Item = T> + Send + 'static,
    jobs: usize,
    work: impl Fn(T) -> R + Send + Sync + 'static,
    mut take: impl FnMut(R) -> Result<ControlFlow<()>>,
) -> Result<ControlFlow<()>> {
    let (places, in_order) = mpsc::sync_channel::<Receiver<R>>(LEAD * jobs);
    let (queue, work) = (Arc::new(Mutex::new(tasks.fuse())), Arc::new(work));
    for _ in 0..jobs {
        let (queue, work, places) = (Arc::clone(&queue), Arc::clone(&work), places.clone());
        // A task and its place in the output are taken together, under the lock.
        let next = move || {
            let mut tasks = queue.lock().ok()?;
            let (task, (answer, place)) = (tasks.next()?, mpsc::sync_channel(1));
            places.send(place).ok().map(|()| (task, answer))
        };
        let worker = move || {
            while let Some((task, answer)) = next() {
                answer.send(work(task)).unwrap_or_default();
            }
        };
        thread::Builder::new().spawn(worker).context("cannot start a thread; try fewer --jobs")?;
    }
    drop(places);
    for place in in_order {
        if take(place.recv().context("a worker failed")?)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    if queue.is_poisoned() {
        Err(anyhow!("a worker failed"))
    } else {
        Ok(ControlFlow::Continue(()))
    }
}
