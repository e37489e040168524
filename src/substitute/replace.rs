//! Replaces targets one after the other, asking first if the user wants that.

use std::ops::Range;

use bstr::ByteSlice;

use super::revise::Revisable;
use super::{Tally, Targets};
use crate::error::Result;
use crate::host::{Host, Question};
use crate::pattern::Revision;
pub use crate::protocol::answer::Consent;
use crate::route::{Script, Step};
use crate::text::edit::{Edits, Shift};
use crate::text::{Pos, Text, count_breaks};

/// The user, who is asked about each replacement, with what they have said so far.
#[derive(Debug, Default)]
pub struct Prompts {
    /// Where replacements have been made.
    pub confirmed: Vec<Pos>,
    pub last_answer: Option<Consent>,
}

#[derive(Debug)]
pub struct Replaced {
    /// The text that `edits` apply to. Replacements that the user confirmed are in it already.
    pub text: Text,
    pub edits: Edits,
    pub tally: Tally,
    pub has_match: bool,
    /// The row of the first replacement, and the row where the last one ends afterwards.
    pub rows: Option<(usize, usize)>,
    pub added_rows: isize,
    /// Whether the last word was the user's, at a prompt.
    pub ends_asking: bool,
}

impl Replaced {
    /// With the replacements on later lines of the same text.
    pub(super) fn then(mut self, later: Self) -> Result<Self> {
        self.edits.extend(&later.edits)?;
        if let Some((first_row, last_row)) = later.rows {
            let first_row = self.rows.map_or(first_row, |(own, _)| own);
            self.rows = Some((first_row, last_row.saturating_add_signed(self.added_rows)));
        }
        self.tally = self.tally.then(later.tally);
        self.has_match |= later.has_match;
        self.added_rows += later.added_rows;
        Ok(self)
    }

    #[inline]
    fn count(&mut self, row: usize, old: &[u8], new: &[u8], shares_line: Option<bool>) {
        let joined_rows = count_breaks(old);
        self.tally.add(row, shares_line);
        self.added_rows += count_breaks(new) as isize - joined_rows as isize;
        let first_row = self.rows.map_or(row, |(first_row, _)| first_row);
        self.rows = Some((first_row, (row + joined_rows).saturating_add_signed(self.added_rows)));
    }

    fn count_revision(
        &mut self,
        row: usize,
        old: &[u8],
        new: &[u8],
        revision: Revision,
        shares_line: Option<bool>,
    ) {
        self.added_rows -= count_breaks(revision.taken_back) as isize;
        self.count(row, old, new, shares_line);
        self.rows = self.rows.map(|(first, last)| (first, last.saturating_sub(count_breaks(revision.kept))));
    }
}

/// The replacements that the editor has made at prompts, and how they have moved the later text.
#[derive(Default)]
struct Confirmed {
    edits: Edits,
    shift: Shift,
    added_bytes: isize,
}

impl Confirmed {
    fn ask(&self, pos: Pos, old: &[u8], new: &[u8], prompts: &mut Prompts, host: Host) -> Result<Consent> {
        let start = self.shift.moved(pos);
        let end = start.after(old);
        let script = Script::new((new != old).then(|| Step::splice(start, end, new)).into_iter().collect());
        let answer = host.ask(&Question::Confirm {
            start,
            end,
            text: new.as_bstr(),
            script,
            last_row: start.after(new).row,
        })?;
        prompts.last_answer = Some(answer);
        prompts.confirmed.extend((!matches!(answer, Consent::No | Consent::Quit)).then_some(start));
        Ok(answer)
    }

    fn add(&mut self, span: Range<usize>, pos: Pos, old: &[u8], new: &[u8]) -> Result<()> {
        self.shift.pass(pos, old, new);
        self.added_bytes += new.len() as isize - old.len() as isize;
        self.edits.replace(span, new)
    }

    fn moved(&self, span: Range<usize>) -> Range<usize> {
        span.start.saturating_add_signed(self.added_bytes)..span.end.saturating_add_signed(self.added_bytes)
    }
}

pub fn replace(
    targets: &mut (impl Targets + ?Sized),
    text: &Text,
    mut prompts: Option<&mut Prompts>,
    host: Host,
) -> Result<Replaced> {
    let asks = prompts.is_some();
    if asks {
        // From the first prompt on, the buffer changes.
        host.source.verify(&[text.rows()])?;
    }
    let mut result = Replaced {
        text: text.clone(),
        edits: Edits::default(),
        tally: Tally::default(),
        has_match: false,
        rows: None,
        added_rows: 0,
        ends_asking: asks,
    };
    let mut confirmed = Confirmed::default();
    let mut revisable = (!asks && targets.allow_revisions()).then(Revisable::default);
    let mut new = Vec::new();
    while let Some((mut span, pos)) = targets.next(host)? {
        result.has_match = true;
        // The buffer's last line break cannot go.
        span.end = span.end.min(text.bytes().len() - 1);
        let old = &text.bytes()[span.clone()];
        new.clear();
        targets.write(&mut new, host).map_err(|error| error.within(format!("line {}", pos.row + 1)))?;

        if let Some(edits) = &mut revisable {
            let revision = targets.revision();
            new.extend_from_slice(revision.kept);
            edits.replace(span, revision.taken_back.len(), &new);
            result.count_revision(pos.row, old, &new, revision, targets.shares_line());
            continue;
        }
        let prompts = prompts.as_deref_mut().filter(|_| result.ends_asking);
        let consent = prompts.map(|prompts| confirmed.ask(pos, old, &new, prompts, host)).transpose()?;
        match consent {
            Some(Consent::Quit) => break,
            Some(Consent::No) => {
                targets.decline();
                continue;
            }
            Some(_) => confirmed.add(span, pos, old, &new)?,
            None => result.edits.replace(confirmed.moved(span), &new)?,
        }
        result.count(pos.row, old, &new, targets.shares_line());
        match consent {
            Some(Consent::Last) => break,
            Some(Consent::All) => result.ends_asking = false,
            _ => {}
        }
    }
    if let Some(edits) = revisable {
        result.edits = edits.into_edits()?;
    } else if !confirmed.edits.is_empty() {
        result.text = confirmed.edits.applied(text)?;
    }
    Ok(result)
}
