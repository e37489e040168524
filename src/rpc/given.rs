//! A command on a few lines, planned from what came with its request.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::command::Request;
use crate::error::{Error, Result};
use crate::host::{Host, Question};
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
        let text = Text::new(store, request.range.unwrap_or(request.cursor_rows).0, request.rows);
        Some(Self { text, extmarks: &given.extmarks, deadline: Instant::now() + TIME })
    }
}

impl Host for GivenRows<'_> {
    fn read(&mut self, rows: Range<usize>) -> Result<Text> {
        Some(self.text.excerpt(rows.clone())).filter(|text| text.rows() == rows).ok_or(Error::Stopped)
    }

    fn reach(&mut self, _row: usize) -> Result<()> {
        if Instant::now() > self.deadline { Err(Error::Stopped) } else { Ok(()) }
    }

    fn answer(&mut self, question: &Question) -> Result<Vec<u8>> {
        match *question {
            Question::Extmarks { end, .. } if end <= self.text.rows().end + 1 => {
                rmp_serde::to_vec(self.extmarks).map_err(|_| Error::OutOfMemory)
            }
            _ => Err(Error::Stopped),
        }
    }
}
