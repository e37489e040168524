//! What a parsed command line is, and what it is given to work on.

use std::sync::Arc;

use bstr::BString;

use super::counters::Counters;
use crate::error::{Error, Result};
use crate::files::moves::Renamer;
use crate::host::{Editor, Host};
use crate::pattern::{Order, Pattern, Refinement, Settings};
use crate::plan::{Change, Outcome};
use crate::protocol::command::{Buffer, Request};
use crate::protocol::page::PageKind;
use crate::protocol::reply::Memory;
use crate::substitute::Prompts;
use crate::substitute::choice::Choice;
use crate::text::edit::Edits;
use crate::text::{Scope, Text};
use crate::word::split::Splitter;
use crate::word::{Punctuation, Words};

/// A subcommand with its arguments. It plans one text at a time, and does not know where that comes from
/// or what becomes of the plan. Only `needs` and `plan` have to be written.
pub trait Operation: Send + Sync {
    fn needs(&self) -> Needs;

    /// What it would do to the lines in scope. It changes nothing itself.
    fn plan(&self, input: &mut Input) -> Result<Outcome>;

    /// False only if it certainly finds nothing in these lines, whichever buffer they were in.
    fn prefilter(&self, _bytes: &[u8]) -> bool {
        true
    }

    /// The text to mark for the user to see what it does: its edits, or else its matches.
    fn highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        Ok(self.plan(input)?.change)
    }

    /// The same without the earlier and later lines that it needs, so perhaps just all that it chooses among.
    fn approximate_highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        self.highlights(input)
    }

    /// Where it works in the current buffer if no range is given.
    fn default_range(&self) -> DefaultRange {
        let is_selected = self.patterns().iter().any(|pattern| pattern.refinement().in_selection);
        if is_selected { DefaultRange::Selection } else { DefaultRange::Buffer }
    }

    /// A count of lines, as in `:s/a/b/ 3`. They start at the last line of the range.
    fn line_count(&self) -> Option<usize> {
        None
    }

    fn patterns(&self) -> Vec<&Pattern> {
        Vec::new()
    }

    /// With `paths=yes`: what it makes of the name of a file or a folder.
    fn renamer<'a>(&'a self, _buffer: &Buffer, _host: Host<'a>) -> Result<Option<Renamer<'a>>> {
        Ok(None)
    }

    /// The read-only buffer in which its result is shown, if it has one.
    fn page(&self) -> Option<PageKind> {
        None
    }

    /// What it leaves for later commands, such as the last search.
    fn memory(&self) -> Memory {
        Memory::default()
    }

    /// The real `:s` that does the same, if there is one.
    fn builtin(&self) -> Option<Builtin<'_>> {
        None
    }
}

/// What a driver must provide for an operation.
#[derive(Debug, Clone, Copy, Default)]
pub struct Needs {
    /// It changes text, so the buffer must be modifiable.
    pub modifiable: bool,
    /// What it does to a line depends on the lines above it, or below it.
    pub earlier_lines: bool,
    pub later_lines: bool,
    /// It changes the lines in which it finds nothing, as `keep` does.
    pub unmatched_lines: bool,
    /// The user is to be asked about each replacement.
    pub prompts: bool,
    /// Planning runs the user's expression, which may have side effects.
    pub evaluation: bool,
    /// It asks for regions itself, and not through one of its patterns.
    pub regions: bool,
}

impl Needs {
    /// For an edit that looks at each line by itself.
    pub const EDIT: Self = Self {
        modifiable: true,
        earlier_lines: false,
        later_lines: false,
        unmatched_lines: false,
        prompts: false,
        evaluation: false,
        regions: false,
    };
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DefaultRange {
    Buffer,
    CursorLine,
    /// The lines of the last Visual area.
    Selection,
}

/// A `:s` command, with what decides whether Neovim should run it.
pub struct Builtin<'a> {
    pub arguments: BString,
    pub pattern: &'a Pattern,
    pub order: Order,
    /// It has the flag `n`.
    pub only_counts: bool,
    /// `:s/\n//` is a join in Neovim, with the cursor and the marks of one.
    pub is_join: bool,
    /// It asks nothing new, and does not build on an earlier `sub`.
    pub is_plain: bool,
}

/// One text to plan.
pub struct Input<'a> {
    /// Its settings, and where the cursor is.
    pub buffer: &'a Buffer,
    /// The lines to work on.
    pub scope: Scope,
    /// The user has named those lines, with a range or a list.
    pub has_range: bool,
    /// Numbering goes on from here, and is left for the next text.
    pub counters: &'a mut Counters,
    /// Without this, every replacement counts as confirmed.
    pub prompts: Option<&'a mut Prompts>,
    pub host: Host<'a>,
}

impl<'a> Input<'a> {
    /// All of a buffer.
    pub fn whole(buffer: &'a Buffer, counters: &'a mut Counters, host: Host<'a>) -> Self {
        Self { buffer, scope: (0..buffer.rows).into(), has_range: false, counters, prompts: None, host }
    }

    /// Whether the buffer has no text. Neovim shows one line even so.
    pub fn is_empty(&self) -> Result<bool> {
        Ok(self.buffer.rows <= 1 && self.host.read(0..1)?.bytes().len() <= 1)
    }

    /// From the first line in scope to the last.
    pub fn read(&self) -> Result<Text> {
        self.host.read(self.scope.rows())
    }

    /// The edits but for those that the user has left out in a review. The driver sees to that, so an operation
    /// needs it only if it reports or copies what it changes.
    pub fn chosen(&self, edits: Edits, text: &Text) -> Result<Edits> {
        let left_out = &self.scope.left_out;
        if left_out.is_empty() {
            Ok(edits)
        } else {
            edits.without(text, |pos| left_out.contains(self.host.in_buffer(pos)))
        }
    }

    /// The choice as it holds in this text, after the earlier files.
    pub fn choice(&mut self, choice: &Choice) -> Result<Choice> {
        let per = choice.per.try_map(|pattern| self.pattern(pattern))?;
        Ok(Choice { per, ..self.counters.continued(choice) })
    }

    /// The pattern with this buffer's 'iskeyword'.
    pub fn pattern(&self, pattern: &Arc<Pattern>) -> Result<Arc<Pattern>> {
        pattern.with_tables(&self.buffer.patterns.tables, self.host.editor)
    }
}

impl dyn Operation + '_ {
    /// Whether a file must be loaded for it, even if it only reads.
    pub fn needs_buffer(&self) -> bool {
        self.needs().regions || self.patterns().iter().any(|pattern| pattern.needs_buffer())
    }

    /// The scope with its count of lines, in a text of so many rows.
    pub fn counted(&self, scope: Scope, rows: usize) -> Scope {
        match self.line_count().filter(|_| !scope.rows().is_empty()) {
            Some(count) => scope
                .with_spans(scope.spans().iter().map(|span| span.end - 1..rows.min(span.end - 1 + count))),
            None => scope,
        }
    }

    /// Plans, and takes finding nothing for an outcome, since other files or steps may find something.
    pub fn outcome(&self, input: &mut Input) -> Result<Outcome> {
        match self.plan(input) {
            Err(error @ (Error::NotFound(_) | Error::SwallowedOptions(_))) => Ok(Outcome::failed(error)),
            Ok(mut outcome) => {
                if let Some(change) = &mut outcome.change {
                    change.edits = input.chosen(std::mem::take(&mut change.edits), &change.text)?;
                }
                Ok(outcome)
            }
            Err(error) => Err(error),
        }
    }
}

/// What a command line is read with: the editor's settings, the last search and the like.
#[derive(Clone, Copy)]
pub struct Environment<'a> {
    pub request: &'a Request,
    pub host: Host<'a>,
}

impl Environment<'_> {
    pub fn settings(&self, refinement: &Refinement) -> Settings {
        Settings { refinement: refinement.clone(), ..self.request.buffer.patterns.clone() }
    }

    pub fn pattern(
        &self,
        source: &[u8],
        ignore_case: Option<bool>,
        refinement: &Refinement,
    ) -> Result<Arc<Pattern>> {
        Pattern::new(source, ignore_case, &self.settings(refinement), self.host.editor)
    }
}

/// Splits names into subwords, whatever the configuration says for the keys.
pub fn splitter(buffer: &Buffer, editor: &dyn Editor) -> Result<Splitter> {
    let words = Words { subwords: true, punctuation: Punctuation::Stop, ..buffer.words.clone() };
    Splitter::new(words, &buffer.patterns, editor)
}
