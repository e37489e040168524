//! An edit in Insert mode, as the keys that make it: so it is part of the insert for `u` and `.`.

use super::{Effect, Mode, Request};
use crate::error::Result;
use crate::limit::append;
use crate::text::Pos;
use crate::word::Direction::{Backward, Forward};
use crate::word::walker::{Step, Walker};

const LEFT: &[u8] = b"<C-g>U<Left>";

/// How often a delete key is pressed for the cluster at the walker.
fn presses(walker: &mut Walker, request: &Request) -> Result<usize> {
    if !request.delcombine || request.mode == Mode::Cmdline {
        return Ok(1);
    }
    Ok(String::from_utf8_lossy(&walker.cluster_at(walker.pos)?).chars().count().max(1))
}

/// Replaces `start..end`, which holds the cursor or starts later on its line, with `text`.
pub fn replace(walker: &mut Walker, request: &Request, start: Pos, end: Pos, text: &[u8]) -> Result<Effect> {
    let start = start.max(request.prompt_end.min(request.cursor));
    // In Replace mode <BS> would delete nothing, and the text would overwrite what follows.
    let toggle: &[u8] = if request.is_replacing { b"<Insert>" } else { b"" };
    let (mut keys, mut passed) = (toggle.to_vec(), 0);
    walker.pos = request.cursor;
    while walker.pos < start && walker.step(Forward)? != Step::Stuck {
        append(&mut keys, b"<C-g>U<Right>")?;
        passed += 1;
    }
    let middle = walker.pos;
    while walker.pos > start && walker.step(Backward)? != Step::Stuck {
        // On spaces <BS> may take several, by 'softtabstop' or 'smarttab'.
        if request.mode == Mode::Insert && walker.cluster_at(walker.pos)? == b" " {
            append(&mut keys, &[LEFT, b"<Del>"].concat())?;
        } else {
            append(&mut keys, &b"<BS>".repeat(presses(walker, request)?))?;
        }
    }
    walker.pos = middle;
    while walker.pos < end {
        append(&mut keys, &b"<Del>".repeat(presses(walker, request)?))?;
        if walker.step(Forward)? == Step::Stuck {
            break;
        }
    }
    for &byte in text {
        match byte {
            b'<' => append(&mut keys, b"<lt>"),
            b'\n' => append(&mut keys, b"<CR>"),
            _ if byte.is_ascii_control() => append(&mut keys, format!("<C-v>{byte:03}").as_bytes()),
            _ => append(&mut keys, &[byte]),
        }?;
    }
    append(&mut keys, &[&LEFT.repeat(passed), toggle].concat())?;
    Ok(Effect::Type { keys: keys.into() })
}

/// Goes back as CTRL-W does in Replace mode, where it restores what was overwritten.
pub fn back_over(walker: &mut Walker, start: Pos, end: Pos) -> Result<Effect> {
    let mut keys = Vec::new();
    walker.pos = end;
    while walker.pos > start && walker.step_left()? {
        append(&mut keys, b"<BS>")?;
    }
    Ok(Effect::Type { keys: keys.into() })
}

pub fn builtin(key: &str, request: &Request) -> Result<Effect> {
    crate::limit::KEY.check(key.len().saturating_mul(request.times()))?;
    Ok(Effect::Type { keys: key.repeat(request.times()).into() })
}
