//! Growth and accounting of the vectors that a memory limit has to see.

/// A vector doubles until that would add this many bytes.
const STEP: usize = 2 << 20;

/// Makes room for `extra` items. A large vector grows by an eighth: doubling would overshoot a
/// memory limit by as much as the limit itself.
#[inline(always)]
pub fn reserve<T>(items: &mut Vec<T>, extra: usize) {
    #[cold]
    fn grow<T>(items: &mut Vec<T>, extra: usize) {
        let step = items.len().min(STEP / size_of::<T>()).max(items.len() / 8);
        items.reserve_exact(extra.max(step).max(4));
    }
    if items.capacity() - items.len() < extra {
        grow(items, extra);
    }
}

/// Appends `item` and returns its index.
#[inline(always)]
pub fn push<T>(items: &mut Vec<T>, item: T) -> u32 {
    reserve(items, 1);
    items.push(item);
    (items.len() - 1) as u32
}

pub fn bytes<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}

/// What the allocator adds to each small block.
pub const BLOCK_OVERHEAD: usize = 64;
