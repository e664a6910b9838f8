//! The searches, one file an algorithm, and what they share.

mod apex;
mod choose_h;
mod consistency;
mod dispatch;
mod growth;
mod guide;
mod l_namoa_dr_mvh;
mod lanes;
mod namoa;
mod namoa_dr;
mod rounds;
mod running;
mod space;
mod windows;

pub use apex::Role;
pub use consistency::Consistency;
pub use dispatch::{Method, Run};
pub use lanes::{Start, bits_for, in_lanes};
pub use rounds::Rounds;
pub use running::Halt;
pub use windows::{Manner, Windows};
