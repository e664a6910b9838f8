//! Where a graph keeps what one query has made of it, for those that follow.

use std::any::Any;
use std::sync::{Mutex, OnceLock};

/// What it holds is the business of a higher layer.
#[derive(Debug, Default)]
pub struct Kept {
    made: OnceLock<Box<dyn Any + Send + Sync>>,
    /// Held by the thread that is making it.
    pub(crate) making: Mutex<()>,
}

impl Kept {
    pub(crate) fn get<T: Any>(&self) -> Option<&T> {
        self.made.get()?.downcast_ref()
    }

    pub(crate) fn keep(&self, made: impl Any + Send + Sync) {
        self.made.get_or_init(|| Box::new(made));
    }
}
