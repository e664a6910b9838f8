//! Cost vectors in lanes of 16, 32 or 64 bits, laid out so that a search can read them in place.

use super::memory::{bytes, reserve};

#[derive(Clone, Default)]
pub struct Packed {
    words: Vec<u64>,
    /// Of a vector: the lanes that are used, their bits, and its words. The other lanes are 0.
    lanes: usize,
    bits: usize,
    stride: usize,
}

impl Packed {
    /// In the lanes that a search takes for costs of so many `bits`.
    pub fn new(lanes: usize, bits: u32) -> Self {
        let narrowest = if (3..=8).contains(&lanes) { 16 } else { 32 };
        let bits = bits.max(narrowest).next_power_of_two() as usize;
        Self {
            words: Vec::new(),
            lanes,
            bits,
            stride: lanes.max(2).next_power_of_two() * bits / 64,
        }
    }

    /// Appends whole vectors. The lanes grow as wide as those need.
    pub fn extend(&mut self, costs: &[u64]) {
        let needed = u64::BITS - costs.iter().fold(0, |all, cost| all | cost).leading_zeros();
        if needed as usize > self.bits {
            let narrow = std::mem::replace(self, Self::new(self.lanes, needed));
            narrow.all().for_each(|cost| self.push(cost));
        }
        costs.chunks_exact(self.lanes).for_each(|cost| self.push(cost.iter().copied()));
    }

    #[inline(always)]
    fn push(&mut self, cost: impl Iterator<Item = u64>) {
        let first = self.words.len();
        reserve(&mut self.words, self.stride);
        self.words.extend((0..self.stride).map(|_| 0));
        for (lane, cost) in cost.enumerate() {
            self.words[first + lane * self.bits / 64] |= cost << (lane * self.bits % 64);
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> impl Iterator<Item = u64> {
        let (words, bits) = (&self.words[index * self.stride..], self.bits);
        let mask = u64::MAX >> (64 - bits);
        (0..self.lanes).map(move |lane| words[lane * bits / 64] >> (lane * bits % 64) & mask)
    }

    pub fn all(&self) -> impl Iterator<Item = impl Iterator<Item = u64>> {
        (0..self.words.len() / self.stride).map(|index| self.get(index))
    }

    /// The lanes of all vectors, if each is a `T` and a vector has `len` of them.
    pub fn in_place<T: bytemuck::Pod>(&self, len: usize) -> Option<&[T]> {
        let fits = 8 * size_of::<T>() == self.bits && len * self.bits == 64 * self.stride;
        (fits && cfg!(target_endian = "little")).then(|| bytemuck::cast_slice(&self.words))
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.words)
    }
}
