//! SETs: which of the matches or lines, by their number from 1.

use std::num::IntErrorKind::{NegOverflow, PosOverflow};

use crate::error::{Error, Result};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Set(Vec<Stride>);

/// Negative ends count from the last, which is -1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Stride {
    first: i64,
    last: Option<i64>,
    step: i64,
}

impl Set {
    pub fn parse(source: &[u8]) -> Result<Self> {
        let mut at = 0;
        let strides = source.split(|&byte| byte == b',').map(|item| {
            let start = at;
            at = start + item.len() + 1;
            stride(&String::from_utf8_lossy(item))
                .map_err(|problem| Error::syntax("set", source, start, problem))
        });
        strides.collect::<Result<_>>().map(Self)
    }

    /// Whether `contains` needs to know how many there are.
    pub fn counts_from_end(&self) -> bool {
        self.0.iter().any(|stride| stride.first < 0 || stride.last.is_some_and(|last| last < 0))
    }

    pub fn contains(&self, number: usize, total: usize) -> bool {
        let place = |end: i64| if end < 0 { total as i64 + 1 + end } else { end };
        self.0.iter().any(|stride| {
            let (number, first) = (number as i64, place(stride.first));
            number >= first
                && stride.last.is_none_or(|last| number <= place(last))
                && (number - first) % stride.step == 0
        })
    }
}

fn stride(item: &str) -> Result<Stride, &'static str> {
    let number = |digits: &str| match digits.parse::<i32>() {
        Ok(0) => Err("numbers start at 1, but there is a 0"),
        Ok(number) => Ok(i64::from(number)),
        Err(error) if matches!(error.kind(), PosOverflow | NegOverflow) => Err("the number is too large"),
        Err(_) => Err("expected a number, a range such as `2..5` or `1../3`, `odd` or `even`"),
    };
    let optional = |digits: &str| Some(digits).filter(|digits| !digits.is_empty()).map(number).transpose();
    match (item, item.split_once("..")) {
        ("odd", _) => Ok(Stride { first: 1, last: None, step: 2 }),
        ("even", _) => Ok(Stride { first: 2, last: None, step: 2 }),
        (_, None) => number(item).map(|only| Stride { first: only, last: Some(only), step: 1 }),
        (_, Some((first, rest))) => {
            let (last, step) = rest.split_once('/').unwrap_or((rest, "1"));
            match (optional(first)?.unwrap_or(1), optional(last)?, number(step)?) {
                (_, _, ..0) => Err("the step is negative"),
                (first, Some(last), _) if last < first && (first < 0 || last > 0) => {
                    Err("the range is reversed")
                }
                (first, last, step) => Ok(Stride { first, last, step }),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn among_eight(source: &str) -> Vec<usize> {
        let set = Set::parse(source.as_bytes()).unwrap();
        (1..=8).filter(|&number| set.contains(number, 8)).collect()
    }

    #[test]
    fn every_form_picks_what_it_says() {
        assert_eq!(among_eight("3,5..6,-1"), [3, 5, 6, 8]);
        assert_eq!(among_eight("..2,7.."), [1, 2, 7, 8]);
        assert_eq!(among_eight("-3.."), [6, 7, 8]);
        assert_eq!(among_eight("2..-6"), [2, 3]);
        assert_eq!(among_eight("1../3"), [1, 4, 7]);
        assert_eq!(among_eight("odd"), [1, 3, 5, 7]);
        assert_eq!(among_eight("even"), [2, 4, 6, 8]);
    }

    #[test]
    fn mistakes_are_placed() {
        for source in ["", "0", "5..2", "1../0", "1../-1", "x", "1,", "99999999999"] {
            assert!(Set::parse(source.as_bytes()).is_err(), "{source}");
        }
        assert_eq!(
            Set::parse(b"1,5..2").unwrap_err().to_string(),
            "bad set: the range is reversed at character 3: `5..2`"
        );
    }
}
