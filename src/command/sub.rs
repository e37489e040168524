//! `sub`: the command line of `:s`, with options after it.

use std::ops::Range;

use bstr::{BString, ByteSlice};
use serde::{Deserialize, Serialize};

use super::Context;
use super::arguments::Arguments;
use super::outcome::{Errand, Landing, Outcome};
use super::replacing::{counted, replaced};
use crate::error::{Error, Result};
use crate::pattern::{Flavor, Order, Pattern, Wanted, source};
use crate::substitute::choice::{Choice, Search};
use crate::substitute::matches::{Matches, With};
use crate::substitute::replacement::{self, Replacement};
use crate::substitute::{Tally, replace};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Previous {
    /// From the first delimiter to the end of the replacement, as typed.
    typed: BString,
    /// Its pattern, also if that was left empty.
    pub(super) pattern: BString,
    /// What `~` stands for.
    pub(super) replacement: BString,
    /// The flags that were in effect, as they are typed without 'gdefault'.
    flags: BString,
}

const FLAGS: &[u8] = b"cegiInp#lr";

#[derive(Debug, Clone, Default)]
struct Flags(Vec<u8>);

impl Flags {
    fn parse(arguments: &mut Arguments, previous: &[u8], gdefault: bool) -> Self {
        let usual: &[u8] = if gdefault { b"g" } else { b"" };
        let mut flags = if arguments.take(b'&') { previous } else { usual }.to_vec();
        let typed = if arguments.option_name().is_some() {
            b""
        } else {
            arguments.take_while(|flag| FLAGS.contains(flag))
        };
        for &flag in typed {
            let turns_off = b"ceg".contains(&flag) && flags.contains(&flag);
            flags.retain(|earlier| !earlier.eq_ignore_ascii_case(&flag));
            flags.extend((!turns_off).then_some(flag));
        }
        Self(flags)
    }

    fn has(&self, flag: u8) -> bool {
        self.0.contains(&flag)
    }

    fn order(&self) -> Order {
        if self.has(b'g') { Order::Every } else { Order::FirstOfLine }
    }

    fn ignore_case(&self) -> Option<bool> {
        (self.has(b'i') || self.has(b'I')).then(|| self.has(b'i'))
    }

    fn print(&self) -> Option<String> {
        Some("p#l".chars().filter(|&flag| self.has(flag as u8)).collect())
            .filter(|flags: &String| !flags.is_empty())
    }
}

/// `/PAT/REP`, taken apart.
struct Body {
    typed: Vec<u8>,
    delimiter: u8,
    pattern: Vec<u8>,
    /// None if not even its delimiter has been typed.
    replacement: Option<Vec<u8>>,
    is_repeat: bool,
    /// Whether `typed` alone gives the pattern.
    is_as_typed: bool,
}

impl Body {
    fn parse(context: &Context, arguments: &mut Arguments) -> Result<Self> {
        arguments.skip_blanks();
        // `\/REP/` is another way to write `//REP/`.
        let is_last_search =
            matches!(arguments.rest, [b'\\', b'/' | b'?' | b'&', ..]) && arguments.take(b'\\');
        let delimiter = arguments.delimiter("a delimiter, as in `/PAT/REP/`")?;
        let start = arguments.rest;
        let previous = context.request.previous_sub.as_ref().filter(|_| is_last_search && delimiter == b'&');
        let (pattern, is_closed) = if is_last_search {
            (previous.map_or_else(Vec::new, |previous| previous.pattern.to_vec()), true)
        } else {
            arguments.pattern(delimiter, &context.request.patterns)
        };
        let mut typed = vec![delimiter; if is_last_search { 2 } else { 1 }];
        typed.extend_from_slice(&start[..start.len() - arguments.rest.len()]);
        let (replacement, rest) = replacement::until_delimiter(arguments.rest, delimiter);
        typed.extend_from_slice(replacement);
        arguments.rest = rest.unwrap_or_default();
        let replacement = is_closed.then(|| replacement.into());
        Ok(Self { typed, delimiter, pattern, replacement, is_repeat: false, is_as_typed: previous.is_none() })
    }

    /// Without a delimiter, the previous substitution is repeated.
    fn parse_or_repeat(context: &Context, arguments: &mut Arguments) -> Result<Self> {
        arguments.skip_blanks();
        let repeats = arguments.is_at_end()
            || arguments.rest == b"&r"
            || arguments.rest.first().is_some_and(|byte| byte.is_ascii_digit() || b"cegriIp".contains(byte));
        match &context.request.previous_sub {
            _ if !repeats => Self::parse(context, arguments),
            Some(previous) if context.view.is_none() => {
                let body = Self::parse(context, &mut Arguments::new(&previous.typed))?;
                let mut flags =
                    arguments.rest.iter().take_while(|flag| FLAGS.contains(flag) || **flag == b'&');
                let takes_last_search = flags.any(|&flag| flag == b'r');
                let pattern = if takes_last_search { Vec::new() } else { previous.pattern.to_vec() };
                Ok(Self { is_repeat: true, is_as_typed: pattern == body.pattern, pattern, ..body })
            }
            _ => Err(Error::usage("no previous substitution to repeat; write `sub /PAT/REP/`")),
        }
    }
}

pub fn sub(context: &mut Context, arguments: &mut Arguments) -> Result<Outcome> {
    let request = context.request;
    let (previous, magic) = (request.previous_sub.clone().unwrap_or_default(), request.patterns.magic);
    let body = Body::parse_or_repeat(context, arguments)?;
    let flags = Flags::parse(arguments, &previous.flags, request.gdefault);
    let cursor_rows = if context.recipes.is_empty() {
        request.cursor_rows.0..request.cursor_rows.1
    } else {
        context.rows()
    };
    let mut rows = context.range.clone().unwrap_or(cursor_rows);
    match arguments.number() {
        Some(0) => return Err(Error::usage("the count of lines must be at least 1")),
        Some(count) if count >= i32::MAX as usize => {
            return Err(Error::usage("the count of lines is too large"));
        }
        Some(count) if !rows.is_empty() => rows = rows.end - 1..context.rows.min(rows.end - 1 + count),
        _ => {}
    }
    let choice = arguments.finish()?.choice();

    let pattern = context.pattern(&body.pattern, flags.ignore_case())?;
    let (typed, has_fields) = (body.replacement.as_deref().unwrap_or_default(), body.delimiter != b'#');
    let (with, tilde) = match typed.strip_prefix(b"\\=") {
        Some(expression) => (With::Expression(expression.into()), previous.replacement),
        None => {
            let source = replacement::with_previous(typed, &previous.replacement, magic, has_fields)?;
            (With::Replacement(Replacement::parse(&source, magic, has_fields)?), source.into())
        }
    };
    if !flags.has(b'n') {
        context.will_edit()?;
    }

    let is_expression = matches!(with, With::Expression(_));
    // `:s/\n//` is a join in Neovim, with the cursor and the marks of one.
    let is_join =
        body.pattern == b"\\n" && typed.is_empty() && flags.0.iter().all(|flag| b"glp#".contains(flag));
    let is_for_neovim = (is_expression || is_join)
        && body.is_as_typed
        && !flags.has(b'c')
        && choice.nth.is_none()
        && pattern.for_vim.is_some()
        && context.view.is_none()
        && context.recipes.is_empty();
    let outcome = if is_for_neovim {
        let tally = if is_join {
            let joins = rows.len() - usize::from(rows.end == context.rows);
            Tally::new(joins, joins.min(1))
        } else {
            let text = context.host.read(pattern.extent(&rows))?;
            let wanted = Wanted { order: flags.order(), groups: 0 };
            Search { pattern: &pattern, text: &text, rows: rows.clone(), wanted, choice: &choice }
                .tally(context.host)?
        };
        // With the flag `n`, Neovim reports whatever 'report' says.
        let report = (tally.matches > 0 && !flags.has(b'n')).then(|| tally.as_substitutions());
        Outcome { tally, report, ..builtin(&body, &flags, rows, request.gdefault) }
    } else {
        let shows_matches = context.view.is_some() && (body.replacement.is_none() || is_expression);
        let keeps_line_end = body.is_repeat;
        Plan { pattern: &pattern, with: &with, choice, flags: &flags, shows_matches, keeps_line_end }
            .run(context, rows)?
    };
    let remembered = match (body.pattern.as_slice(), request.patterns.regex) {
        ([], Flavor::Rust) if request.patterns.previous_step.is_none() => {
            [b"\\m", pattern.source.as_slice()].concat()
        }
        _ => pattern.source.clone(),
    };
    // For `g&`, which takes the last search: a replacement that Neovim cannot write changes nothing.
    let builtin_tilde = match &with {
        With::Replacement(replacement) if !replacement.has_fields() => replacement::between_slashes(&tilde),
        _ => if magic { "&" } else { "\\&" }.into(),
    };
    let is_new = !body.is_repeat && body.is_as_typed && !body.pattern.is_empty();
    Ok(Outcome {
        search: pattern.for_vim.clone().filter(|_| is_new).map(Into::into),
        tilde: pattern.for_vim.as_ref().map(|_| builtin_tilde),
        previous_sub: Some(Previous {
            typed: body.typed.into(),
            pattern: remembered.into(),
            replacement: tilde,
            flags: flags.0.into(),
        }),
        ..outcome
    })
}

fn builtin(body: &Body, flags: &Flags, rows: Range<usize>, gdefault: bool) -> Outcome {
    let mut typed_flags = flags.0.replace("g", "");
    typed_flags.extend((flags.has(b'g') != gdefault).then_some(b'g'));
    let mut arguments = source::with_paired_backslashes(&body.typed);
    arguments.extend(body.replacement.is_none().then_some(body.delimiter));
    arguments.extend([body.delimiter].iter().chain(&typed_flags));
    Outcome::errand(Errand::Substitute { first: rows.start, end: rows.end, arguments: arguments.into() })
}

struct Plan<'a> {
    pattern: &'a Pattern,
    with: &'a With,
    choice: Choice,
    flags: &'a Flags,
    /// A preview has no replacement to show.
    shows_matches: bool,
    keeps_line_end: bool,
}

impl Plan<'_> {
    fn run(mut self, context: &mut Context, range: Range<usize>) -> Result<Outcome> {
        let (needs, flags) = (self.with.needs(), self.flags);
        let needs_earlier =
            needs.earlier_matches || self.choice.needs_earlier_lines() || !self.pattern.is_local();
        let rows =
            context.narrowed(range.clone(), needs_earlier, needs.total || self.choice.needs_later_lines());
        // A rough preview drops the choice, but still shows every match that it is among.
        let order = if self.choice.nth.is_some() { Order::Every } else { flags.order() };
        let wanted = Wanted { order, groups: needs.groups };
        if context.is_rough() {
            (self.shows_matches, self.choice) = (true, Choice::default());
        }
        let text = context.host.read(self.pattern.extent(&rows))?;
        context.note_matcher(self.pattern);
        let (search, splitter) = (
            Search { pattern: self.pattern, text: &text, rows, wanted, choice: &self.choice },
            context.splitter()?,
        );
        let matches = |context: &mut Context| Matches::new(&search, self.with, &splitter, context.host);

        let (mut outcome, has_match);
        if flags.has(b'n') || self.shows_matches {
            let targets = &mut matches(context)?;
            outcome = counted(context, targets, &text)?;
            has_match = outcome.tally.matches > 0 || targets.has_matched_past_end();
            let row = context.request.cursor.row;
            outcome.landing = has_match.then_some(Landing::Substituted {
                first_row: row,
                row,
                keeps_line_end: self.keeps_line_end,
            });
            outcome.changed = has_match.then(|| (range.start, range.end - 1));
        } else {
            let asks = context.may_ask(flags.has(b'c'))?;
            if asks && matches!(self.with, With::Replacement(_)) {
                // A field that will fail should do so before the first question.
                replace(&mut matches(context)?, &text, false, context.host)?;
            }
            let targets = &mut matches(context)?;
            let result = replace(targets, &text, asks, context.host)?;
            has_match = result.has_match || targets.has_matched_past_end();
            let landing = match result.rows {
                _ if result.ends_asking && has_match => Some(Landing::Prompted),
                rows => rows.map(|(first_row, row)| Landing::Substituted {
                    first_row,
                    row,
                    keeps_line_end: self.keeps_line_end,
                }),
            };
            let last = range.end.saturating_add_signed(result.added_rows - 1).max(range.start);
            outcome = Outcome {
                landing,
                changed: result.rows.map(|_| (range.start, last)),
                ..replaced(result, asks)
            };
        }
        outcome.print = flags.print().filter(|_| outcome.tally.matches > 0);
        outcome.failure =
            (!has_match && !flags.has(b'e')).then(|| self.choice.not_found(self.pattern).to_string());
        Ok(outcome)
    }
}
