//! Targets that are all found before the first is replaced, while the editor still knows their regions.

use std::ops::Range;

use super::Targets;
use crate::error::Result;
use crate::host::Host;
use crate::limit::append;
use crate::pattern::{Refinement, selection};
use crate::text::edit::{Edits, Iter};
use crate::text::{Locator, Pos, Scope, Text};

/// Those of the targets that start on the scope's rows.
pub fn find_all(targets: &mut dyn Targets, scope: &Scope, text: &Text, host: Host) -> Result<Edits> {
    let (mut all, mut new) = (Edits::default(), Vec::new());
    while let Some((span, _)) = targets.next(host)? {
        new.clear();
        targets.write(&mut new, host)?;
        all.replace(span, &new)?;
    }
    all.within(scope, text)
}

/// Those that lie where `in=` allows.
pub fn allowed(all: &Edits, refinement: &Refinement, text: &Text, host: Host) -> Result<Edits> {
    if refinement.allows_anywhere() {
        return Ok(all.clone());
    }
    let spans: Vec<_> = all.iter().map(|edit| edit.span).collect();
    let mut kept = Edits::default();
    let mut holding =
        all.iter().zip(selection::hold(refinement, &spans, text, host)?).filter(|(_, holds)| *holds);
    holding.try_for_each(|(edit, _)| kept.push(&edit))?;
    Ok(kept)
}

pub struct Listed<'a> {
    edits: Iter<'a>,
    locator: Locator<'a>,
    new: &'a [u8],
}

impl<'a> Listed<'a> {
    pub fn new(edits: &'a Edits, text: &'a Text) -> Self {
        Self { edits: edits.iter(), locator: text.locator(), new: b"" }
    }
}

impl Targets for Listed<'_> {
    fn next(&mut self, _host: Host) -> Result<Option<(Range<usize>, Pos)>> {
        let Some(edit) = self.edits.next() else { return Ok(None) };
        self.new = edit.text;
        Ok(Some((edit.span.clone(), self.locator.pos(edit.span.start))))
    }

    fn write(&mut self, out: &mut Vec<u8>, _host: Host) -> Result<()> {
        append(out, self.new)
    }
}
