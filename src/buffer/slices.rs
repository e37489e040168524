//! Lines that the shim copies straight from Neovim's memory, several times as fast as `:write`.
//!
//! They come through two small files in turn: while the shim fills one, the engine reads the other.
//! So the files' pages are allocated once, and CTRL-C is noticed between any two slices.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::Range;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{self, Builder};

use bstr::{BString, ByteSlice};

use crate::error::{Error, Result};
use crate::host::{Editor, Question};
use crate::protocol::answer::Slice;
use crate::text::Store;

/// Each costs a request; larger ones would not stay in the processor's cache.
const SLICE_BYTES: usize = 2 << 20;
/// How much of one is read and looked over at a time.
const PART_BYTES: usize = 256 << 10;

/// None if the rows cannot be had in this way. `expected` is about how many bytes they have.
pub fn load(rows: &Range<usize>, expected: usize, editor: &dyn Editor) -> Result<Option<Store>> {
    let mut store = Store::with_room(expected)?;
    let is_whole = stream(rows, editor, |part| store.push(part))?;
    Ok(Some(store).filter(|store| is_whole && store.rows() == rows.len()))
}

/// Whether the rows have just these bytes. None if they cannot be had in this way.
pub fn are_equal(rows: &Range<usize>, bytes: &[u8], editor: &dyn Editor) -> Result<Option<bool>> {
    let mut rest = Some(bytes);
    let is_whole = stream(rows, editor, |part| {
        rest = rest.and_then(|rest| rest.strip_prefix(part));
        Ok(())
    })?;
    Ok(is_whole.then_some(rest.is_some_and(<[u8]>::is_empty)))
}

/// Hands `take` the rows' bytes part by part, on another thread. Says whether all of them came.
fn stream(
    rows: &Range<usize>,
    editor: &dyn Editor,
    take: impl FnMut(&[u8]) -> Result<()> + Send,
) -> Result<bool> {
    let Some(start) = editor.ask::<Vec<BString>>(&Question::TemporaryPath)?.pop() else { return Ok(false) };
    let names = [b"a", b"b"].map(|end| [start.as_slice(), end].concat());
    let [Ok(one), Ok(other)] = names.each_ref().map(|name| create(name)) else { return Ok(false) };
    thread::scope(|scope| {
        // A slice is handed over only once the one before has been read, so that one's file is free.
        let (sender, slices) = sync_channel(0);
        let reader = Builder::new().spawn_scoped(scope, || read_each(slices, take));
        let reader = reader.map_err(|_| Error::OutOfMemory)?;
        let mut first = rows.start;
        for (name, file) in names.iter().zip([&one, &other]).cycle() {
            let question = Question::Slice { first, end: rows.end, bytes: SLICE_BYTES, path: name.as_bstr() };
            let slice: Slice = editor.ask(&question)?;
            first += slice.rows;
            if slice.rows == 0 || sender.send((file, slice.bytes)).is_err() || first >= rows.end {
                break;
            }
        }
        drop(sender);
        Ok(reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))? && first == rows.end)
    })
}

fn create(name: &[u8]) -> io::Result<File> {
    File::create_new(name.to_path().map_err(io::Error::other)?)
}

/// Says whether each slice could be read.
fn read_each(slices: Receiver<(&File, usize)>, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<bool> {
    let mut room = Vec::new();
    for (mut file, bytes) in slices {
        if file.rewind().is_err() {
            return Ok(false);
        }
        for start in (0..bytes).step_by(PART_BYTES) {
            room.resize(PART_BYTES.min(bytes - start), 0);
            if file.read_exact(&mut room).is_err() {
                return Ok(false);
            }
            for byte in &mut room {
                *byte ^= if *byte == 0 || *byte == b'\n' { b'\n' } else { 0 };
            }
            take(&room)?;
        }
    }
    Ok(true)
}
