//! A second thread for reading a large file.

use std::sync::Mutex;
use std::thread;

/// Runs `aside` and `here` at once if that `pays` and a thread can be had, or else in turn.
pub fn both<A: Send, B>(
    pays: bool,
    aside: impl Send + FnOnce() -> A,
    here: impl FnOnce() -> B,
) -> (A, B) {
    let aside = Mutex::new(Some(aside));
    let run = || aside.lock().ok().and_then(|mut it| it.take()).map(|it| it());
    thread::scope(|scope| {
        let other = pays.then(|| thread::Builder::new().spawn_scoped(scope, run).ok()).flatten();
        let second = here();
        let first = other.map_or_else(run, |it| it.join().expect("reading does not panic"));
        (first.expect("it runs once"), second)
    })
}
