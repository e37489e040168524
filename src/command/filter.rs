//! The query that `find`, `list`, `keep` and `drop` share, with its options.

use std::ops::Range;

use bstr::BString;

use super::across::sieve_of;
use super::arguments::Arguments;
use super::carry::Counted;
use super::options::{Options, Record};
use super::{Context, bare};
use crate::error::{Error, Result};
use crate::files::Sieve;
use crate::pattern::Refinement;
use crate::query::units::{Records, Units};
use crate::query::{self, Query, Selection};
use crate::text::Text;

pub struct Filter {
    pub query: Query,
    selection: Selection,
    records: Option<Records>,
    pub options: Options,
    /// As typed, for messages.
    source: BString,
}

pub struct Selected {
    /// Just the rows that were asked for.
    pub text: Text,
    units: Units,
    holding: Vec<bool>,
}

impl Selected {
    /// How many lines or records there are.
    pub fn count(&self) -> usize {
        self.holding.iter().filter(|&&holds| holds).count()
    }

    /// For each row, whether it is among them.
    pub fn rows(&self) -> Vec<bool> {
        self.units.to_rows(self.holding.clone(), false)
    }

    /// For each row, whether it is the first of one.
    pub fn first_rows(&self) -> Vec<bool> {
        self.units.to_rows(self.holding.clone(), true)
    }
}

impl Filter {
    pub fn parse(context: &mut Context, arguments: &mut Arguments) -> Result<Self> {
        let is_negated = arguments.take(b'!');
        arguments.skip_blanks();
        let typed = arguments.rest;
        let mut query;
        (query, arguments.rest) = query::parse(typed, &context.request.patterns, context.host)?;
        if let (Query::Pattern(pattern), true) = (&query, query::is_bare(typed)) {
            bare::check(context, typed, pattern)?;
        } else if arguments.option_name().is_none() && !arguments.is_at_end() {
            return Err(arguments.mistake("text with a `/` goes in quotes; trailing characters"));
        }
        let options = arguments.finish()?;
        if options.refinement != Refinement::default() {
            query = query::parse(typed, &context.settings(&options.refinement), context.host)?.0;
        }
        let records = match &options.record {
            Some(Record::At(source)) => {
                Some(Records::At(context.pattern(source, None, &Refinement::default())?))
            }
            Some(Record::Indent) => Some(Records::Unindented),
            None => None,
        };
        let typed = match &typed[..typed.len() - arguments.rest.len()] {
            [] => context.request.patterns.last_search.as_slice(),
            typed => typed,
        };
        Ok(Self {
            query: if is_negated { Query::Not(Box::new(query)) } else { query },
            selection: options.selection(),
            records,
            options,
            source: [typed, if is_negated { b" (negated)" } else { b"" }].concat().into(),
        })
    }

    pub fn sieve(&self) -> Sieve {
        // Even a file without a match has lines that later ones may repeat.
        if self.query.compares_lines() { Box::new(|_| true) } else { sieve_of_query(&self.query) }
    }

    pub fn not_found(&self) -> Error {
        Error::NotFound(self.source.to_vec())
    }

    /// Whether the matches that touch a line decide about it alone.
    pub fn is_plain(&self) -> bool {
        self.selection == Selection::default() && self.records.is_none() && !self.query.compares_lines()
    }

    pub fn select(&self, context: &mut Context, rows: Range<usize>) -> Result<Selected> {
        let mut patterns = self.query.patterns();
        if let Some(Records::At(pattern)) = &self.records {
            patterns.push(pattern);
        }
        let text = query::read(&patterns, &rows, context.host)?;
        patterns.into_iter().for_each(|pattern| context.note_matcher(pattern));
        let units = Units::new(self.records.as_ref(), &text, rows.clone(), context.host)?;
        let mut seen = context.carry().map(|mut carry| carry.seen.remove(&context.step).unwrap_or_default());
        let mut holding = self.query.test(&text, &units, seen.as_mut(), context.host)?;
        if let (Some(mut carry), Some(mut seen)) = (context.carry(), seen) {
            seen.end_file();
            carry.seen.insert(context.step.clone(), seen);
        }
        if !context.is_rough() {
            let count = holding.iter().filter(|&&holds| holds).count();
            let needs_total = self.selection.nth.as_ref().is_some_and(|set| set.counts_from_end());
            let (earlier, total) = context.among_files(Counted::Candidates, count, needs_total);
            self.selection.apply(&mut holding, earlier, total.unwrap_or(count));
        }
        Ok(Selected { text: text.excerpt(rows), units, holding })
    }

    /// The same for the command's range, or for what a preview needs of it.
    pub fn select_range(&self, context: &mut Context) -> Result<Selected> {
        let Selection { nth, before, after } = &self.selection;
        let by_records = self.records.is_some();
        let looks_back = self.query.most_breaks() != Some(0) || self.query.compares_lines();
        let needs_earlier = by_records || looks_back || nth.is_some() || *after > 0;
        let needs_later = by_records || nth.as_ref().is_some_and(|set| set.counts_from_end()) || *before > 0;
        self.select(context, context.narrowed(context.rows(), needs_earlier, needs_later))
    }
}

fn sieve_of_query(query: &Query) -> Sieve {
    match query {
        Query::Pattern(pattern) => sieve_of(pattern),
        Query::All(queries) | Query::Any(queries) => {
            let sieves: Vec<_> = queries.iter().map(sieve_of_query).collect();
            let is_all = matches!(query, Query::All(_));
            Box::new(move |bytes| {
                if is_all {
                    sieves.iter().all(|sieve| sieve(bytes))
                } else {
                    sieves.iter().any(|sieve| sieve(bytes))
                }
            })
        }
        Query::Not(_) | Query::Repeats(..) => Box::new(|_| true),
    }
}
