//! The hand-offs under `loom`, which fails on a data race, and when every thread waits.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use loom::cell::UnsafeCell;

use super::primitives::{AtomicUsize, Condvar, IS_DISMISSED, Mutex, THREADS};
use super::workers::fork;
use super::{Access, Task, Timeline, Work, for_each_index, offer};

/// Plain memory, such as a tile's.
#[derive(Default)]
struct Plain(UnsafeCell<u32>);

// SAFETY: a model runs one thread at a time, and `loom` fails on accesses that are not ordered.
unsafe impl Sync for Plain {}

impl Plain {
    fn get(&self) -> u32 {
        // SAFETY: as above.
        self.0.with(|value| unsafe { *value })
    }

    fn add(&self, more: u32) {
        // SAFETY: as above.
        self.0.with_mut(|value| unsafe { *value += more });
    }
}

/// A task that nobody but a worker runs, and that waits until all its copies have begun.
struct Meeting {
    absent: Mutex<usize>,
    complete: Condvar,
    dismisses: bool,
}

impl Meeting {
    /// Returns once so many workers have come.
    fn hold(workers: usize, dismisses: bool) {
        let meeting = Arc::new(Self { absent: Mutex::new(workers + 1), complete: Condvar::new(), dismisses });
        assert!(offer(meeting.clone(), workers));
        meeting.attend();
    }

    fn attend(&self) {
        let mut absent = self.absent.lock().unwrap();
        *absent -= 1;
        self.complete.notify_all();
        while *absent > 0 {
            absent = self.complete.wait(absent).unwrap();
        }
    }
}

impl Task for Meeting {
    fn run(&self) {
        IS_DISMISSED.with(|is_dismissed| is_dismissed.set(self.dismisses));
        self.attend();
    }
}

/// Runs `test` on a new pool, in every order that has no more than so many preemptions.
fn check(workers: usize, preemptions: usize, test: fn()) {
    static POOL_IN_USE: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _alone = POOL_IN_USE.lock();
    THREADS.set(1 + workers);
    let mut model = loom::model::Builder::new();
    model.preemption_bound.get_or_insert(preemptions);
    model.check(move || {
        fork::in_child();
        test();
        Meeting::hold(workers, true);
    });
}

#[test]
fn a_worker_that_goes_to_sleep_misses_no_task() {
    check(1, 4, || Meeting::hold(1, false));
}

#[test]
fn every_copy_of_a_task_gets_a_worker() {
    check(2, 2, || Meeting::hold(1, false));
}

#[test]
fn a_loop_hands_its_data_over_and_back() {
    check(1, 3, || {
        let tiles: [Plain; 3] = Default::default();
        tiles.iter().for_each(|tile| tile.add(1));
        for_each_index(tiles.len(), None, &|index| tiles[index].add(1));
        assert!(tiles.iter().all(|tile| tile.get() == 2));
    });
}

#[test]
fn a_caller_that_waits_takes_turns_of_a_workers_loop() {
    check(1, 3, || {
        let (timeline, tiles): (Timeline, Arc<[Plain; 2]>) = Default::default();
        let drawn = tiles.clone();
        Work::new(vec![(&timeline, Access::Write)], move |invitation| {
            drawn.iter().for_each(|tile| tile.add(1));
            for_each_index(drawn.len(), Some(invitation), &|index| drawn[index].add(1));
        })
        .start();
        timeline.wait(Access::Read);
        assert!(tiles.iter().all(|tile| tile.get() == 2));
    });
}

fn work(images: &Arc<[Plain; 2]>, accesses: Vec<(&Timeline, Access)>, body: fn(&[Plain; 2])) -> Arc<Work> {
    let images = images.clone();
    Work::new(accesses, move |_| body(&images))
}

#[test]
fn work_sees_what_came_before_it_and_nothing_after() {
    fn test() {
        let ([first, second], images): ([Timeline; 2], Arc<[Plain; 2]>) = Default::default();
        work(&images, vec![(&first, Access::Write)], |[first, _]| first.add(1)).start();
        let both = vec![(&first, Access::Read), (&second, Access::Write)];
        work(&images, both, |[first, second]| second.add(first.get())).start();
        first.wait(Access::Write);
        images[0].add(10);
        second.wait(Access::Read);
        assert_eq!([images[0].get(), images[1].get()], [11, 1]);
    }
    check(1, 3, test);
    check(2, 1, test);
}

#[test]
fn a_worker_sees_earlier_work_that_the_caller_did() {
    check(1, 3, || {
        let ([first, second], images): ([Timeline; 2], Arc<[Plain; 2]>) = Default::default();
        let earlier = work(&images, vec![(&first, Access::Write)], |[first, _]| first.add(1));
        work(&images, vec![(&second, Access::Write)], |[_, second]| second.add(1)).start();
        let both = vec![(&first, Access::Read), (&second, Access::Write)];
        work(&images, both, |[first, second]| second.add(first.get())).start();
        earlier.finish();
        second.wait(Access::Read);
        assert_eq!(images[1].get(), 2);
    });
}

#[test]
fn a_fork_finds_no_task_half_done() {
    struct Steps(AtomicUsize);

    impl Task for Steps {
        fn run(&self) {
            (0..2).for_each(|_| _ = self.0.fetch_add(1, Relaxed));
        }
    }
    check(1, 3, || {
        let steps = Arc::new(Steps(AtomicUsize::new(0)));
        offer(steps.clone(), 1);
        fork::before();
        assert_ne!(steps.0.fetch_add(0, Relaxed), 1);
        fork::in_parent();
    });
}
