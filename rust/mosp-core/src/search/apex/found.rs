//! What an A*pex search keeps of its closed pairs, which is all that sets its uses apart.

use super::super::space::{GOAL, Space};
use super::everywhere::Everywhere;
use super::pair::{Allowance, Pair};
use super::solutions::{Approximate, Strict};
use crate::model::Problem;
use crate::sets::{Cost, Scan};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Returns representative paths: of the target, or without one of every node.
    Solver,
    /// Returns apexes of every node that it expands. Like every f, they include its h.
    /// Without a target, those of a node may be `merged` once more.
    Builder { merged: bool },
}

pub enum Found<C: Cost> {
    Everywhere(Everywhere<C>),
    Approximate(Approximate<C>),
    Strict(Strict<C>),
}

impl<C: Cost> Found<C> {
    pub fn new(problem: &Problem, allowance: Allowance<C>, role: Role) -> Self {
        let (isa, objectives) = (problem.isa, problem.objectives());
        match (problem.target, role) {
            (None, _) => Self::Everywhere(Everywhere::new(
                (role != Role::Builder { merged: false }).then_some(allowance),
                role != Role::Solver,
            )),
            (_, Role::Solver) => Self::Approximate(Approximate::new(isa, objectives)),
            _ => Self::Strict(Strict::new(isa, objectives)),
        }
    }

    /// Whether the solutions make a label needless.
    #[inline(always)]
    pub fn prunes(&mut self, scan: impl Scan, apex: &C) -> bool {
        match self {
            Self::Everywhere(_) => false,
            Self::Approximate(solutions) => solutions.absorbs(scan, apex),
            Self::Strict(solutions) => solutions.dominates(scan, apex),
        }
    }

    /// Keeps a pair that was closed at `step`, and says whether it is still to be recorded.
    #[inline(always)]
    pub fn keep(&mut self, mut pair: Pair<C>, step: u32, space: &mut Space<C>) -> bool {
        let is_goal = pair.place.state == GOAL;
        pair.place.parent = step;
        match self {
            Self::Everywhere(closed) => {
                closed.push(&pair);
                true
            }
            Self::Approximate(solutions) => {
                if is_goal {
                    solutions.insert(pair);
                }
                is_goal
            }
            Self::Strict(solutions) => {
                if is_goal {
                    solutions.insert(pair.path);
                }
                space.record(&pair.apex, step);
                false
            }
        }
    }

    pub fn record_the_rest(self, space: &mut Space<C>) {
        match self {
            Self::Everywhere(closed) => closed.record_unmerged(space),
            Self::Approximate(solutions) => {
                let pairs = solutions.pairs.into_iter().flatten();
                pairs.for_each(|pair| space.record(&pair.path, pair.place.parent));
            }
            Self::Strict(_) => {}
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Everywhere(closed) => closed.bytes(),
            Self::Approximate(solutions) => solutions.bytes(),
            Self::Strict(solutions) => solutions.bytes(),
        }
    }
}
