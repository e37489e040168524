//! Writes the new name of `rename` in the style in which the old one was found.

use std::ops::Range;

use bstr::ByteSlice;

use crate::text::is_blank;
use crate::word::style::{Case, Piece, Style, joined};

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

fn case_of(pieces: &[Piece]) -> Case {
    pieces.iter().find(|piece| piece.is_subword).map_or(Case::Lower, |piece| Case::of(piece.text))
}

fn is_acronym(pieces: &[Piece]) -> bool {
    pieces.len() == 1 && case_of(pieces) == Case::Upper
}

fn has_blanks(pieces: &[Piece]) -> bool {
    pieces.iter().any(|piece| is_blank(piece.text[0]))
}

/// What becomes of one old name.
pub struct Imitation<'a> {
    pub old: Vec<Piece<'a>>,
    pub new: Vec<Piece<'a>>,
    pub typed_new: &'a [u8],
    /// The style that spells the old name so, if it was not typed so.
    pub style: Option<Style<'static>>,
}

impl Imitation<'_> {
    /// `found[name]` are the pieces that matched.
    pub fn write(&self, found: &[Piece], name: Range<usize>, out: &mut Vec<u8>) {
        let matched = &found[name.clone()];
        let case = case_of(matched);
        let is_phrase = has_blanks(&self.new);
        let words = || matched.iter().filter(|piece| piece.is_subword);
        let is_heading = words().count() > 1 && words().all(|word| Case::of(word.text) == Case::Title);
        match (style_of(found, name, case), case) {
            _ if is_acronym(matched) && is_acronym(&self.new) => out.extend_from_slice(self.typed_new),
            (Some(style), _) if is_phrase && !has_blanks(&self.old) => {
                self.write_pieces(&joined(self.typed_new, &self.new), Some(style), out)
            }
            (None, Case::Upper) if is_phrase => Case::Upper.write(self.typed_new, out),
            (None, Case::Title) if is_phrase && !is_heading => self.write_sentence(out),
            (None, Case::Upper) => self.write_pieces(&self.new, Some(Style::CONSTANT), out),
            (None, Case::Title) => self.write_pieces(&self.new, Some(Style::PASCAL), out),
            (style, _) => self.write_pieces(&self.new, style.or(self.style), out),
        }
    }

    /// As typed, but for a first capital.
    fn write_sentence(&self, out: &mut Vec<u8>) {
        let start = self.new.iter().find(|piece| piece.is_subword).map_or(0, |piece| piece.start);
        let end = start + crate::text::utf8::decode(&self.typed_new[start..]).1;
        out.extend_from_slice(&self.typed_new[..start]);
        Case::Title.write(&self.typed_new[start..end], out);
        out.extend_from_slice(&self.typed_new[end..]);
    }

    fn write_pieces(&self, new: &[Piece], style: Option<Style>, out: &mut Vec<u8>) {
        // In a name of mixed case, capitals were typed on purpose, as in `parseURL`.
        let is_mixed = new.iter().any(has_lowercase);
        for (index, piece) in new.iter().enumerate() {
            let case = match style {
                _ if !piece.is_subword => None,
                Some(style) if piece.joint.is_some() => Some(style.rest),
                Some(style) => Some(style.first),
                // Capitals that OLD was typed with too were no part of the name.
                None => {
                    ((index == 0 || !is_mixed) && case_of(&self.old) != Case::Lower).then_some(Case::Lower)
                }
            };
            out.extend_from_slice(
                piece.joint.map_or(b"", |typed| style.map_or(typed, |style| style.separator)),
            );
            match case
                .filter(|&case| !(case == Case::Title && is_mixed && Case::of(piece.text) == Case::Upper))
            {
                Some(case) => case.write(piece.text, out),
                None => out.extend_from_slice(piece.text),
            }
        }
    }
}
