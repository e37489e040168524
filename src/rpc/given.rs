//! A command on a few lines, planned from what came with its request.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::host::{Editor, Host, Progress, Question, Source};
use crate::protocol::command::Request;
use crate::text::{Pos, Store, Text};

/// No other request is answered meanwhile.
const TIME: Duration = Duration::from_millis(5);

/// Stops work that needs more text or more time.
pub struct GivenRows<'a> {
    text: Text,
    extmarks: &'a [Pos],
    deadline: Instant,
}

impl<'a> GivenRows<'a> {
    pub fn of(request: &'a Request) -> Option<Self> {
        let given = request.given.as_ref()?;
        let store = Arc::new(Store::new([given.lines.as_slice(), b"\n"].concat()));
        let first_row = request.range.unwrap_or(request.buffer.cursor_rows).0;
        let text = Text::new(store, first_row, request.buffer.rows);
        Some(Self { text, extmarks: &given.extmarks, deadline: Instant::now() + TIME })
    }

    pub fn host(&self) -> Host<'_> {
        Host { source: self, editor: self, progress: self, ..Host::ABSENT }
    }
}

impl Source for GivenRows<'_> {
    fn read(&self, rows: Range<usize>) -> Result<Text> {
        Some(self.text.excerpt(rows.clone())).filter(|text| text.rows() == rows).ok_or(Error::Stopped)
    }
}

impl Progress for GivenRows<'_> {
    fn reach(&self, _row: usize) -> Result<()> {
        if Instant::now() > self.deadline { Err(Error::Stopped) } else { Ok(()) }
    }
}

impl Editor for GivenRows<'_> {
    fn answer(&self, question: &Question) -> Result<Vec<u8>> {
        match *question {
            Question::Extmarks { end, .. } if end <= self.text.rows().end + 1 => {
                rmp_serde::to_vec(self.extmarks).map_err(|_| Error::OutOfMemory)
            }
            _ => Err(Error::Stopped),
        }
    }
}
