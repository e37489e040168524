//! What may follow on a half-typed command line.

use bstr::{BString, ByteSlice};

use super::ops::{self, SUBCOMMANDS, Subcommand, Takes, starts_bare};
use super::syntax::arguments::Arguments;
use super::syntax::options::{Declared, FILES, HIDDEN, PATHS};
use crate::files;
use crate::key::ACTIONS;
use crate::pattern::Settings;
use crate::protocol::command::CompletionRequest;
use crate::query::{LIKE, TERMS, TIME, is_bare};
use crate::substitute::field;

pub fn complete(request: &CompletionRequest) -> Vec<BString> {
    let line = request.line.trim_ascii_start();
    let line = reviewed(line).map_or(line, <[u8]>::trim_ascii_start);
    let (before, lead) = line.split_at(line.rfind_byteset(b" \t").map_or(0, |at| at + 1));
    let settings = Settings::default();
    let mut arguments = Arguments::new(before, &settings);
    let mut words: Vec<BString> = match ops::subcommand(&mut arguments) {
        _ if expects_name_in_field(line) => completed(lead, field::names()),
        _ if before.is_empty() => SUBCOMMANDS.iter().map(|subcommand| subcommand.name.into()).collect(),
        Ok(subcommand) => match (subcommand.takes, arguments.rest.trim_ascii()) {
            (Takes::Action, []) => ACTIONS.iter().map(|(name, _)| (*name).into()).collect(),
            (Takes::Recipe, []) => request.recipes.clone(),
            (Takes::Topic, []) => topics(),
            (Takes::Query, query) if expects_term(query, lead) => terms(lead),
            (Takes::Pattern, query) if takes_query(subcommand, query, lead) && expects_term(query, lead) => {
                terms(lead)
            }
            (Takes::Pattern, pattern) if starts_bare(pattern) => Vec::new(),
            (_, [] | [b'!']) if !may_start_with_option(subcommand) => Vec::new(),
            (Takes::Query, query) if is_bare(query.strip_prefix(b"!").unwrap_or(query)) => Vec::new(),
            _ => {
                let fits = |option: &&Declared| {
                    ![HIDDEN.name, PATHS.name].contains(&option.name) || before.contains_str("files=")
                };
                let options = subcommand.options.iter().filter(fits);
                options.flat_map(|option| option_words(option, lead, request)).collect()
            }
        },
        Err(_) => Vec::new(),
    };
    words.retain(|word| word.starts_with(lead));
    words.sort();
    words.dedup();
    words
}

/// What follows `review`.
fn reviewed(line: &[u8]) -> Option<&[u8]> {
    let (name, rest) = line.split_once_str(" ")?;
    let subcommand = ops::subcommand(&mut Arguments::new(name, &Settings::default())).ok()?;
    (subcommand.takes == Takes::Command).then_some(rest)
}

/// A bare `sub` repeats the previous one.
fn may_start_with_option(subcommand: &Subcommand) -> bool {
    subcommand.name == "sub"
        || matches!(subcommand.takes, Takes::Other(usage) if usage.is_empty() || usage.starts_with('['))
}

/// `count` and `yank` take a query in place of their pattern, but a lone `!` there is a delimiter.
fn takes_query(subcommand: &Subcommand, typed: &[u8], lead: &[u8]) -> bool {
    let typed = [typed, lead].concat();
    let is_negated = typed.starts_with(b"!") && !lead.starts_with(&typed);
    subcommand.name != "cut" && (is_negated || typed.starts_with(b"("))
}

/// Whether the line ends in an open field of `sub`, at a place where a name may stand.
fn expects_name_in_field(line: &[u8]) -> bool {
    let Some((before, inside)) = line.rsplit_once_str(r"\#{") else { return false };
    let is_sub =
        ops::subcommand(&mut Arguments::new(before, &Settings::default())).is_ok_and(|row| row.name == "sub");
    let is_quoted = inside.find_iter("'").count() % 2 == 1;
    let follows_operator =
        before_word(inside).trim_ascii_end().last().is_none_or(|last| b"(,+-*/%".contains(last));
    is_sub && field::len(inside).is_none() && !is_quoted && follows_operator
}

/// `lead` with each of the words in place of its last one.
fn completed(lead: &[u8], words: impl Iterator<Item = impl AsRef<[u8]>>) -> Vec<BString> {
    words.map(|word| [before_word(lead), word.as_ref()].concat().into()).collect()
}

/// Its values are offered once its name is typed, or at once if there is only one.
fn option_words(option: &Declared, lead: &[u8], request: &CompletionRequest) -> Vec<BString> {
    let name = format!("{option}=");
    let Some(typed) = lead.strip_prefix(name.as_bytes()).filter(|_| !option.examples.is_empty()) else {
        return vec![(name + if let [only] = option.examples { only } else { "" }).into()];
    };
    let in_paths = if cfg!(windows) { r",!/\" } else { ",!/" };
    let separators = if option.name == FILES.name { in_paths } else { "," };
    let start = &lead[..name.len() + typed.rfind_byteset(separators).map_or(0, |at| at + 1)];
    let mut values: Vec<BString> = option.examples.iter().map(|&value| value.into()).collect();
    if option.name == FILES.name && !typed.is_empty() {
        values.retain(|_| start == name.as_bytes());
        let folder = start[name.len()..].trim_start_with(|c| c == '!');
        values.extend(files::globs_in(&request.directory.to_path_lossy().join(folder.to_path_lossy())));
    }
    values.iter().map(|value| [start, value].concat().into()).collect()
}

fn topics() -> Vec<BString> {
    let options = SUBCOMMANDS.iter().flat_map(|subcommand| subcommand.options).map(|option| option.name);
    let subcommands = SUBCOMMANDS.iter().map(|subcommand| subcommand.name);
    subcommands.chain(ACTIONS.iter().map(|(name, _)| *name)).chain(options).map(Into::into).collect()
}

/// `lead` without the word that is being typed at its end.
fn before_word(lead: &[u8]) -> &[u8] {
    lead.trim_end_with(|c| c.is_ascii_lowercase())
}

fn expects_term(query: &[u8], lead: &[u8]) -> bool {
    let typed = [query.strip_prefix(b"!").unwrap_or(query), before_word(lead)].concat();
    !is_bare(&typed) && typed.last().is_some_and(|last| b"(!&|".contains(last))
}

fn terms(lead: &[u8]) -> Vec<BString> {
    completed(lead, TERMS.iter().map(|(term, _)| *term).chain([LIKE, TIME]))
}
