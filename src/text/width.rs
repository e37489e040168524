//! Screen columns.

/// The last of the `widths` repeats.
pub fn next_tab_stop(column: usize, widths: &[usize]) -> usize {
    let mut stop = 0;
    for width in widths {
        stop += width;
        if stop > column {
            return stop;
        }
    }
    stop + (column - stop + 1).next_multiple_of(widths.last().map_or(1, |&width| width.max(1)))
}
