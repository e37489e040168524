//! How a `sub` is spelt for Neovim's own `:s`.

use bstr::{BString, ByteSlice};

use super::parse::{Body, Flags};
use crate::pattern::source;
use crate::substitute::matches::With;
use crate::substitute::replacement::between_slashes;

/// See [`crate::command::operation::Builtin`].
pub struct Spelling {
    pub arguments: BString,
    pub is_join: bool,
    pub is_plain: bool,
}

impl Spelling {
    /// It `builds_on_previous` by `~`, by the flag `&` or by having no pattern.
    pub fn of(
        body: &Body,
        flags: &Flags,
        with: &With,
        builds_on_previous: bool,
        gdefault: bool,
    ) -> Option<Self> {
        if !body.is_as_typed || flags.has(b'c') {
            return None;
        }
        let mut arguments = source::with_paired_backslashes(&body.typed);
        arguments.extend(body.replacement.is_none().then_some(body.delimiter));
        arguments.push(body.delimiter);
        arguments.extend(flags.0.replace("g", ""));
        arguments.extend((flags.has(b'g') != gdefault).then_some(b'g'));

        let typed = body.replacement.as_deref().unwrap_or_default();
        let has_only = |allowed: &[u8]| flags.0.iter().all(|flag| allowed.contains(flag));
        let is_plain = !builds_on_previous
            && has_only(b"egiI")
            && matches!(with, With::Replacement(replacement) if !replacement.has_fields())
            // Or else `~` would not be left as the shim expects.
            && between_slashes(typed) == typed;
        let is_join = body.pattern == b"\\n" && typed.is_empty() && has_only(b"glp#");
        Some(Self { arguments: arguments.into(), is_join, is_plain })
    }
}
