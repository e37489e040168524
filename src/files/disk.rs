//! A file as the disk has it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};
use crate::limit;
use crate::text::Text;

/// False only for a text in which the command certainly finds nothing.
pub type Prefilter<'a> = &'a (dyn Fn(&[u8]) -> bool + Sync);

/// Most binary files show a NUL within this many bytes.
const HEAD_BYTES: u64 = 64 * 1024;
/// Neovim guesses a file's format from the first block that it reads, which has at least this many bytes.
const GUESSING_BYTES: usize = 8 * 1024;
const CTRL_Z: u8 = 0x1a;

/// The 'fileformat' that a file would get.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Unix,
    Dos,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finding {
    Nothing,
    /// It may match, and a buffer would have the text that it has in this format.
    Plain(Format),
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

/// Its bytes without a byte order mark; of a binary file perhaps just some.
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
    Ok(bytes)
}

/// What Neovim would choose among `formats`, unless that may be `mac` or depends on how it reads.
fn format_of(bytes: &[u8], formats: &str) -> Option<Format> {
    let [unix, dos, mac] = ["unix", "dos", "mac"].map(|name| formats.split(',').any(|known| known == name));
    if memchr::memchr(b'\r', bytes).is_none() && bytes.last() != Some(&CTRL_Z) {
        return (unix || dos).then_some(Format::Unix);
    }
    let mut breaks = memchr::memchr_iter(b'\n', bytes).peekable();
    if breaks.peek().is_none_or(|&first| first >= GUESSING_BYTES) || bytes.last() == Some(&CTRL_Z) {
        return None;
    }
    if dos && (!unix || breaks.all(|at| bytes[..at].ends_with(b"\r"))) {
        Some(Format::Dos)
    } else {
        (unix && !mac).then_some(Format::Unix)
    }
}

/// Each line with a `\n`. A last one that had no line break keeps its CR.
fn lines_of(mut bytes: Vec<u8>, format: Format) -> Vec<u8> {
    if format == Format::Dos {
        let (mut kept, mut start) = (0, 0);
        while let Some(end) = memchr::memchr(b'\n', &bytes[start..]).map(|len| start + len) {
            let len = end - start - usize::from(bytes[start..end].ends_with(b"\r"));
            bytes.copy_within(start..start + len, kept);
            bytes[kept + len] = b'\n';
            (kept, start) = (kept + len + 1, end + 1);
        }
        bytes.drain(kept..start);
    }
    bytes.extend((bytes.last() != Some(&b'\n')).then_some(b'\n'));
    bytes
}

/// `encodings` and `formats` are the options 'fileencodings' and 'fileformats'.
pub fn examine(path: &Path, prefilter: Prefilter, encodings: &str, formats: &str) -> Result<Finding> {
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
    if let (true, Some(format)) = (is_utf8, format_of(&bytes, formats)) {
        let may_match = prefilter(&lines_of(bytes, format));
        return Ok(if may_match { Finding::Plain(format) } else { Finding::Nothing });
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
    let as_dos = lines_of(bytes.strip_suffix(&[CTRL_Z]).unwrap_or(bytes).into(), Format::Dos);
    // There a line feed is a character of its line, which patterns take for a CR.
    let as_mac = bytes.iter().map(|&byte| match byte {
        b'\r' => b'\n',
        b'\n' => b'\r',
        byte => byte,
    });
    prefilter(&as_dos)
        || prefilter(&lines_of(bytes.into(), Format::Unix))
        || prefilter(&lines_of(as_mac.collect(), Format::Unix))
}

/// The text of a file that is [`Finding::Plain`].
pub fn text(path: &Path, format: Format) -> Result<Text> {
    Ok(Text::from_bytes(lines_of(read(path)?, format)))
}
