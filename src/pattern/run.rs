//! Patterns such as `\d\+`, whose matches are short and close together. Starting the regex for each
//! would take longer than finding it.

use std::ops::Range;

use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

/// Past this many bytes without a match the regex is quicker, since it may pass over many at a time.
const NEAR_BYTES: usize = 64;

/// One or more bytes of a class, as many as there are.
#[derive(Debug)]
pub struct Run(Box<[bool; 256]>);

impl Run {
    pub fn of(hir: &Hir) -> Option<Self> {
        let HirKind::Repetition(Repetition { min: 1, max: None, greedy: true, sub }) = hir.kind() else {
            return None;
        };
        let HirKind::Class(Class::Bytes(class)) = sub.kind() else { return None };
        let holds =
            |byte: usize| class.iter().any(|range| (range.start()..=range.end()).contains(&(byte as u8)));
        Some(Self(Box::new(std::array::from_fn(holds))))
    }

    /// The first match from `from` on, if it starts near there.
    #[inline]
    pub fn near(&self, bytes: &[u8], from: usize) -> Option<Range<usize>> {
        let holds = |byte: &u8| self.0[usize::from(*byte)];
        let start = from + bytes.get(from..)?.iter().take(NEAR_BYTES).position(holds)?;
        Some(start..start + bytes[start..].iter().take_while(|byte| holds(byte)).count())
    }
}

#[cfg(test)]
mod tests {
    use regex::bytes::Regex;

    use super::*;

    fn run(source: &str) -> Option<Run> {
        Run::of(&regex_syntax::ParserBuilder::new().unicode(false).build().parse(source).unwrap())
    }

    #[test]
    fn it_finds_what_the_regex_finds_as_far_as_it_looks() {
        let text = format!("12 a_3\n\n4{}{} b5", " ".repeat(100), "6".repeat(100));
        for source in ["[0-9]+", "[a-z_0-9]+", "[ \n]+"] {
            for from in 0..=text.len() {
                let found =
                    Regex::new(source).unwrap().find_at(text.as_bytes(), from).map(|found| found.range());
                let near = found.filter(|found| found.start < from + NEAR_BYTES);
                assert_eq!(run(source).unwrap().near(text.as_bytes(), from), near, "{source} from {from}");
            }
        }
        assert!(
            ["[0-9]*", "[0-9]+?", "[0-9]{2,}", "[0-9]{1,3}", "([0-9]+)"].map(run).iter().all(Option::is_none)
        );
    }
}
