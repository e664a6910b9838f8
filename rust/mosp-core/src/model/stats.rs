//! Which algorithm ran, and what it counted.

use std::time::Duration;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// The fastest way known.
    #[default]
    Auto,
    LNamoaDrMvh,
    NamoaDrMvh,
    NamoaDr,
    Namoa,
    Apex,
}

impl Algorithm {
    pub const ALL: [Self; 6] =
        [Self::Auto, Self::LNamoaDrMvh, Self::NamoaDrMvh, Self::NamoaDr, Self::Namoa, Self::Apex];

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::LNamoaDrMvh => "l-namoa-dr-mvh",
            Self::NamoaDrMvh => "namoa-dr-mvh",
            Self::NamoaDr => "namoa-dr",
            Self::Namoa => "namoa",
            Self::Apex => "apex",
        }
    }
}

/// The counters of a search. `docs/algorithms.md` defines each.
#[derive(Clone, Debug, Default)]
pub struct Stats {
    /// The algorithm that ran: never [`Algorithm::Auto`] in a result.
    pub algorithm: Algorithm,
    pub expanded: u64,
    pub generated: u64,
    pub reinserted: u64,
    pub local_checks: u64,
    pub global_checks: u64,
    pub full_checks: u64,
    pub heuristic_size: usize,
    pub heuristic_time: Duration,
    pub search_time: Duration,
    /// What `auto` did, step by step.
    pub course: Vec<&'static str>,
    /// For a path that is to be least: the share by which it may exceed the least.
    pub gap: f64,
}

impl Stats {
    /// Takes in a whole query that was a part of this one.
    pub(crate) fn absorb(&mut self, part: &Self) {
        self.add(part);
        self.heuristic_size = self.heuristic_size.max(part.heuristic_size);
        if self.algorithm == Algorithm::Auto {
            self.algorithm = part.algorithm;
        }
        let new: Vec<_> = part.course.iter().filter(|it| !self.course.contains(it)).collect();
        self.course.extend(new);
    }

    /// Takes in the work of another search.
    pub(crate) fn add(&mut self, other: &Self) {
        self.search_time += other.search_time;
        self.expanded += other.expanded;
        self.generated += other.generated;
        self.reinserted += other.reinserted;
        self.local_checks += other.local_checks;
        self.global_checks += other.global_checks;
        self.full_checks += other.full_checks;
    }
}
