//! Recent values of an expensive function, shared between threads.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// It forgets everything when it is full, which bounds its memory and costs only time.
#[derive(Debug)]
pub struct Memo<K, V> {
    capacity: usize,
    known: Mutex<BTreeMap<K, V>>,
}

impl<K: Ord, V: Clone> Memo<K, V> {
    pub const fn new(capacity: usize) -> Self {
        Self { capacity, known: Mutex::new(BTreeMap::new()) }
    }

    fn known(&self) -> MutexGuard<'_, BTreeMap<K, V>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value for `key`, on which alone `compute` may depend. No lock is held while it runs.
    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        if let Some(value) = self.known().get(&key) {
            return value.clone();
        }
        let value = compute();
        let mut known = self.known();
        if known.len() >= self.capacity {
            known.clear();
        }
        known.entry(key).or_insert(value).clone()
    }
}
