//! Runs of one class, such as `\d\+`, which a table finds sooner than the regex does.
//!
//! Where a run is the whole pattern, its matches are short and close together, and starting the regex for
//! each takes longer than finding it. Where it leads one, as in `\d\+\.\d\+`, the regex would try every digit.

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

    /// The run that a pattern starts with, and the pattern with only that run's last byte. Each match of
    /// that ends where the whole one does, since the run cannot go on into the text that follows it.
    pub fn leading(hir: &Hir) -> Option<(Self, Hir)> {
        let HirKind::Concat(parts) = hir.kind() else { return None };
        let [first, second, ..] = &parts[..] else { return None };
        let HirKind::Literal(text) = second.kind() else { return None };
        let run = Self::of(first).filter(|run| text.0.first().is_some_and(|&byte| !run.has(byte)))?;
        Some((run, Hir::concat([first.kind().subs(), &parts[1..]].concat())))
    }

    #[inline]
    fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }

    /// How many of the last of `bytes` are in it.
    #[inline]
    pub fn len_at_end(&self, bytes: &[u8]) -> usize {
        bytes.iter().rev().take_while(|&&byte| self.has(byte)).count()
    }

    /// The first match from `from` on, if it starts near there.
    #[inline]
    pub fn near(&self, bytes: &[u8], from: usize) -> Option<Range<usize>> {
        let start = from + bytes.get(from..)?.iter().take(NEAR_BYTES).position(|&byte| self.has(byte))?;
        Some(start..start + bytes[start..].iter().take_while(|&&byte| self.has(byte)).count())
    }
}

#[cfg(test)]
mod tests {
    use regex::bytes::Regex;

    use super::*;

    fn hir(source: &str) -> Hir {
        regex_syntax::ParserBuilder::new().unicode(false).build().parse(source).unwrap()
    }

    fn run(source: &str) -> Option<Run> {
        Run::of(&hir(source))
    }

    #[test]
    fn a_pattern_without_its_leading_run_has_the_same_matches() {
        let mut rng = fastrand::Rng::with_seed(1);
        for source in [r"[0-9]+\.[0-9]+", r"[0-9a]+\.", r"[0-9]+a[ -z]*1", r"[0-9]+\.(?:a|[0-9]+\.)"] {
            let (run, shortened) = Run::leading(&hir(source)).unwrap();
            let (whole, shortened) =
                (Regex::new(source).unwrap(), Regex::new(&shortened.to_string()).unwrap());
            for _ in 0..500 {
                let text: Vec<u8> = (0..12).map(|_| b"12.a "[rng.usize(..5)]).collect();
                let from = rng.usize(..6);
                let found = shortened.find_at(&text, from);
                let found = found
                    .map(|found| found.start() - run.len_at_end(&text[from..found.start()])..found.end());
                assert_eq!(
                    found,
                    whole.find_at(&text, from).map(|found| found.range()),
                    "{source} in {text:?}"
                );
            }
        }
        assert!(
            ["[0-9]+1a", "[0-9]+[.a]", "[0-9]*a", "([0-9]+)a"]
                .iter()
                .all(|source| Run::leading(&hir(source)).is_none())
        );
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
