//! `review`, and the rest of a complete `rename`.

mod keys;
mod paths;
mod random;
