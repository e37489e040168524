//! `run`: each step plans on the text that the one before would leave, and all become one edit.

use std::ops::Range;
use std::sync::OnceLock;

use super::counters::Counters;
use super::operation::{DefaultRange, Input, Needs, Operation};
use crate::error::{Error, Result};
use crate::host::{Editor, Host, Question, Source};
use crate::pattern::{Pattern, selection};
use crate::plan::{Change, Outcome, Summary};
use crate::protocol::command::Buffer;
use crate::protocol::preview::Shown;
use crate::substitute::Tally;
use crate::text::edit::Edits;
use crate::text::{Pos, Scope, Text};

pub struct Recipe {
    pub steps: Vec<Step>,
}

pub struct Step {
    pub operation: Box<dyn Operation>,
    /// Names it in an error.
    pub label: String,
}

impl Operation for Recipe {
    fn needs(&self) -> Needs {
        let any = |need: fn(Needs) -> bool| self.steps.iter().any(|step| need(step.operation.needs()));
        Needs {
            modifiable: any(|needs| needs.modifiable),
            // A step may join or delete any number of lines.
            earlier_lines: true,
            later_lines: true,
            unmatched_lines: false,
            prompts: false,
            evaluation: any(|needs| needs.evaluation),
            regions: any(|needs| needs.regions),
        }
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        self.chain(input, |operation, input| operation.outcome(input))
    }

    /// A text in which no step finds anything stays as it is, so it is enough to try each on the original.
    fn prefilter(&self, bytes: &[u8]) -> bool {
        self.steps.iter().any(|step| step.operation.prefilter(bytes))
    }

    fn highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        let outcome = self.chain(input, |operation, input| match operation.needs() {
            Needs { modifiable: true, evaluation: false, .. } => operation.outcome(input),
            _ => Ok(Outcome::default()),
        });
        Ok(outcome?.change)
    }

    fn approximate_highlights(&self, _input: &mut Input) -> Result<Option<Change>> {
        Ok(None)
    }

    fn default_range(&self) -> DefaultRange {
        DefaultRange::Buffer
    }

    fn patterns(&self) -> Vec<&Pattern> {
        self.steps.iter().flat_map(|step| step.operation.patterns()).collect()
    }
}

impl Recipe {
    fn chain(
        &self,
        input: &mut Input,
        plan: fn(&dyn Operation, &mut Input) -> Result<Outcome>,
    ) -> Result<Outcome> {
        let mut draft = Draft::new(input.host.read(0..input.buffer.rows)?, input.scope.clone(), input.host);
        let (mut registers, mut tally) = (Vec::new(), Tally::default());
        input.counters.steps.resize_with(self.steps.len(), Counters::default);
        for (Step { operation, label }, counters) in self.steps.iter().zip(&mut input.counters.steps) {
            let buffer = &Buffer { rows: draft.text.buffer_rows(), ..input.buffer.clone() };
            let host = Host { source: &draft, editor: &draft, ..input.host };
            let scope = match operation.default_range() {
                DefaultRange::Selection if !input.has_range => {
                    draft.scope.within(&selection::rows(&draft).map_err(|error| error.within(label))?)
                }
                _ => draft.scope.clone(),
            };
            let scope = operation.counted(scope, buffer.rows);
            let own =
                &mut Input { scope, has_range: input.has_range, ..Input::whole(buffer, counters, host) };
            let step = plan(operation.as_ref(), own).map_err(|error| error.within(label))?.unless_failed();
            tally = tally.then(step.summary.tally);
            registers.extend(step.registers);
            if let Some(change) = step.change.filter(|change| !change.edits.is_empty()) {
                draft.make(change)?;
            }
        }
        let change = Change::new(draft.original, draft.edits, Shown::Replacement);
        Ok(Outcome { registers, ..Outcome::new(change, Summary::quiet(tally)) })
    }
}

/// The text as the steps so far leave it.
struct Draft<'a> {
    host: Host<'a>,
    text: Text,
    scope: Scope,
    /// Lines have come or gone, so the buffer's marks no longer fit.
    has_shifted: bool,
    original: Text,
    /// From the original to `text`.
    edits: Edits,
    /// For each of them its span in `text` and in the original, once that is needed.
    moves: OnceLock<Vec<(Range<usize>, Range<usize>)>>,
}

impl<'a> Draft<'a> {
    fn new(original: Text, scope: Scope, host: Host<'a>) -> Self {
        let (text, edits, moves) = (original.clone(), Edits::default(), OnceLock::new());
        Self { host, text, scope, has_shifted: false, original, edits, moves }
    }

    fn make(&mut self, Change { text, edits, .. }: Change) -> Result<()> {
        let rows_before = self.text.buffer_rows();
        let edits = edits.shifted(self.text.offset_of(text.rows().start))?;
        self.edits = self.edits.then(&edits, self.original.bytes(), self.text.bytes())?;
        let bounds = self.scope.spans().iter().flat_map(|span| [span.start, span.end]);
        let mut bounds = edits.moved_rows(&self.text, bounds.take(2 * self.scope.spans().len() - 1));
        // Both texts go before the next is made, so that no more than two are held at a time.
        drop(text);
        self.text = self.original.clone();
        self.text = self.edits.applied(&self.original)?;
        self.moves = OnceLock::new();
        let rows = self.text.buffer_rows();
        self.has_shifted |= rows != rows_before;
        bounds.push((self.scope.rows().end + rows).saturating_sub(rows_before));
        self.scope = self.scope.with_spans(bounds.chunks_exact(2).map(|pair| pair[0]..pair[1].max(pair[0])));
        Ok(())
    }
}

impl Source for Draft<'_> {
    fn read(&self, rows: Range<usize>) -> Result<Text> {
        self.text.read(rows)
    }

    fn is_among_files(&self) -> bool {
        self.host.source.is_among_files()
    }

    /// New text counts as where the text was that it replaced.
    fn in_buffer(&self, pos: Pos) -> Pos {
        let moves = self.moves.get_or_init(|| self.edits.moves());
        let offset = self.text.locator().offset(pos);
        let original = match moves[..moves.partition_point(|(new, _)| new.start <= offset)].last() {
            Some((new, old)) => offset.checked_sub(new.end).map_or(old.start, |past| old.end + past),
            None => offset,
        };
        let row = self.original.row_of(original);
        self.host.in_buffer(Pos::new(row, original - self.original.offset_of(row)))
    }
}

impl Editor for Draft<'_> {
    fn answer(&self, question: &Question) -> Result<Vec<u8>> {
        let wants_marks =
            matches!(question, Question::Places { marks, visual, .. } if *visual || !marks.is_empty());
        if wants_marks && self.has_shifted {
            return Err(Error::usage("lines have shifted under `\\%V` or a mark"));
        }
        self.host.editor.answer(question)
    }
}
