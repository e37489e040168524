//! A command on the cursor line alone, planned from what came with its request.

use std::ops::Range;
use std::time::{Duration, Instant};

use crate::command::{Given, Request};
use crate::error::{Error, Result};
use crate::host::{Host, Question};
use crate::text::{Store, Text};

/// No other request is answered meanwhile.
const TIME: Duration = Duration::from_millis(5);

/// Stops work that needs more text or more time.
pub struct CursorLine<'a> {
    request: &'a Request,
    given: &'a Given,
    deadline: Instant,
}

impl<'a> CursorLine<'a> {
    pub fn of(request: &'a Request) -> Option<Self> {
        Some(Self { request, given: request.given.as_ref()?, deadline: Instant::now() + TIME })
    }
}

impl Host for CursorLine<'_> {
    fn read(&mut self, rows: Range<usize>) -> Result<Text> {
        let row = self.request.cursor.row;
        if rows != (row..row + 1) {
            return Err(Error::Stopped);
        }
        let store = Store::new([self.given.line.as_slice(), b"\n"].concat());
        Ok(Text::new(store.into(), row, self.request.rows))
    }

    fn reach(&mut self, _row: usize) -> Result<()> {
        if Instant::now() > self.deadline { Err(Error::Stopped) } else { Ok(()) }
    }

    fn answer(&mut self, question: &Question) -> Result<Vec<u8>> {
        match *question {
            Question::Extmarks { end, .. } if end <= self.request.cursor.row + 2 => {
                rmp_serde::to_vec(&self.given.extmarks).map_err(|_| Error::OutOfMemory)
            }
            _ => Err(Error::Stopped),
        }
    }
}
