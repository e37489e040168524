//! Regions by Vim's syntax, which can be asked only one place at a time.

use bstr::{BString, ByteSlice};

use super::Region;
use crate::error::Result;
use crate::host::{Host, Question};
use crate::text::Pos;

/// About 30 ms of the editor's time, between which it looks for CTRL-C.
const PLACES_PER_QUESTION: usize = 200;

/// What the editor gives for a place past 'synmaxcol'.
const UNKNOWN: &[u8] = b"?";

pub fn at(places: &[Pos], host: &mut dyn Host) -> Result<Vec<Option<Region>>> {
    let mut regions = Vec::new();
    for batch in places.chunks(PLACES_PER_QUESTION) {
        host.reach(batch[0].row)?;
        let stacks: Vec<BString> = host.ask(&Question::Syntax { places: batch.into() })?;
        regions.extend(stacks.iter().map(|stack| (stack != UNKNOWN).then(|| of_stack(stack))));
    }
    Ok(regions)
}

fn of_stack(stack: &[u8]) -> Region {
    stack.to_lowercase().split_str(" ").filter_map(of_item).fold(Region::Code, Region::around)
}

/// `names` are an item's own and those that it links to, with `>` between.
fn of_item(names: &[u8]) -> Option<Region> {
    let own = names.split_str(">").next()?;
    let links_to = |group: &str| names.split_str(">").any(|name| name == group.as_bytes());
    let has = |parts: &[&str]| parts.iter().any(|part| own.contains_str(part));
    let is_quoted = ["string", "quote", "quotes", "stringdelimiter"].iter().any(|end| own.ends_with_str(end));
    if has(&["interpolation", "fstringfield", "substitution", "scriptembed", "commandsub", "shderef"]) {
        Some(Region::Code)
    } else if links_to("comment") || own.ends_with(b"comment") {
        Some(Region::Comment)
    } else if links_to("string")
        || links_to("character")
        || has(&["heredoc"])
        || (is_quoted && !has(&["blockquote"]))
    {
        Some(Region::String)
    } else {
        None
    }
}
