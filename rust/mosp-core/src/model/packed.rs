//! Cost vectors in lanes of 16, 32 or 64 bits, laid out so that a search can read them in place.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::memory::{bytes, reserve};

#[derive(Clone, Debug, Default)]
pub struct Packed {
    words: Vec<u64>,
    bits: usize,
    /// Of a vector: the lanes that are used, and all its lanes. The others are 0.
    lanes: usize,
    stride: usize,
}

impl Packed {
    /// In the lanes that a search takes for costs of so many `bits`.
    pub fn new(lanes: usize, bits: u32) -> Self {
        let narrowest = if (3..=8).contains(&lanes) { 16 } else { 32 };
        let bits = bits.max(narrowest).next_power_of_two() as usize;
        Self { words: Vec::new(), bits, lanes, stride: lanes.max(2).next_power_of_two() }
    }

    /// Appends whole vectors. The lanes grow as wide as those need.
    pub fn extend(&mut self, costs: &[u64]) {
        let needed = u64::BITS - costs.iter().fold(0, |all, cost| all | cost).leading_zeros();
        if needed as usize > self.bits {
            self.widen(needed);
        }
        match self.bits {
            16 => self.append(costs, |cost| cost as u16),
            32 => self.append(costs, |cost| cost as u32),
            _ => self.append(costs, |cost| cost),
        }
    }

    #[cold]
    fn widen(&mut self, bits: u32) {
        let narrow = std::mem::replace(self, Self::new(self.lanes, bits));
        let mut cost = Vec::new();
        for vector in narrow.all() {
            cost.splice(.., vector);
            self.extend(&cost);
        }
    }

    #[inline(always)]
    fn append<T: Pod>(&mut self, costs: &[u64], narrow: impl Fn(u64) -> T) {
        let lanes = self.lanes;
        let (first, more) = (self.words.len(), costs.len() / lanes * self.stride * self.bits / 64);
        reserve(&mut self.words, more);
        self.words.resize(first + more, 0);
        // Lane by lane, the inner loop is long.
        for lane in 0..lanes {
            let vectors = cast_slice_mut(&mut self.words[first..]).chunks_exact_mut(self.stride);
            vectors
                .zip(costs.chunks_exact(lanes))
                .for_each(|(to, cost)| to[lane] = narrow(cost[lane]));
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> impl Iterator<Item = u64> {
        (index * self.stride..).take(self.lanes).map(|at| match self.bits {
            16 => cast_slice::<_, u16>(&self.words)[at].into(),
            32 => cast_slice::<_, u32>(&self.words)[at].into(),
            _ => self.words[at],
        })
    }

    pub fn all(&self) -> impl Iterator<Item = impl Iterator<Item = u64>> {
        (0..self.words.len() * 64 / (self.stride * self.bits)).map(|index| self.get(index))
    }

    /// The lanes of all vectors, if each is a `T` and a vector has `len` of them.
    pub fn in_place<T: Pod>(&self, len: usize) -> Option<&[T]> {
        ((8 * size_of::<T>(), len) == (self.bits, self.stride)).then(|| cast_slice(&self.words))
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.words)
    }
}
