//! `run`: each step plans on the text that the one before would leave, and all become one edit.

use std::ops::Range;

use super::Context;
use super::arguments::Arguments;
use super::outcome::{Change, Outcome, Shown};
use crate::error::{Error, Result, shown};
use crate::host::{Host, Question};
use crate::substitute::Tally;
use crate::text::Text;
use crate::text::edit::Edits;

/// Serves the text as the steps so far leave it.
struct Draft<'a> {
    host: &'a mut dyn Host,
    text: Text,
    /// Lines have come or gone, so the buffer's marks no longer fit.
    has_shifted: bool,
}

impl Host for Draft<'_> {
    fn read(&mut self, rows: Range<usize>) -> Result<Text> {
        self.text.read(rows)
    }

    fn reach(&mut self, row: usize) -> Result<()> {
        self.host.reach(row)
    }

    fn answer(&mut self, question: &Question) -> Result<Vec<u8>> {
        if matches!(question, Question::Places { marks, visual, .. } if self.has_shifted && (*visual || !marks.is_empty()))
        {
            return Err(Error::usage(
                "`\\%V` and marks cannot be used after a step that adds or removes lines",
            ));
        }
        self.host.answer(question)
    }
}

pub fn run(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let (name, request) = (arguments.word(), context.request);
    arguments.finish()?;
    let Some((name, steps)) = request.recipes.iter().find(|(known, _)| known == name) else {
        let known: Vec<_> = request.recipes.iter().map(|(known, _)| shown(known)).collect();
        let hint = if known.is_empty() {
            "see :help whittle-recipes".into()
        } else {
            format!("there are {}", known.join(", "))
        };
        let problem =
            if name.is_empty() { "name a recipe".into() } else { format!("no recipe `{}`", shown(name)) };
        return Err(Error::usage(format!("{problem}; {hint}")));
    };
    if context.recipes.contains(name) {
        return Err(Error::usage(format!("recipe `{}` runs itself", shown(name))));
    } else if context.is_rough() {
        return Ok(Outcome::default());
    }
    crate::limit::NESTING.check(context.recipes.len())?;

    let original = context.host.read(0..context.rows)?;
    let mut draft = Draft { host: context.host, text: original.clone(), has_shifted: false };
    let (mut range, mut all, mut outcome) = (context.range.clone(), Edits::default(), Outcome::default());
    let mut state = request.clone();
    for (line, number) in steps.iter().zip(1..) {
        let rows = draft.text.buffer_rows();
        let (view, recipes) = (
            context.view.map(|view| view.of_everything()),
            [&context.recipes[..], std::slice::from_ref(name)].concat(),
        );
        let mut inner = Context {
            request: &state,
            host: &mut draft,
            range: range.clone(),
            rows,
            view,
            recipes,
            matchers: Vec::new(),
        };
        let step = match inner.run(line) {
            Err(Error::NotFound(_)) => Ok(Outcome::default()),
            Ok(step) if step.rest.is_some() => Err(Error::usage("a step is one command, without `|`")),
            step => step,
        };
        let step = step.map_err(|error| error.within(format!("recipe `{}`, step {number}", shown(name))))?;
        context.matchers.append(&mut inner.matchers);
        if let Some(previous) = step.previous_sub {
            state.patterns.previous_step = Some(previous.pattern.clone());
            state.patterns.previous_replacement = Some(previous.replacement.clone());
            state.previous_sub = Some(previous);
        }
        outcome.registers.extend(step.registers);
        outcome.tally =
            Tally::new(outcome.tally.matches + step.tally.matches, outcome.tally.lines + step.tally.lines);

        let Some(Change { text, edits, .. }) =
            step.change.filter(|change| change.shown_as != Shown::Match && !change.edits.is_empty())
        else {
            continue;
        };
        let edits = edits.shifted(draft.text.offset_of(text.rows().start))?;
        all = all.then(&edits, original.bytes(), draft.text.bytes())?;
        // Both texts go before the next is made, so that no more than two are held at a time.
        std::mem::drop((text, std::mem::replace(&mut draft.text, original.clone())));
        draft.text = all.applied(&original)?;
        draft.has_shifted |= draft.text.buffer_rows() != rows;
        range = range.map(|range| {
            range.start..(range.end + draft.text.buffer_rows()).saturating_sub(rows).max(range.start)
        });
    }
    Ok(Outcome {
        change: Some(Change { text: original, edits: all, shown_as: Shown::Replacement }),
        ..outcome
    })
}
