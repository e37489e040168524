//! Commands with `files=`, and taking them back.

mod choosing;
mod editing;
mod loading;
mod paths;
mod quickfix;
mod undo;
mod undo_model;

pub use self::editing::{MODIFIED, PLACES, expect_saved, path, project};
