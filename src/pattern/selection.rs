//! Where a match may lie: in the last Visual area, and in regions.

use std::ops::Range;

use super::places::{Places, Whereabouts};
use super::subject::Subject;
use super::tree::Place;
use crate::error::{Error, Result};
use crate::host::{Editor, Host, Question};
use crate::protocol::settings::Refinement;
use crate::region;
use crate::text::Text;
use crate::text::utf8::cluster_len;

/// The rows of the last Visual area.
pub fn rows(editor: &dyn Editor) -> Result<Range<usize>> {
    let known: Whereabouts =
        editor.ask(&Question::Places { marks: Vec::new(), visual: true, columns: false })?;
    let (one, other) = known
        .visual
        .ok_or_else(|| Error::usage("`in=selection` needs a Visual area; select some text first"))?
        .ends;
    Ok(one.row.min(other.row)..one.row.max(other.row) + 1)
}

/// For each span, whether all of it lies where `in=` allows. They are in order.
pub fn hold(refinement: &Refinement, spans: &[Range<usize>], text: &Text, host: Host) -> Result<Vec<bool>> {
    let mut holding = match refinement.in_selection {
        true => are_selected(spans, text, host.editor)?,
        false => vec![true; spans.len()],
    };
    if refinement.in_prose || !refinement.regions.is_empty() {
        let selected: Vec<_> =
            spans.iter().zip(&holding).filter(|(_, holds)| **holds).map(|(span, _)| span.clone()).collect();
        let hold = if refinement.in_prose { region::hold_with_prose } else { region::hold };
        let in_regions = hold(&refinement.regions, &selected, text, host)?;
        holding
            .iter_mut()
            .filter(|holds| **holds)
            .zip(in_regions)
            .for_each(|(holds, is_inside)| *holds = is_inside);
    }
    Ok(holding)
}

fn are_selected(spans: &[Range<usize>], text: &Text, editor: &dyn Editor) -> Result<Vec<bool>> {
    let (subject, mut places) = (Subject::new(text), Places::new(vec![Place::Visual]));
    let is_selected = |span: &Range<usize>| {
        let mut at = span.start;
        while places.hold(Place::Visual, &subject, at, editor)? {
            at += cluster_len(&text.bytes()[at..]).max(1);
            if at >= span.end {
                return Ok(true);
            }
        }
        Ok(false)
    };
    spans.iter().map(is_selected).collect()
}
