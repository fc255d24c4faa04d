//! Loops on all threads, each under our floating-point mode.

use std::sync::Mutex;

use ferrogl_base::pool::{self, Invitation};

use crate::float_mode::FloatMode;

/// Calls `body` once for each index below `count`, and returns when all calls have.
pub fn for_each_index(count: usize, body: &(dyn Fn(usize) + Sync)) {
    for_each_index_inviting(count, None, body);
}

pub fn for_each_index_inviting(count: usize, invitation: Option<&Invitation>, body: &(dyn Fn(usize) + Sync)) {
    pool::for_each_index(count, invitation, &|index| {
        let _mode = FloatMode::enter();
        body(index);
    });
}

pub fn for_each_item<T: Send>(
    items: impl IntoIterator<Item = T>,
    invitation: Option<&Invitation>,
    work: impl Fn(T) + Sync,
) {
    let items: Vec<_> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
    for_each_index_inviting(items.len(), invitation, &|index| {
        let item = items[index].lock().ok().and_then(|mut item| item.take());
        item.into_iter().for_each(&work);
    });
}
