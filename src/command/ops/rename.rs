//! `rename`.

use std::sync::{Arc, Mutex};

use super::common::replacing::{change_of, highlighted, substituted};
use crate::command::operation::{DefaultRange, Environment, Input, Needs, Operation, splitter};
use crate::command::syntax::arguments::Arguments;
use crate::error::{Error, Result};
use crate::files::moves::Renamer;
use crate::host::Host;
use crate::pattern::{Refinement, Settings};
use crate::plan::{Change, Cursor, Outcome, Summary};
use crate::protocol::command::Buffer;
use crate::protocol::reply::CursorAfter;
use crate::substitute::listed::{Listed, allowed, find_all};
use crate::substitute::rename::{Names, Renaming};
use crate::substitute::{Tally, count, replace};
use crate::sync::lock;
use crate::text::class::Tables;
use crate::text::edit::Edits;
use crate::text::{Pos, Text};
use crate::word::Words;
use crate::word::split::Splitter;

struct Rename {
    old: Vec<u8>,
    new: Vec<u8>,
    flags: Vec<u8>,
    /// It has the flag `n`, or no new name yet.
    only_counts: bool,
    refinement: Refinement,
    renames_paths: bool,
    /// The names as the current buffer splits them.
    renaming: Arc<Renaming>,
    /// The same for each kind of buffer so far. Making one takes longer than searching a file with it.
    by_settings: Mutex<Vec<(SplitSettings, Arc<Renaming>)>>,
}

/// All that decides how a buffer splits a name.
type SplitSettings = (Words, Tables, String);

fn split_settings(buffer: &Buffer) -> SplitSettings {
    (buffer.words.clone(), buffer.patterns.tables.clone(), buffer.patterns.filetype.clone())
}

/// The text up to `delimiter`, and whether that was there.
fn name<'a>(arguments: &mut Arguments<'a>, delimiter: u8) -> (&'a [u8], bool) {
    let is_escaped = std::cell::Cell::new(false);
    let name = arguments
        .take_while(|&byte| is_escaped.replace(byte == b'\\' && !is_escaped.get()) || byte != delimiter);
    (name, arguments.take(delimiter))
}

/// The identifier under the cursor or the next on its line, escaped as it would be typed.
fn name_at_cursor(splitter: &Splitter, Environment { request, host }: Environment) -> Result<Vec<u8>> {
    let cursor = request.buffer.cursor;
    let text = host.read(cursor.row..cursor.row + 1)?;
    let line = &text.bytes()[..text.line_end(0)];
    let reach = crate::limit::NAME.most;
    let start = cursor.col.saturating_sub(reach).min(line.len());
    let near = &line[start..line.len().min(cursor.col + reach)];
    let cells = splitter.split_in_buffer(near, Pos::new(cursor.row, start), host)?;
    let mut runs = cells.chunk_by(|a, b| a.is_in_name() == b.is_in_name());
    let name = runs.find(|run| run[0].is_in_name() && start + run[run.len() - 1].end > cursor.col);
    let name = name.ok_or_else(|| Error::usage("no name under the cursor; write `/OLD/NEW/`"))?;
    Ok(near[name[0].start..name[name.len() - 1].end].iter().flat_map(|&byte| [b'\\', byte]).collect())
}

pub fn parse(arguments: &mut Arguments, environment: Environment) -> Result<Box<dyn Operation>> {
    let delimiter = arguments.delimiter("two names, as in `/OLD/NEW/`")?;
    let ((old, _), (new, is_closed)) = (name(arguments, delimiter), name(arguments, delimiter));
    arguments.missing = (new.is_empty() && !is_closed).then(|| arguments.mistake("expected the new name"));
    // `g` is what it does anyway, and fingers add it.
    let flags = arguments.take_while(|flag| b"wceng".contains(flag));
    let options = arguments.finish()?;
    if options.renames_paths && flags.iter().any(|flag| b"cn".contains(flag)) {
        return Err(Error::usage("`paths=yes` takes neither `c` nor `n`; :Whittle review shows the moves"));
    }
    let buffer = &environment.request.buffer;
    let splitter = splitter(buffer, environment.host.editor)?;
    let old = if old.is_empty() { name_at_cursor(&splitter, environment)? } else { old.to_vec() };
    let renaming = Arc::new(Renaming::new(&old, new, flags.contains(&b'w'), &splitter, environment.host)?);
    Ok(Box::new(Rename {
        by_settings: Mutex::new(vec![(split_settings(buffer), renaming.clone())]),
        renaming,
        old,
        new: new.into(),
        flags: flags.into(),
        only_counts: flags.contains(&b'n') || arguments.missing.is_some(),
        refinement: options.refinement,
        renames_paths: options.renames_paths,
    }))
}

/// The places of the old name in one text.
struct Found {
    text: Text,
    /// With what each becomes.
    names: Edits,
    /// The rows that have some other form of it.
    other_forms: Vec<usize>,
}

impl Rename {
    fn renaming(&self, buffer: &Buffer, splitter: &Splitter, host: Host) -> Result<Arc<Renaming>> {
        let (settings, mut known) = (split_settings(buffer), lock(&self.by_settings));
        if let Some((_, renaming)) = known.iter().find(|(own, _)| *own == settings) {
            return Ok(renaming.clone());
        }
        let renaming =
            Arc::new(Renaming::new(&self.old, &self.new, self.flags.contains(&b'w'), splitter, host)?);
        known.push((settings, renaming.clone()));
        Ok(renaming)
    }

    fn find(&self, input: &Input) -> Result<Found> {
        let Input { buffer, host, .. } = *input;
        let splitter = splitter(buffer, host.editor)?;
        let renaming = &self.renaming(buffer, &splitter, host)?;
        let text = input.read()?;
        let all = find_all(&mut Names::new(renaming, &splitter, &text), &input.scope, &text, host)?;
        let names = input.chosen(allowed(&all, &self.refinement, &text, host)?, &text)?;

        let forms = renaming.other_forms(&all, &text)?.within(&input.scope, &text)?;
        // A form whose region is not known may be one that counts.
        let forms = match allowed(&forms, &self.refinement, &text, host) {
            Err(Error::UnknownRegions(_)) => forms,
            allowed => allowed?,
        };
        let mut locator = text.locator();
        let mut other_forms: Vec<_> = forms.iter().map(|form| locator.pos(form.span.start).row).collect();
        other_forms.dedup();
        Ok(Found { text, names, other_forms })
    }

    fn replace(&self, Found { text, names, .. }: &Found, input: &mut Input) -> Result<Outcome> {
        let targets = &mut Listed::new(names, text);
        if names.is_empty() && !self.flags.contains(&b'e') {
            return Ok(Outcome::failed(Error::NotFound(self.old.clone())));
        } else if self.only_counts {
            return Ok(Outcome::of(Summary::of_any(count(targets, None, input.host)?, Tally::as_matches)));
        }
        let asks = input.prompts.is_some();
        let result = replace(targets, text, input.prompts.as_deref_mut(), input.host)?;
        let (tally, rows) = (result.tally, result.rows);
        let mut change = change_of(result, asks);
        if asks {
            (change.cursor, change.marked) = (Cursor::Placed(CursorAfter::Stay), rows);
        }
        Ok(substituted(change, tally))
    }
}

impl Operation for Rename {
    fn needs(&self) -> Needs {
        Needs {
            modifiable: !self.only_counts,
            prompts: !self.only_counts && self.flags.contains(&b'c'),
            regions: !self.refinement.allows_anywhere(),
            ..Needs::default()
        }
    }

    fn plan(&self, input: &mut Input) -> Result<Outcome> {
        let found = self.find(input)?;
        let mut outcome = self.replace(&found, input)?;
        outcome.summary.other_forms = found.other_forms;
        Ok(outcome)
    }

    fn prefilter(&self, bytes: &[u8]) -> bool {
        self.renaming.may_match_in(bytes)
    }

    fn highlights(&self, input: &mut Input) -> Result<Option<Change>> {
        if !self.only_counts {
            return Ok(self.plan(input)?.change);
        }
        let Found { text, names, .. } = self.find(input)?;
        highlighted(&mut Listed::new(&names, &text), &text, input.host)
    }

    fn default_range(&self) -> DefaultRange {
        if self.refinement.in_selection { DefaultRange::Selection } else { DefaultRange::Buffer }
    }

    fn renamer<'a>(&'a self, buffer: &Buffer, host: Host<'a>) -> Result<Option<Renamer<'a>>> {
        if !self.renames_paths {
            return Ok(None);
        }
        // A path is in no language, so a hyphen in it always joins.
        let patterns = Settings { filetype: String::new(), ..buffer.patterns.clone() };
        let buffer = &Buffer { patterns, ..buffer.clone() };
        let splitter = splitter(buffer, host.editor)?;
        let renaming = self.renaming(buffer, &splitter, host)?;
        Ok(Some(Box::new(move |name| {
            let text = Text::from_bytes([name, b"\n"].concat());
            let edits =
                find_all(&mut Names::new(&renaming, &splitter, &text), &text.rows().into(), &text, host)?;
            let renamed = edits.applied(&text)?;
            Ok(renamed.bytes()[..renamed.bytes().len() - 1].into())
        })))
    }
}
