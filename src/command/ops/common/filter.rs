//! The query that `find`, `list`, `keep`, `drop` and `view` share, with its options.

use std::sync::Arc;

use bstr::BString;

use super::bare::Doubtful;
use crate::command::operation::{Environment, Input, Needs};
use crate::command::syntax::arguments::Arguments;
use crate::command::syntax::options::Record;
use crate::error::{Error, Result};
use crate::group::Grouping;
use crate::pattern::{Pattern, Refinement};
use crate::plan::Change;
use crate::protocol::preview::Shown;
use crate::query::set::Set;
use crate::query::units::{Records, Units};
use crate::query::{self, Query, Selection};
use crate::text::edit::Edits;
use crate::text::{Pos, Text};

pub struct Filter {
    pub query: Query,
    pub selection: Selection,
    records: Option<Records>,
    pub register: Option<char>,
    doubtful: Option<Doubtful>,
    /// As typed, for messages.
    source: BString,
}

/// The lines or records that a filter selects.
pub struct Selected {
    /// From the first row in scope to the last.
    pub text: Text,
    units: Units,
    holding: Vec<bool>,
}

impl Selected {
    /// How many lines or records there are.
    pub fn count(&self) -> usize {
        self.holding.iter().filter(|&&holds| holds).count()
    }

    /// How many lines they have.
    pub fn lines(&self) -> usize {
        self.units().filter(|(_, holds)| *holds).map(|(size, _)| size).sum()
    }

    /// For each line or record in scope, how many rows it has and whether it is among them.
    pub fn units(&self) -> impl Iterator<Item = (usize, bool)> {
        self.units.sizes().zip(self.holding.iter().copied())
    }

    /// For each row, whether it is among them.
    pub fn rows(&self) -> Vec<bool> {
        self.units.to_rows(self.holding.clone(), false)
    }

    /// For each row, whether it is the first of one.
    pub fn first_rows(&self) -> Vec<bool> {
        self.units.to_rows(self.holding.clone(), true)
    }

    /// All the others in scope.
    pub fn inverted(mut self) -> Self {
        self.holding.iter_mut().for_each(|holds| *holds = !*holds);
        self.units.clear_gaps(&mut self.holding);
        self
    }

    /// A change that deletes them, and how many lines that is.
    pub fn deletion(self, shown_as: Shown) -> Result<(Change, usize)> {
        let (mut edits, mut start, mut deleted) = (Edits::default(), 0, 0);
        let (mut locator, mut row) = (self.text.locator(), self.text.rows().start);
        for run in self.rows().chunk_by(|a, b| a == b) {
            row += run.len();
            let end = locator.offset(Pos::new(row, 0));
            if run[0] {
                edits.drop_lines(start..end)?;
                deleted += run.len();
            }
            start = end;
        }
        Ok((Change::new(self.text.clone(), edits, shown_as), deleted))
    }

    pub fn highlighted(self) -> Result<Option<Change>> {
        Ok(Some(self.deletion(Shown::Match)?.0))
    }
}

impl Filter {
    pub fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Self> {
        let (settings, editor) = (&environment.request.buffer.patterns, environment.host.editor);
        let is_negated = arguments.take(b'!');
        arguments.skip_blanks();
        let typed = arguments.rest;
        let (mut query, mut doubtful);
        ((query, arguments.rest), doubtful) = (query::parse(typed, settings, editor)?, None);
        if let (Query::Pattern(pattern), true) = (&query, query::is_bare(typed)) {
            doubtful = Doubtful::of(typed, pattern);
        } else if arguments.option_name().is_none() && !arguments.is_at_end() {
            return Err(arguments.mistake("text with a `/` goes in quotes; trailing characters"));
        }
        let options = arguments.finish()?;
        // The options come after the patterns that they refine.
        if options.refinement != Refinement::default() {
            query = query::parse(typed, &environment.settings(&options.refinement), editor)?.0;
        }
        let records = match &options.record {
            Some(Record::At(source)) => {
                Some(Records::At(environment.pattern(source, None, &Refinement::default())?))
            }
            Some(Record::Indent) => Some(Records::Unindented),
            None => None,
        };
        let typed = match &typed[..typed.len() - arguments.rest.len()] {
            [] => settings.last_search.as_slice(),
            typed => typed,
        };
        Ok(Self {
            query: if is_negated { Query::Not(Box::new(query)) } else { query },
            selection: options.selection(),
            records,
            register: options.register,
            doubtful,
            source: [typed, if is_negated { b" (negated)" } else { b"" }].concat().into(),
        })
    }

    /// For the lines of a row of a tally, which shows `text`.
    pub fn of_group(grouping: Grouping, keys: &[BString], text: &BString) -> Self {
        Self {
            query: Query::Group(grouping, Arc::new(keys.iter().cloned().collect())),
            selection: Selection::default(),
            records: None,
            register: None,
            doubtful: None,
            source: text.clone(),
        }
    }

    /// The most rows by which a match of its patterns may start above a line that it touches.
    pub fn most_breaks(&self) -> Option<usize> {
        self.patterns().iter().try_fold(0, |most, pattern| Some(pattern.most_breaks?.max(most)))
    }

    pub fn needs(&self) -> Needs {
        let Selection { nth, before, after } = &self.selection;
        let by_records = self.records.is_some();
        let looks_back = self.query.most_breaks() != Some(0) || self.query.compares_lines();
        Needs {
            earlier_lines: by_records || looks_back || nth.is_some() || *after > 0,
            later_lines: by_records || self.counts_from_end() || *before > 0,
            ..Needs::default()
        }
    }

    pub fn counts_from_end(&self) -> bool {
        self.selection.nth.as_ref().is_some_and(Set::counts_from_end)
    }

    pub fn prefilter(&self, bytes: &[u8]) -> bool {
        // Even a file without a match has lines that later ones may repeat.
        self.query.compares_lines() || self.query.may_hold_in(bytes)
    }

    pub fn patterns(&self) -> Vec<&Pattern> {
        let starts = self.records.as_ref().and_then(Records::pattern);
        self.query.patterns().into_iter().chain(starts).collect()
    }

    pub fn not_found(&self) -> Error {
        Error::NotFound(self.source.to_vec())
    }

    /// Whether the matches that touch a line decide about it alone.
    pub fn is_plain(&self) -> bool {
        self.selection == Selection::default() && self.records.is_none() && !self.query.compares_lines()
    }

    /// Refuses a bare pattern that has swallowed its options, and notes which times can be compared.
    pub fn check(&self, input: &mut Input) -> Result<()> {
        for term in self.query.terms() {
            // `files=` plans an empty text if it finds no file, and the report then says just that.
            if let Query::Time(time) = term
                && !input.is_empty()?
            {
                let was_compared = input.counters.times.entry(time.typed.clone()).or_default();
                *was_compared = *was_compared || time.applies_to(input.scope.rows(), input.host)?;
            }
        }
        self.doubtful.as_ref().map_or(Ok(()), |doubtful| doubtful.check(input))
    }

    /// Those that satisfy the query, before `nth=` and `context=` are applied.
    pub fn satisfying(&self, input: &mut Input) -> Result<Selected> {
        let (rows, host) = (input.scope.rows(), input.host);
        let query = self.query.with_tables(&input.buffer.patterns.tables, host.editor)?;
        let records = match &self.records {
            Some(Records::At(pattern)) => Some(Records::At(input.pattern(pattern)?)),
            other => other.clone(),
        };
        let text = query::read(&self.patterns(), &rows, host)?;
        let units = Units::new(records.as_ref(), &text, input.scope.clone(), host)?;
        input.counters.seen.start_file();
        let mut holding = query.test(&text, &units, &mut input.counters.seen, host)?;
        units.clear_gaps(&mut holding);
        Ok(Selected { text: text.excerpt(rows), units, holding })
    }

    pub fn select(&self, input: &mut Input) -> Result<Selected> {
        let mut selected = self.satisfying(input)?;
        let (count, counter) = (selected.count(), &mut input.counters.candidates);
        let total = self.counts_from_end().then(|| counter.total()).flatten();
        self.selection.apply(&mut selected.holding, counter.earlier(), total.unwrap_or(count));
        counter.add(count);
        selected.units.clear_gaps(&mut selected.holding);
        Ok(selected)
    }
}
