//! Characters and clusters as Neovim reads them, in bytes that need not be UTF-8.

use unicode_segmentation::UnicodeSegmentation;

/// How far back the start of a cluster is looked for. It bounds the cost on hostile text.
const LONGEST_LOOK_BACK: usize = 256;

/// The first character of `bytes` and its length. A byte that starts no whole sequence is the
/// Latin-1 character of its value; what Unicode has no character for is `char::MAX`.
#[inline]
pub fn decode(bytes: &[u8]) -> (char, usize) {
    let Some(&lead) = bytes.first() else { return ('\n', 0) };
    let len = lead.leading_ones() as usize;
    match bytes.get(1..len) {
        Some(tail) if (2..=6).contains(&len) && tail.iter().all(|&byte| is_continuation(byte)) => {
            let first = u32::from(lead) & (0x7f >> len);
            let code = tail.iter().fold(first, |code, byte| code << 6 | u32::from(byte & 0x3f));
            // An overlong 10 is no line break. To Vim it is a NUL.
            (char::from_u32(if code == 10 { 0 } else { code }).unwrap_or(char::MAX), len)
        }
        _ => (char::from(lead), 1),
    }
}

pub fn code_points(mut bytes: &[u8]) -> impl Iterator<Item = char> + Clone {
    std::iter::from_fn(move || {
        let (c, len) = decode(bytes);
        bytes = &bytes[len..];
        (len > 0).then_some(c)
    })
}

pub fn push_char(bytes: &mut Vec<u8>, c: char) {
    bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// Two such characters never share a cluster. They cover most text, which so skips the tables.
#[inline]
pub fn stands_alone(c: char) -> bool {
    matches!(c, '\0'..='\u{2ff}' | '\u{370}'..='\u{482}' | '\u{2010}'..='\u{20c0}' | '\u{2190}'..='\u{2bff}'
        | '\u{3041}'..='\u{3096}' | '\u{30a0}'..='\u{a66e}' | '\u{ac00}'..='\u{d7a3}')
}

/// The length of the first cluster of `bytes`: what the cursor steps over as one character.
#[inline]
pub fn cluster_len(bytes: &[u8]) -> usize {
    let (first, len) = decode(bytes);
    // Neovim joins no ASCII to what precedes it, not even where Unicode does.
    match bytes.get(len) {
        None | Some(0..0x80) => len,
        Some(_) if bytes[0] == b'\n' => len,
        Some(_) if stands_alone(first) && stands_alone(decode(&bytes[len..]).0) => len,
        Some(_) => len.max(joined_len(bytes)),
    }
}

fn joined_len(bytes: &[u8]) -> usize {
    let mut len = grapheme_len(bytes);
    // With 'arabicshape', lam and alef are one ligature.
    if bytes[..len].ends_with("ل".as_bytes()) && matches!(decode(&bytes[len..]).0, 'آ' | 'أ' | 'إ' | 'ا')
    {
        len += grapheme_len(&bytes[len..]);
    }
    len
}

fn grapheme_len(bytes: &[u8]) -> usize {
    let mut window = 16;
    loop {
        let seen = &bytes[..bytes.len().min(window)];
        let before_ascii = seen.iter().skip(1).position(u8::is_ascii).map_or(seen, |at| &seen[..=at]);
        let valid = before_ascii.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let len = valid.graphemes(true).next().map_or(0, str::len);
        if len + 4 <= window {
            return len;
        }
        window *= 4;
    }
}

/// Where the cluster that holds the byte `at` starts.
pub fn cluster_start(bytes: &[u8], at: usize) -> usize {
    let earliest = at.saturating_sub(LONGEST_LOOK_BACK);
    let mut start = at;
    while start > earliest && !is_sure_boundary(bytes, start) {
        start -= 1;
    }
    loop {
        let end = start + cluster_len(&bytes[start..]);
        if end > at || end == start {
            return start;
        }
        start = end;
    }
}

fn is_sure_boundary(bytes: &[u8], at: usize) -> bool {
    match bytes.get(at) {
        None | Some(0..0x80) => true,
        Some(&byte) if is_continuation(byte) => false,
        Some(_) => {
            let before = (at.saturating_sub(4)..at).rev().find(|&at| !is_continuation(bytes[at]));
            stands_alone(decode(&bytes[at..]).0)
                && before.is_some_and(|at| stands_alone(decode(&bytes[at..]).0))
        }
    }
}

pub fn clusters(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (cluster, rest) = bytes.split_at(cluster_len(bytes));
        bytes = rest;
        (!cluster.is_empty()).then_some(cluster)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lengths(bytes: &[u8]) -> Vec<usize> {
        clusters(bytes).map(<[u8]>::len).collect()
    }

    #[test]
    fn marks_flags_and_joined_emoji_are_one_cluster() {
        assert_eq!(lengths("e\u{301}x🇩🇪🇫🇷👩‍💻".as_bytes()), [3, 1, 8, 8, 11]);
    }

    #[test]
    fn a_stray_byte_stands_alone() {
        assert_eq!(lengths(b"\xe9\xcc\x81\x80\xe2\x82"), [1, 2, 1, 1, 1]);
        assert_eq!(decode(b"\xe9a"), ('é', 1));
    }

    #[test]
    fn every_byte_finds_the_start_of_its_cluster() {
        let bytes = "aé🇩🇪🇫🇷山e\u{301}\u{302}لا".as_bytes();
        let mut start = 0;
        for len in lengths(bytes) {
            (start..start + len).for_each(|at| assert_eq!(cluster_start(bytes, at), start));
            start += len;
        }
    }

    #[test]
    fn the_shortcut_agrees_with_unicode() {
        for c in ('\u{80}'..='\u{ffff}').filter(|&c| stands_alone(c)) {
            assert_eq!(format!("é{c}{c}é가").graphemes(true).count(), 5, "{c:?}");
        }
    }
}
