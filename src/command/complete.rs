//! What may follow on a half-typed command line.

use bstr::{BString, ByteSlice};
use serde::Deserialize;

use super::SUBCOMMANDS;
use super::arguments::Arguments;
use crate::key::ACTIONS;
use crate::query::is_bare;

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Request {
    /// What stands between `:Whittle` and the cursor.
    pub line: BString,
    pub recipes: Vec<BString>,
}

pub fn complete(request: &Request) -> Vec<BString> {
    let line = request.line.trim_ascii_start();
    let (before, lead) = line.split_at(line.rfind_byteset(b" \t").map_or(0, |at| at + 1));
    let mut arguments = Arguments::new(before);
    let mut words: Vec<BString> = match arguments.subcommand() {
        _ if before.is_empty() => SUBCOMMANDS.iter().map(|subcommand| subcommand.name.into()).collect(),
        Ok(subcommand) => match (subcommand.name, arguments.rest.trim_ascii()) {
            ("do", []) => ACTIONS.iter().map(|(name, _)| (*name).into()).collect(),
            ("run", []) => request.recipes.clone(),
            (_, [] | [b'!']) => Vec::new(),
            // Only queries have this option.
            (_, query)
                if subcommand.options.contains(&"context")
                    && is_bare(query.strip_prefix(b"!").unwrap_or(query)) =>
            {
                Vec::new()
            }
            _ => subcommand.options.iter().flat_map(|option| option_words(option, lead)).collect(),
        },
        Err(_) => Vec::new(),
    };
    words.retain(|word| word.starts_with(lead));
    words.sort();
    words
}

fn option_words(option: &str, lead: &[u8]) -> Vec<BString> {
    match option {
        "per" => vec!["per=line".into()],
        "nth" if lead.starts_with(b"nth=") => vec!["nth=even".into(), "nth=odd".into()],
        _ => vec![format!("{option}=").into()],
    }
}
