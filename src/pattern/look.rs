//! The tests that take no text of their own, and back-references.

use super::places::Places;
use super::subject::Subject;
use super::syntax::parse::Switches;
use super::tree::Look;
use crate::error::Result;
use crate::host::Editor;
use crate::text::class::{Class, Tables, is_same_letter};
use crate::text::utf8::{cluster_len, cluster_start, decode};

#[inline(always)]
pub fn holds(
    look: Look,
    subject: &Subject,
    at: usize,
    tables: &Tables,
    places: &mut Places,
    editor: &dyn Editor,
) -> Result<bool> {
    let bytes = subject.bytes();
    Ok(match look {
        Look::LineStart => subject.starts_line(at),
        Look::LineEnd => matches!(bytes.get(at), None | Some(b'\n')),
        Look::WordStart | Look::WordEnd => {
            let before = match at.checked_sub(1) {
                None => Class::BLANK,
                Some(last) if bytes[last].is_ascii() => class_of(&bytes[last..], tables, editor)?,
                Some(last) => class_of(&bytes[cluster_start(bytes, last)..], tables, editor)?,
            };
            let here = class_of(&bytes[at..], tables, editor)?;
            before != here && if look == Look::WordStart { here } else { before }.is_word()
        }
        Look::BufferStart => subject.starts_buffer(at),
        Look::BufferEnd => at + 1 == bytes.len() && subject.text.ends_buffer(),
        Look::Place(place) => places.hold(place, subject, at, editor)?,
    })
}

#[inline(always)]
fn class_of(rest: &[u8], tables: &Tables, editor: &dyn Editor) -> Result<Class> {
    match rest.first() {
        Some(&byte @ ..0x80) => Ok(tables.latin_class(byte.into())),
        _ => tables.class(decode(rest).0, editor),
    }
}

/// How long `text` is at the start of `rest`, where its case or its combining marks may differ.
pub fn repeated_len(text: &[u8], rest: &[u8], switches: Switches) -> Option<usize> {
    let unit_len = if switches.ignore_marks { cluster_len } else { |bytes: &[u8]| decode(bytes).1 };
    let (mut taken, mut len) = (0, 0);
    while taken < text.len() {
        let (own, other) = (decode(&text[taken..]).0, decode(&rest[len..]).0);
        if len == rest.len() || !(own == other || (switches.ignore_case && is_same_letter(own, other))) {
            return None;
        }
        (taken, len) = (taken + unit_len(&text[taken..]), len + unit_len(&rest[len..]));
    }
    Some(len)
}
