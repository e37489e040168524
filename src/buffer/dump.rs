//! Lines that Neovim writes to a temporary file. They are read while it writes.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Builder};
use std::time::Duration;

use bstr::{BString, ByteSlice};

use crate::error::{Error, Result};
use crate::host::{Editor, Question};
use crate::protocol::answer::Dump;
use crate::text::Store;

/// Neovim writes some hundred kilobytes in this time.
const PAUSE: Duration = Duration::from_millis(1);

/// None if there is no such file to be had. `expected` is about how many bytes the rows have.
pub fn load(rows: &Range<usize>, expected: usize, editor: &dyn Editor) -> Result<Option<Store>> {
    let Some(name) = editor.ask::<Vec<BString>>(&Question::TemporaryPath)?.pop() else { return Ok(None) };
    let Ok(path) = name.to_path() else { return Ok(None) };
    let (mut bytes, is_over) = (Vec::new(), AtomicBool::new(false));
    // The slack saves a small patch from moving the copy.
    bytes.try_reserve_exact(expected + expected / 256 + 1)?;
    let (dump, is_read) = thread::scope(|scope| {
        let reader = Builder::new().spawn_scoped(scope, || follow(path, &is_over, &mut bytes));
        let reader = reader.map_err(|_| Error::OutOfMemory)?;
        let dump =
            editor.ask::<Dump>(&Question::Dump { first: rows.start, end: rows.end, path: name.as_bstr() });
        is_over.store(true, Ordering::Release);
        reader.thread().unpark();
        Ok::<_, Error>((dump?, matches!(reader.join(), Ok(Ok(())))))
    })?;
    // Freeing its pages takes as long as searching them.
    let path = path.to_owned();
    Builder::new().spawn(|| std::fs::remove_file(path)).ok();

    // 'endofline' and 'endoffile' decide what follows the last line, so that does not count.
    let len = dump.bytes.saturating_sub(1);
    if !(dump.is_written && is_read && bytes.len() >= len) {
        return Ok(None);
    }
    bytes.truncate(len);
    bytes.push(b'\n');
    Ok(Some(Store::new(bytes)).filter(|store| store.rows() == rows.len()))
}

fn follow(path: &Path, is_over: &AtomicBool, bytes: &mut Vec<u8>) -> io::Result<()> {
    let mut file = None;
    loop {
        let is_last_look = is_over.load(Ordering::Acquire);
        // At first the name is that of no file, and then of an empty one that becomes the backup.
        if bytes.is_empty() {
            file = File::open(path).ok();
        }
        if let Some(file) = &mut file {
            file.read_to_end(bytes)?;
        }
        if is_last_look {
            return Ok(());
        }
        thread::park_timeout(PAUSE);
    }
}
