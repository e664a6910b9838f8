//! Runs of digits, read eight at a time as one word: a loop would keep misjudging their number.

/// The first `N` powers of `base`.
pub const fn powers<const N: usize>(base: u64) -> [u64; N] {
    let (mut powers, mut at) = ([1; N], 1);
    while at < N {
        (powers[at], at) = (base * powers[at - 1], at + 1);
    }
    powers
}

const TENS: [u64; 19] = powers(10);

const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// Up to 18 digits, which cannot overflow.
#[inline(always)]
pub fn digits(text: &[u8]) -> Option<i64> {
    let run = |text: &[u8]| Some(values(text)).filter(|&it| others(it) == 0).map(number);
    match text.len() {
        1..=8 => run(text),
        9..=18 => {
            let (high, low) = text.split_at(text.len() - 8);
            let (top, high) = high.split_at(high.len().saturating_sub(8));
            let top = if top.is_empty() { 0 } else { run(top)? };
            Some((top * 100_000_000 + run(high)?) * 100_000_000 + run(low)?)
        }
        _ => None,
    }
}

/// Up to 19 digits, perhaps around one other byte that is among the first eight: the digits as one
/// number, and how many come after that byte.
#[inline(always)]
pub fn around_mark(text: &[u8]) -> Option<(u64, usize)> {
    if let 1..=8 = text.len() {
        let values = values(text);
        if others(values) == 0 {
            return Some((number(values) as u64, 0));
        }
        let at = others(values).trailing_zeros() as usize / 8;
        let before = (1 << (8 * at)) - 1;
        let closed = (values & before) << 8 | values & !before << 8;
        let inside = (9 - text.len()..7).contains(&at);
        return (inside && others(closed) == 0).then(|| (number(closed) as u64, 7 - at));
    }
    let first = u64::from_le_bytes(*text.first_chunk()?) ^ each(b'0');
    match others(first).trailing_zeros() as usize / 8 {
        8 => Some((digits(text)? as u64, 0)),
        at @ 1.. if text.len() <= 20 => {
            let (whole, part) = (number(first << (64 - 8 * at)) as u64, &text[at + 1..]);
            Some((digits(part)? as u64 + whole * TENS[part.len()], part.len()))
        }
        _ => None,
    }
}

/// For one to eight bytes, the value of each as a digit, after as many zeros as fill the word.
#[inline(always)]
fn values(text: &[u8]) -> u64 {
    let (len, byte) = (text.len(), |at: usize| u64::from(text[at]) << (8 * at));
    let word = match (text.first_chunk(), text.last_chunk()) {
        (Some(&first), Some(&last)) => {
            let [first, last] = [first, last].map(|it| u64::from(u32::from_le_bytes(it)));
            first | last << (8 * (len - 4))
        }
        _ => byte(0) | byte(len / 2) | byte(len - 1),
    };
    (word ^ each(b'0')) << (8 * (8 - len))
}

/// The top bit of each byte that is no digit.
#[inline(always)]
fn others(values: u64) -> u64 {
    (((values & each(0x7f)) + each(0x76)) | values) & each(0x80)
}

#[inline(always)]
fn number(values: u64) -> i64 {
    let pairs = (values * 10 + (values >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000).wrapping_add(fours >> 32) & 0xffff_ffff) as i64
}
