//! A file as the disk has it.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use bstr::ByteSlice;

use super::{Sieve, Target};
use crate::error::{Error, Result};
use crate::host::{Host, Question};
use crate::limit;
use crate::text::Text;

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

fn is_binary(bytes: &[u8]) -> bool {
    let marks: [&[u8]; 3] = [b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff"];
    memchr::memchr(0, bytes).is_some() && !marks.iter().any(|mark| bytes.starts_with(mark))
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

pub fn examine(path: &Path, sieve: &Sieve) -> Result<Finding> {
    let bytes = read(path)?;
    if is_binary(&bytes) {
        return Ok(Finding::Binary);
    } else if !bytes.is_utf8() {
        return Ok(Finding::Encoded);
    } else if memchr::memchr(b'\r', &bytes).is_none() {
        return Ok(if sieve(&bytes) { Finding::Plain } else { Finding::Nothing });
    }
    let as_dos = bytes.replace("\r\n", "\n");
    let may_match = sieve(&bytes) || sieve(&as_dos) || sieve(&as_dos.replace("\r", "\n"));
    Ok(if may_match { Finding::Encoded } else { Finding::Nothing })
}

/// Serves a file that stays on disk.
pub struct Unloaded<'a> {
    pub text: Text,
    host: &'a mut dyn Host,
}

impl<'a> Unloaded<'a> {
    /// A target without a path has one empty line.
    pub fn new(target: &Target, host: &'a mut dyn Host) -> Result<Self> {
        let bytes = if target.path.is_empty() { b"\n".into() } else { read(&target.path.to_path_lossy())? };
        Ok(Self { text: Text::from_bytes(bytes), host })
    }
}

impl Host for Unloaded<'_> {
    fn read(&mut self, rows: Range<usize>) -> Result<Text> {
        self.text.read(rows)
    }

    fn reach(&mut self, _row: usize) -> Result<()> {
        self.host.reach(0)
    }

    fn answer(&mut self, question: &Question) -> Result<Vec<u8>> {
        self.host.answer(question)
    }
}
