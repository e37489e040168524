//! Reading a log: comparisons, `view` and `tally`.

mod comparisons;
mod random;
mod tally;
mod view;
