//! The searches, one file an algorithm, and what they share.

mod apex;
mod choose_h;
mod dispatch;
mod l_namoa_dr_mvh;
mod namoa;
mod namoa_dr;
mod running;
mod space;

pub use apex::Role;
pub use dispatch::{Method, Run};
