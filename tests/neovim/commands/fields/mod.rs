//! The fields of a replacement.

mod counters;
mod dates;
mod numbers;
