//! Answers ahead: where a motion stops near the cursor, so that its next presses need no request.

use super::{Action, Effect, Request};
use crate::host::Host;
pub use crate::protocol::key::Stops;
use crate::text::Pos;
use crate::word::Direction::{Backward, Forward};
use crate::word::split::Splitter;
use crate::word::walker::{PAGE_BYTES, Page, Walker};

const MOST_STOPS: usize = 1000;

impl Stops {
    fn push(&mut self, pos: Pos, is_builtin: bool) {
        self.rows.push(pos.row);
        self.cols.push(pos.col);
        self.are_builtin.push(is_builtin);
    }
}

/// As far behind the cursor as the request has short lines.
fn start(request: &Request, action: &Action) -> Pos {
    let is_short =
        |row: &usize| request.pages.iter().any(|page| page.row == *row && page.line_len <= PAGE_BYTES);
    let row = request.cursor.row;
    let furthest = match action.direction {
        Forward => (0..=row).rev().take_while(is_short).last(),
        Backward => (row..request.rows).take_while(is_short).skip(1).last(),
    };
    furthest.map_or(request.cursor, |row| Pos::new(row, 0))
}

/// As many as the pages of the request hold.
pub fn near_cursor(request: &Request, action: &Action, splitter: &Splitter) -> Stops {
    let pages = request.pages.iter().map(|page| Page { fold: None, ..page.clone() }).collect();
    // The end of the buffer stops a motion in a way of its own, so the walk must not come to it.
    let (rows, host) = (request.rows + 1, Host::ABSENT);
    let walker = &mut Walker::new(start(request, action), rows, pages, splitter, host);
    let mut press = Request::default();
    let mut stops = Stops::default();
    stops.push(walker.pos, false);
    while stops.rows.len() < MOST_STOPS {
        press.cursor = walker.pos;
        walker.met_subwords = false;
        let Ok(Effect::Move { cursor }) = (action.plan)(walker, &press, action.direction) else { break };
        stops.push(cursor, !walker.met_subwords);
    }
    stops
}
