//! Writes the new name of `rename` in the style in which the old one was found.

use std::ops::Range;

use bstr::ByteSlice;

use crate::word::style::{Case, Piece, Style};

fn has_lowercase(piece: &Piece) -> bool {
    piece.text.chars().any(char::is_lowercase)
}

/// The style of `found[name]`, or of the identifier around it; none if that is a lone subword.
fn style_of<'a>(found: &[Piece<'a>], name: Range<usize>, case: Case) -> Option<Style<'a>> {
    let inner = found[name.clone()].iter().skip(1);
    let outer = found.get(name.end).into_iter().chain([&found[name.start]]);
    let (joined, separator) = inner.chain(outer).find_map(|piece| Some((piece, piece.joint?)))?;
    let is_inner = (name.start + 1..name.end).any(|index| found[index].start == joined.start);
    if separator.is_empty() {
        return Some(Style {
            first: if case == Case::Lower { case } else { Case::Title },
            rest: Case::Title,
            separator,
        });
    }
    // A lone capital, as in `MAX_X`, is of the case of its neighbours.
    let around = &found[name.start.saturating_sub(1)..found.len().min(name.end + 1)];
    let is_constant = !around.iter().any(|piece| piece.is_subword && has_lowercase(piece));
    let first = if is_constant && case == Case::Title { Case::Upper } else { case };
    let has_case = joined.text.chars().any(|c| c.is_lowercase() || c.is_uppercase());
    let rest = if is_inner && has_case && !is_constant { Case::of(joined.text) } else { first };
    Some(Style { first, rest, separator })
}

/// `found[name]` are the pieces that matched `old`.
pub fn write_name(old: &[Piece], new: &[Piece], found: &[Piece], name: Range<usize>, out: &mut Vec<u8>) {
    let case_of = |pieces: &[Piece]| {
        pieces.iter().find(|piece| piece.is_subword).map_or(Case::Lower, |piece| Case::of(piece.text))
    };
    let case = case_of(&found[name.clone()]);
    let style = style_of(found, name, case).or(match case {
        Case::Upper => Some(Style::CONSTANT),
        Case::Title => Some(Style::PASCAL),
        Case::Lower => None,
    });
    // In a name of mixed case, capitals were typed on purpose, as in `parseURL`.
    let is_mixed = new.iter().any(has_lowercase);
    for (index, piece) in new.iter().enumerate() {
        let case = match style {
            _ if !piece.is_subword => None,
            Some(style) if piece.joint.is_some() => Some(style.rest),
            Some(style) => Some(style.first),
            // Capitals that OLD was typed with too were no part of the name.
            None => ((index == 0 || !is_mixed) && case_of(old) != Case::Lower).then_some(Case::Lower),
        };
        out.extend_from_slice(piece.joint.map_or(b"", |typed| style.map_or(typed, |style| style.separator)));
        match case.filter(|&case| !(case == Case::Title && is_mixed && Case::of(piece.text) == Case::Upper)) {
            Some(case) => case.write(piece.text, out),
            None => out.extend_from_slice(piece.text),
        }
    }
}
