//! The line ends of Windows and of old Macs.

use memchr::memchr_iter;

/// `text` with each `\r\n` and each lone `\r` as `\n`.
pub fn with_plain_newlines(text: &[u8]) -> Vec<u8> {
    let (mut plain, mut start) = (Vec::with_capacity(text.len()), 0);
    for at in memchr_iter(b'\r', text) {
        plain.extend_from_slice(&text[start..at]);
        start = at + 1;
        if text.get(start) != Some(&b'\n') {
            plain.push(b'\n');
        }
    }
    plain.extend_from_slice(&text[start..]);
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_replacing_on_all_short_texts() {
        for code in 0..4usize.pow(6) {
            let text: String =
                (0..6).map(|at| ["", "a", "\r", "\n"][code >> (2 * at) & 3]).collect();
            let expected = text.replace("\r\n", "\n").replace('\r', "\n");
            assert_eq!(with_plain_newlines(text.as_bytes()), expected.as_bytes());
        }
    }
}
