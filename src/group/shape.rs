//! The shape of a line: its text with `*` for each part that looks like a value.

use crate::time::is_calendar_name;

const WORD: u8 = 1;
const DIGIT: u8 = 2;
const NOT_HEX: u8 = 4;
const BLANK: u8 = 8;

/// Bytes beyond ASCII end a word, since some scripts put no blanks around a number.
const CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < 128 {
        classes[byte as usize] = match byte {
            b'0'..=b'9' => WORD | DIGIT,
            b'a'..=b'f' | b'A'..=b'F' => WORD,
            b'g'..=b'z' | b'G'..=b'Z' | b'.' | b'_' | b'-' | b'/' => WORD | NOT_HEX,
            b' ' | b'\t' | b'\r' => BLANK,
            _ => 0u8,
        };
        byte += 1u8;
    }
    classes
};

/// So many letters from `a` to `f` are an id and no word.
const SHORTEST_HEX_ID: usize = 8;

/// Replaces what `shape` holds. Runs of blanks become one space, and those at the ends go.
pub fn write(line: &[u8], shape: &mut Vec<u8>) {
    shape.clear();
    let mut at = 0;
    while let Some(&byte) = line.get(at) {
        let (start, mut classes) = (at, CLASSES[usize::from(byte)]);
        at += 1;
        if classes & WORD == 0 {
            if byte == b')' && shape.ends_with(b" (") {
                // A value that is missing on this line.
                shape.extend_from_slice(b"*)");
            } else if classes != BLANK {
                shape.push(byte);
            } else if shape.last().is_some_and(|&last| last != b' ') {
                shape.push(b' ');
            }
            continue;
        }
        while let Some(class) =
            line.get(at).map(|&next| CLASSES[usize::from(next)]).filter(|class| class & WORD != 0)
        {
            (at, classes) = (at + 1, classes | class);
        }
        let word = &line[start..at];
        let is_value = classes & DIGIT != 0
            || (classes & NOT_HEX == 0 && (word.len() >= SHORTEST_HEX_ID || shape.ends_with(b"*:")))
            || (matches!(word, [b'A'..=b'Z', b'a'..=b'z', _]) && is_calendar_name(word));
        match shape.as_slice() {
            _ if !is_value => shape.extend_from_slice(word),
            // A time, or an address with its port, is one value.
            [.., b'*', b':' | b',' | b'+' | b'@'] => shape.truncate(shape.len() - 1),
            _ => shape.push(b'*'),
        }
    }
    shape.pop_if(|last| *last == b' ');
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_times_addresses_and_ids_become_stars() {
        for (line, expected) in [
            ("Mar  1 09:59:07 web sshd[42]: from 10.0.0.1:22 ", "* * * web sshd[*]: from *"),
            ("2026-03-01T09:59:07,250+01:00\tuser=7 took -1.5ms", "* user=* took *"),
            ("  mac 00:1a:ff:ee:04:05 id deadbeef may fade", "mac * id * may fade"),
            ("init() from () to (7)", "init() from (*) to (*)"),
            ("用户12登录", "用户*登录"),
        ] {
            let mut shape = b"old".to_vec();
            super::write(line.as_bytes(), &mut shape);
            assert_eq!(String::from_utf8_lossy(&shape), expected);
        }
    }
}
