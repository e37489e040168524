//! Edits of which a later one may change what the earlier ones have left.

use std::ops::Range;

use crate::error::Result;
use crate::text::edit::Edits;

#[derive(Debug, Default)]
pub struct Revisable(Vec<(Range<usize>, Vec<u8>)>);

impl Revisable {
    /// Replaces `span` and the `back` bytes that stand before it once the earlier edits are made.
    pub fn replace(&mut self, mut span: Range<usize>, mut back: usize, text: &[u8]) {
        let mut before = Vec::new();
        while back > 0 && (span.start > 0 || !self.0.is_empty()) {
            match self.0.pop_if(|(earlier, _)| earlier.end == span.start) {
                Some((earlier, own)) => {
                    let kept = own.len().saturating_sub(back);
                    (span.start, back, before) =
                        (earlier.start, back - (own.len() - kept), own[..kept].to_vec());
                }
                None => {
                    let unchanged =
                        back.min(span.start - self.0.last().map_or(0, |(earlier, _)| earlier.end));
                    (span.start, back) = (span.start - unchanged, back - unchanged);
                }
            }
        }
        self.0.push((span, [&before, text].concat()));
    }

    pub fn into_edits(self) -> Result<Edits> {
        let mut edits = Edits::default();
        self.0.into_iter().try_for_each(|(span, text)| edits.replace(span, &text))?;
        Ok(edits)
    }
}
