//! The text of the editor's buffers, as the engine gets it.

mod cached;
mod copies;
mod dump;
mod reader;
mod slices;

pub use self::cached::Cached;
pub use self::copies::Copies;
pub use self::reader::Reader;
