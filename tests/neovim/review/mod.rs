//! `review`, and the rest of a complete `rename`.

mod keys;
mod meanwhile;
mod paths;
mod random;
