//! What `auto` is asked for, and has to work with.

use crate::model::Stats;
use crate::runtime::Pool;

#[derive(Clone, Debug)]
pub enum Want {
    /// The front, or a cover of it if `eps`, by objective, is not all zeros. If that has over `most`
    /// paths, enough of it to choose so many from.
    Front { eps: Vec<f64>, most: Option<usize> },
    /// The path that is least in one objective, or within (1 + eps) of that.
    Least { objective: usize, eps: f64 },
    /// Paths all along the front, to choose alternatives from: the front itself if that is easy.
    Candidates,
}

impl Want {
    /// Whether it allows no eps.
    pub fn is_precise(&self) -> bool {
        match self {
            Self::Front { eps, .. } => eps.iter().all(|&eps| eps == 0.0),
            Self::Least { eps, .. } => *eps == 0.0,
            Self::Candidates => false,
        }
    }

    /// Whether the answer may have so many paths.
    pub fn fits(&self, paths: usize) -> bool {
        !matches!(*self, Self::Front { most: Some(most), .. } if paths > most)
    }

    pub fn least(&self) -> Option<usize> {
        if let Self::Least { objective, .. } = *self { Some(objective) } else { None }
    }
}

pub struct Brief {
    pub want: Want,
    pub anytime: bool,
    pub pool: Pool,
    /// All that has been done for the question, also by searches that were given up.
    pub done: Stats,
}

impl Brief {
    /// Whether only Pareto-optimal paths will do, even from a search that is stopped.
    pub fn is_exact(&self) -> bool {
        !self.anytime
            && self.want.is_precise()
            && matches!(self.want, Want::Front { most: None, .. })
    }

    /// Adds a step to the course, unless it has been taken before.
    pub fn note(&mut self, step: &'static str) {
        if !self.done.course.contains(&step) {
            self.done.course.push(step);
        }
    }
}
