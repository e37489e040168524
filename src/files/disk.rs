//! A file as the disk has it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use bstr::ByteSlice;

use crate::error::{Error, Result};
use crate::limit;
use crate::text::Text;

/// False only for a text in which the command certainly finds nothing.
pub type Prefilter<'a> = &'a (dyn Fn(&[u8]) -> bool + Sync);

/// Most binary files show a NUL within this many bytes.
const HEAD_BYTES: u64 = 64 * 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finding {
    Nothing,
    /// It may match, and a buffer would have the same text.
    Plain,
    /// It may match, but only Neovim knows its encoding or its line ends.
    Encoded,
    Binary,
}

/// The byte order mark of UTF-16 or UTF-32.
fn has_wide_mark(bytes: &[u8]) -> bool {
    matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 0, 0xfe, 0xff, ..])
}

fn is_binary(bytes: &[u8]) -> bool {
    memchr::memchr(0, bytes).is_some() && !has_wide_mark(bytes)
}

pub fn starts_as_binary(path: &Path) -> bool {
    let mut head = Vec::new();
    File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_ok() && is_binary(&head)
}

/// Its lines, each with a line break and without a byte order mark; of a binary file perhaps just some.
fn read(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: std::io::Error| Error::usage(error.kind().to_string());
    let metadata = path.metadata().map_err(unreadable)?;
    // Opening a pipe would wait for ever.
    if !metadata.is_file() {
        return Err(Error::usage("not a file"));
    }
    let mut file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::with_capacity(metadata.len().min(HEAD_BYTES) as usize + 1);
    let head = file.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
    if head as u64 == HEAD_BYTES && !is_binary(&bytes) {
        limit::FILE.check(metadata.len() as usize)?;
        bytes.try_reserve_exact((metadata.len() as usize + 1).saturating_sub(head))?;
        file.take(limit::FILE.most as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    }
    if bytes.starts_with("\u{feff}".as_bytes()) {
        bytes.drain(..3);
    }
    bytes.extend((bytes.last() != Some(&b'\n')).then_some(b'\n'));
    Ok(bytes)
}

/// `encodings` is the option 'fileencodings'.
pub fn examine(path: &Path, prefilter: Prefilter, encodings: &str) -> Result<Finding> {
    let bytes = read(path)?;
    if is_binary(&bytes) {
        return Ok(Finding::Binary);
    }
    // An encoding that is tried earlier may take the text, unless that is ASCII without an escape.
    let is_first = encodings
        .split(',')
        .find(|name| *name != "ucs-bom")
        .is_none_or(|name| ["utf-8", "utf8", ""].contains(&name));
    if !is_first && (!bytes.is_ascii() || bytes.contains(&0x1b)) {
        return Ok(Finding::Encoded);
    }
    let is_utf8 = str::from_utf8(&bytes).is_ok();
    if is_utf8 && memchr::memchr(b'\r', &bytes).is_none() {
        return Ok(if prefilter(&bytes) { Finding::Plain } else { Finding::Nothing });
    }
    let is_usual = |encoding| ["ucs-bom", "utf-8", "default", "latin1"].contains(&encoding);
    let may_match = if is_utf8 {
        in_any_format(&bytes, prefilter)
    } else if encodings.split(',').all(is_usual) && !has_wide_mark(&bytes) {
        let as_latin1: String = bytes.iter().copied().map(char::from).collect();
        in_any_format(as_latin1.as_bytes(), prefilter) || in_any_format(&bytes, prefilter)
    } else {
        true
    };
    Ok(if may_match { Finding::Encoded } else { Finding::Nothing })
}

/// Whatever 'fileformat' it gets.
fn in_any_format(bytes: &[u8], prefilter: Prefilter) -> bool {
    let as_dos = bytes.replace("\r\n", "\n");
    prefilter(bytes) || prefilter(&as_dos) || prefilter(&as_dos.replace("\r", "\n"))
}

/// The text of a file that is [`Finding::Plain`].
pub fn text(path: &Path) -> Result<Text> {
    read(path).map(Text::from_bytes)
}
