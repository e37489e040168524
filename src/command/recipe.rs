//! `run`: each step plans on the text that the one before would leave, and all become one edit.

use std::ops::Range;

use bstr::BString;

use super::arguments::Arguments;
use super::outcome::{Change, Outcome, Register, Report, Shown, Work};
use super::{Context, Request};
use crate::error::{Error, Result, shown};
use crate::files::Sieve;
use crate::host::{Host, Question};
use crate::substitute::Tally;
use crate::text::edit::Edits;
use crate::text::{Pos, Text};

/// Serves the text as the steps so far leave it.
struct Draft<'a> {
    host: &'a mut dyn Host,
    text: Text,
    /// Lines have come or gone, so the buffer's marks no longer fit.
    has_shifted: bool,
    original: Text,
    /// From the original to `text`.
    edits: Edits,
    /// For each of them its span in `text` and in the original, once that is needed.
    moves: Option<Vec<(Range<usize>, Range<usize>)>>,
}

impl Host for Draft<'_> {
    fn read(&mut self, rows: Range<usize>) -> Result<Text> {
        self.text.read(rows)
    }

    fn reach(&mut self, row: usize) -> Result<()> {
        self.host.reach(row)
    }

    fn threads_for(&self, bytes: usize) -> usize {
        self.host.threads_for(bytes)
    }

    fn answer(&mut self, question: &Question) -> Result<Vec<u8>> {
        if matches!(question, Question::Places { marks, visual, .. } if self.has_shifted && (*visual || !marks.is_empty()))
        {
            return Err(Error::usage("lines have shifted under `\\%V` or a mark"));
        }
        self.host.answer(question)
    }

    /// New text counts as where the text was that it replaced.
    fn in_buffer(&mut self, pos: Pos) -> Pos {
        let moves = self.moves.get_or_insert_with(|| self.edits.moves());
        let offset = self.text.locator().offset(pos);
        let original = match moves[..moves.partition_point(|(new, _)| new.start <= offset)].last() {
            Some((new, old)) => offset.checked_sub(new.end).map_or(old.start, |past| old.end + past),
            None => offset,
        };
        let row = self.original.row_of(original);
        self.host.in_buffer(Pos::new(row, original - self.original.offset_of(row)))
    }
}

/// What the steps so far come to.
struct Progress {
    range: Option<Range<usize>>,
    /// The request, with what the last `sub` has left for the next.
    request: Request,
    registers: Vec<Register>,
    tally: Tally,
}

impl Progress {
    fn take_in(&mut self, mut step: Outcome, draft: &mut Draft) -> Result<()> {
        if let Some(previous) = step.memory.sub.take() {
            self.request.patterns.previous_step = Some(previous.pattern.clone());
            self.request.patterns.previous_replacement = Some(previous.replacement.clone());
            self.request.previous_sub = Some(previous);
        }
        self.tally.matches += step.report.tally.matches;
        self.tally.lines += step.report.tally.lines;
        let Some(Change { text, edits, shown_as, registers, .. }) = step.into_change() else { return Ok(()) };
        self.registers.extend(registers);
        if shown_as == Shown::Match || edits.is_empty() {
            return Ok(());
        }
        let rows_before = draft.text.buffer_rows();
        let edits = edits.shifted(draft.text.offset_of(text.rows().start))?;
        draft.edits = draft.edits.then(&edits, draft.original.bytes(), draft.text.bytes())?;
        // Both texts go before the next is made, so that no more than two are held at a time.
        drop(text);
        draft.text = draft.original.clone();
        draft.text = draft.edits.applied(&draft.original)?;
        draft.moves = None;
        let rows = draft.text.buffer_rows();
        draft.has_shifted |= rows != rows_before;
        if let Some(range) = &mut self.range {
            range.end = (range.end + rows).saturating_sub(rows_before).max(range.start);
        }
        Ok(())
    }
}

fn recipe_named<'a>(request: &'a Request, name: &[u8]) -> Result<&'a (BString, Vec<BString>)> {
    request.recipes.iter().find(|(known, _)| known == name).ok_or_else(|| {
        let known: Vec<_> = request.recipes.iter().map(|(known, _)| shown(known)).collect();
        let hint = if known.is_empty() {
            "see :help whittle-recipes".into()
        } else {
            format!("there are {}", known.join(", "))
        };
        let problem =
            if name.is_empty() { "name a recipe".into() } else { format!("no recipe `{}`", shown(name)) };
        Error::usage(format!("{problem}; {hint}"))
    })
}

/// A text that no step finds anything in stays as it is, so it is enough to try each on the original.
fn sieve_of_steps(context: &mut Context, name: &BString, steps: &[BString]) -> Sieve {
    let recipes = [&context.recipes[..], std::slice::from_ref(name)].concat();
    let mut inner =
        Context { recipes, is_sieving: true, ..Context::new(context.request, context.host, None) };
    let mut sieve_of = |line: &BString| match inner.run(line) {
        // What `~` stands for is not known yet.
        Ok((Outcome { work: Work::Files { sieve, .. }, .. }, _)) if !line.contains(&b'~') => Some(sieve),
        _ => None,
    };
    let sieves: Option<Vec<_>> = steps.iter().map(&mut sieve_of).collect();
    Box::new(move |bytes| sieves.as_ref().is_none_or(|sieves| sieves.iter().any(|sieve| sieve(bytes))))
}

pub fn run(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let name = arguments.word();
    let options = arguments.finish()?;
    let (name, steps) = recipe_named(context.request, name)?;
    if context.recipes.contains(name) {
        return Err(Error::usage(format!("recipe `{}` runs itself", shown(name))));
    } else if context.is_rough() && !context.is_sieving {
        return Ok(Outcome::default());
    }
    crate::limit::NESTING.check(context.recipes.len())?;

    if (!options.files.values.is_empty() || context.is_sieving) && context.request.turn.is_none() {
        let sieve = sieve_of_steps(context, name, steps);
        return Ok(context.fan_out(&options, || sieve)?.unwrap_or_default());
    }

    let original = context.host.read(0..context.rows)?;
    let mut draft = Draft {
        host: context.host,
        text: original.clone(),
        has_shifted: false,
        original,
        edits: Edits::default(),
        moves: None,
    };
    let mut progress = Progress {
        range: context.range.clone(),
        request: context.request.clone(),
        registers: Vec::new(),
        tally: Tally::default(),
    };
    for (line, number) in steps.iter().zip(1..) {
        let mut inner = Context {
            request: &progress.request,
            range: progress.range.clone(),
            rows: draft.text.buffer_rows(),
            host: &mut draft,
            view: context.view.map(|view| view.of_everything()),
            recipes: [&context.recipes[..], std::slice::from_ref(name)].concat(),
            notes: Vec::new(),
            step: [&context.step[..], &[number]].concat(),
            carry: context.carry,
            is_sieving: false,
        };
        let step = match inner.run(line) {
            Ok((step, None)) => Ok(step),
            Ok(_) => Err(Error::usage("a step is one command, without `|`")),
            Err(Error::NotFound(_)) => Ok(Outcome::default()),
            Err(error) => Err(error),
        };
        let step = step.map_err(|error| error.within(format!("recipe `{}`, step {number}", shown(name))))?;
        context.notes.append(&mut inner.notes);
        progress.take_in(step, &mut draft)?;
    }
    let Progress { registers, tally, .. } = progress;
    let change = Change { registers, ..Change::new(draft.original, draft.edits, Shown::Replacement) };
    Ok(Outcome::new(change, Report::quiet(tally)))
}
