//! The looser forms of a name: its subwords in order and in any letter case, also inside a longer word.

use super::split::Splitter;
use super::style::{Case, pieces};
use crate::error::Result;
use crate::host::Host;

/// A regex for the subword in any style, if case is ignored. None if it is not UTF-8.
pub fn spellings(subword: &[u8]) -> Option<String> {
    let written = [Case::Upper.written(subword), Case::Title.written(subword), subword.into()];
    let escaped = written
        .iter()
        .map(|text| Some(regex::escape(str::from_utf8(text).ok()?).replace(['i', 'İ'], "[iİ]")));
    Some(format!("(?:{})", escaped.collect::<Option<Vec<_>>>()?.join("|")))
}

/// A regex in Rust's syntax for those forms. None if the name has no subword or is not UTF-8.
pub fn regex(name: &[u8], splitter: &Splitter, host: Host) -> Result<Option<String>> {
    let cells = splitter.split(name, host)?;
    let subwords: Option<Vec<_>> = pieces(name, &cells)
        .iter()
        .filter(|piece| piece.is_subword)
        .map(|piece| spellings(piece.text))
        .collect();
    let separators: String = "_-. ".chars().chain(splitter.separators().iter().copied()).collect();
    let joint = format!("[{}]?", regex::escape(&separators));
    Ok(subwords
        .filter(|subwords| !subwords.is_empty())
        .map(|subwords| format!("(?i:{})", subwords.join(&joint))))
}
