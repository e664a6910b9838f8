//! What counts as covered. It is all that the questions differ in.

#[derive(Clone, Debug, PartialEq)]
pub enum Aim {
    /// What a path dominates strictly, so a search must find every Pareto-optimal cost itself.
    Exact,
    /// What a path is within `eps` of, by lane. A `small` cover takes longer to prove. A `few` paths
    /// may cover more.
    Cover { eps: Vec<f64>, small: bool, few: Option<Selection> },
    /// All that is not lower in the first lane by more than `eps`. Without eps, ties are not covered.
    Least { eps: f64 },
}

/// Some known paths, which cover all the others within `eps`. In a cover, that comes on top of its own.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub paths: Vec<u32>,
    pub eps: f64,
}

impl Aim {
    /// The largest of any lane.
    pub fn eps(&self) -> f64 {
        match self {
            Self::Exact => 0.0,
            Self::Cover { eps, .. } => eps.iter().copied().fold(0.0, f64::max),
            Self::Least { eps } => *eps,
        }
    }
}
