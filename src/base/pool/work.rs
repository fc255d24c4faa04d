//! Work that goes on behind the caller's back, in the order that the things it touches demand.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::{Arc, PoisonError};
use std::time::Instant;

use super::log::{self, Event};
use super::parallel::Invitation;
use super::primitives::{AtomicBool, AtomicUsize, Mutex, MutexGuard, wait_until};
use super::workers::{Task, generation, has_workers, offer};

/// Bounds the memory of work that nobody waits for, and the recursion of `Work::finish`.
const LONGEST_CHAIN: usize = 96;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Write,
    Read,
}

/// The queued work that touches one image or buffer, in any context.
#[derive(Default)]
pub struct Timeline(Mutex<Users>);

#[derive(Default)]
struct Users {
    writer: Option<Arc<Work>>,
    /// Those since the writer.
    readers: Vec<Arc<Work>>,
}

impl Users {
    /// The unfinished work that must come before such an access.
    fn conflicts(&mut self, access: Access) -> impl Iterator<Item = Arc<Work>> {
        self.writer.take_if(|writer| writer.is_done());
        self.readers.retain(|reader| !reader.is_done());
        self.writer.iter().chain(self.readers.iter().filter(move |_| access == Access::Write)).cloned()
    }
}

impl Timeline {
    /// Whether such an access would have to wait.
    pub fn is_busy(&self, access: Access) -> bool {
        lock(&self.0).conflicts(access).next().is_some()
    }

    /// Returns once the calling thread may make such an access.
    pub fn wait(&self, access: Access) {
        let conflicts: Vec<_> = lock(&self.0).conflicts(access).collect();
        conflicts.iter().for_each(|work| work.finish());
    }
}

type Body = Box<dyn FnOnce(&Invitation) + Send>;

/// A piece of work, run once by a worker or by whoever needs its result first.
pub struct Work {
    links: Mutex<Links>,
    /// Earlier work that is unfinished, and one more until `start`.
    obstacles: AtomicUsize,
    done: AtomicBool,
    invitation: Invitation,
    generation: usize,
    /// The length of the longest chain of unfinished work that ended in this when it was made.
    depth: AtomicUsize,
}

/// All are empty once the work is done.
struct Links {
    body: Option<Body>,
    earlier: Vec<Arc<Work>>,
    later: Vec<Arc<Work>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Work {
    /// Takes the last place on each timeline. Follow it with `start` or `finish`.
    pub fn new(
        mut accesses: Vec<(&Timeline, Access)>,
        body: impl FnOnce(&Invitation) + Send + 'static,
    ) -> Arc<Self> {
        let work = Arc::new(Self {
            links: Mutex::new(Links { body: Some(Box::new(body)), earlier: Vec::new(), later: Vec::new() }),
            obstacles: AtomicUsize::new(1),
            done: AtomicBool::new(false),
            invitation: Invitation::default(),
            generation: generation(),
            depth: AtomicUsize::new(1),
        });
        // All are locked together and in one order, or two contexts' work could each wait for the other's.
        accesses.sort_by_key(|&(timeline, access)| (std::ptr::from_ref(timeline).addr(), access));
        accesses.dedup_by_key(|(timeline, _)| std::ptr::from_ref(*timeline).addr());
        let mut locked: Vec<_> =
            accesses.iter().map(|&(timeline, access)| (lock(&timeline.0), access)).collect();
        let mut earlier = Vec::new();
        for (users, access) in &mut locked {
            earlier.extend(users.conflicts(*access));
            match access {
                Access::Write => **users = Users { writer: Some(work.clone()), readers: Vec::new() },
                Access::Read => users.readers.push(work.clone()),
            }
        }
        earlier.retain(|other| {
            let mut links = lock(&other.links);
            // Work may come up on several timelines. To wait for it twice would only take longer.
            let is_repeat = links.later.last().is_some_and(|last| Arc::ptr_eq(last, &work));
            let is_obstacle = !is_repeat && !other.is_done();
            if is_obstacle {
                work.obstacles.fetch_add(1, Ordering::Relaxed);
                work.depth.fetch_max(other.depth.load(Ordering::Relaxed) + 1, Ordering::Relaxed);
                links.later.push(work.clone());
            }
            is_obstacle
        });
        lock(&work.links).earlier = earlier;
        log::note(Event::Offer, &*work);
        work
    }

    /// Leaves the work to the workers, or does it now if there are none or they are far behind.
    pub fn start(self: &Arc<Self>) {
        let is_far_behind = self.depth.load(Ordering::Relaxed) > LONGEST_CHAIN;
        if has_workers() && !is_far_behind {
            self.earlier().iter().for_each(|other| other.finish_if_orphaned());
            self.remove_obstacle();
        } else if !log::is_on() || is_far_behind {
            self.finish();
        }
    }

    pub fn is_done(&self) -> bool {
        self.done.load(Ordering::Acquire)
    }

    /// Does what no other thread has begun, takes a share of the rest, and returns when all is done.
    pub fn finish(&self) {
        if self.is_done() {
            return;
        }
        self.earlier().iter().for_each(|other| other.finish());
        self.run();
        wait_until(|| {
            self.invitation.accept(&|| true);
            self.is_done()
        });
        log::note(Event::Wait, self);
    }

    /// Takes a share of work that has been started, but begins no turn after the deadline other than its
    /// first. Returns whether the work is done.
    pub fn help_until(&self, deadline: Instant) -> bool {
        self.finish_if_orphaned();
        let has_time = || Instant::now() < deadline;
        if self.earlier().iter().all(|other| other.help_until(deadline)) {
            wait_until(|| {
                self.invitation.accept(&has_time);
                self.is_done() || !has_time()
            });
        }
        self.is_done()
    }

    /// The workers that it was left to stayed behind at a `fork`, or exist only in the log.
    fn finish_if_orphaned(&self) {
        if self.generation != generation() || log::is_on() {
            self.finish();
        }
    }

    fn earlier(&self) -> Vec<Arc<Self>> {
        lock(&self.links).earlier.clone()
    }

    fn remove_obstacle(self: &Arc<Self>) {
        if self.obstacles.fetch_sub(1, Ordering::AcqRel) == 1 {
            offer(self.clone(), 1);
        }
    }
}

impl Task for Work {
    /// Earlier work must be done. Does nothing if another thread has begun.
    fn run(&self) {
        let Some(body) = lock(&self.links).body.take() else { return };
        if log::is_on() {
            log::note(Event::Begin, self);
            self.earlier().iter().for_each(|other| log::note(Event::After, &**other));
        }
        // A body reports its own failures; what waits for it must go on regardless.
        let _ = catch_unwind(AssertUnwindSafe(|| body(&self.invitation)));
        log::note(Event::End, self);
        let mut links = lock(&self.links);
        self.done.store(true, Ordering::Release);
        links.earlier = Vec::new();
        let later = std::mem::take(&mut links.later);
        drop(links);
        later.iter().for_each(Self::remove_obstacle);
    }
}

#[cfg(test)]
#[cfg(not(feature = "loom"))]
mod tests {
    use super::*;

    #[test]
    fn finishing_runs_only_what_the_result_depends_on() {
        use Access::{Read, Write};
        let ([a, b, c], log): ([Timeline; 3], Arc<Mutex<String>>) = Default::default();
        let queue = |name, accesses| {
            let log = log.clone();
            Work::new(accesses, move |_| lock(&log).push(name))
        };
        queue('a', vec![(&a, Write)]);
        queue('b', vec![(&b, Write)]);
        queue('c', vec![(&a, Read), (&c, Write)]);
        a.wait(Read);
        assert_eq!(*lock(&log), "a");
        assert!(a.is_busy(Write) && !a.is_busy(Read));
        queue('A', vec![(&a, Read), (&a, Write)]).finish();
        assert_eq!(*lock(&log), "acA");
        b.wait(Read);
        assert_eq!(*lock(&log), "acAb");
    }

    #[test]
    fn threads_that_share_timelines_never_overlap_or_wait_for_ever() {
        let (timelines, count): ([Timeline; 2], Arc<AtomicUsize>) = Default::default();
        std::thread::scope(|scope| {
            for first in [0, 1, 0, 1] {
                let (timelines, count) = (&timelines, &count);
                scope.spawn(move || {
                    for step in 0..500 {
                        let (count, order) = (count.clone(), [first, 1 - first]);
                        let work =
                            Work::new(order.map(|i| (&timelines[i], Access::Write)).into(), move |_| {
                                let before = count.load(Ordering::Relaxed);
                                std::thread::yield_now();
                                count.store(before + 1, Ordering::Relaxed);
                            });
                        if step % 10 == 9 { work.finish() } else { work.start() }
                    }
                });
            }
        });
        assert_eq!(count.load(Ordering::Relaxed), 2000);
    }
}
