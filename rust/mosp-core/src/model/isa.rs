//! The instruction sets that the kernels are compiled for.

use super::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Portable,
    Neon,
    Avx2,
    Avx512,
}

const LEVELS: [(Level, &str); 4] = [
    (Level::Portable, "portable"),
    (Level::Neon, "neon"),
    (Level::Avx2, "avx2"),
    (Level::Avx512, "avx512"),
];

/// An instruction set that this processor has: there is no way to make one that it lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Level);

impl Isa {
    /// From the portable fallback up to the best.
    pub fn available() -> impl Iterator<Item = Self> {
        LEVELS.into_iter().map(|(level, _)| Self(level)).filter(|isa| match isa.0 {
            Level::Portable => true,
            #[cfg(target_arch = "aarch64")]
            Level::Neon => std::arch::is_aarch64_feature_detected!("neon"),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => x86::has_avx2(),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => x86::has_avx512(),
            _ => false,
        })
    }

    /// The best available one that is no higher than the one named.
    pub fn at_most(name: &str) -> Result<Self, Error> {
        let named = LEVELS.iter().find(|(_, known)| known.eq_ignore_ascii_case(name));
        let &(cap, _) = named.ok_or_else(|| Error::Isa(name.to_owned()))?;
        Ok(Self::available().filter(|isa| isa.0 <= cap).last().unwrap_or(Self(Level::Portable)))
    }

    pub(crate) fn level(self) -> Level {
        self.0
    }

    pub fn name(self) -> &'static str {
        LEVELS[self.0 as usize].1
    }
}

impl Default for Isa {
    /// The fastest available one.
    fn default() -> Self {
        #[cfg(target_arch = "x86_64")]
        if x86::avx512_lowers_the_clock() && x86::has_avx2() {
            return Self(Level::Avx2);
        }
        Self::available().last().unwrap_or(Self(Level::Portable))
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    pub fn has_avx2() -> bool {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
    }

    pub fn has_avx512() -> bool {
        has_avx2()
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
    }

    /// The first processors with AVX-512, which are those without VBMI2, slow the whole core while it
    /// is in use. A search is mostly scalar work, and loses more by that than its checks gain.
    pub fn avx512_lowers_the_clock() -> bool {
        !is_x86_feature_detected!("avx512vbmi2")
    }
}
