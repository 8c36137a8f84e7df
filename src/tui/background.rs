//! Work that a pane needs but that is too slow for a frame.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;

/// Asks for a new frame, from any thread.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// A value of type `T` that another thread computes for a key of type `K`. Only one thread works
/// at a time, so a key that is held down builds up no backlog.
pub struct Background<K, T> {
    done: Option<(K, T)>,
    running: Option<(K, Receiver<T>)>,
}

impl<K, T> Default for Background<K, T> {
    fn default() -> Self {
        Self { done: None, running: None }
    }
}

impl<K: PartialEq, T: Send + 'static> Background<K, T> {
    /// Collects a finished value, and starts `work` if the value for `key` is still missing.
    pub fn update(&mut self, key: K, wake: &Waker, work: impl FnOnce() -> T + Send + 'static) {
        if let Some((running, receiver)) = self.running.take() {
            match receiver.try_recv() {
                Ok(value) => self.done = Some((running, value)),
                Err(TryRecvError::Empty) => self.running = Some((running, receiver)),
                Err(TryRecvError::Disconnected) => {}
            }
        }
        if self.running.is_none() && self.done.as_ref().is_none_or(|(done, _)| *done != key) {
            let (sender, receiver) = mpsc::channel();
            let wake = wake.clone();
            thread::spawn(move || sender.send(work()).map(|()| wake()).is_ok());
            self.running = Some((key, receiver));
        }
    }

    /// The latest value with its key, which may be an earlier one than that asked for.
    pub fn latest(&self) -> Option<&(K, T)> {
        self.done.as_ref()
    }
}

/// An `Arc` as a key: equal only to the very same allocation.
pub struct Identity<T>(pub Arc<T>);

impl<T> PartialEq for Identity<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
