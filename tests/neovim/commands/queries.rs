//! Records, and the terms that compare lines.

use crate::support::{editor, examples, refusals};

#[test]
fn a_record_goes_or_stays_whole() {
    examples(
        &mut editor(""),
        &[
            ("1 ok⏎2 bad⏎  x⏎⏎  y⏎3 ok⏎  x", r":Whittle keep /x/ & /y/ record=/^\d/", "2 bad⏎  x⏎⏎  y"),
            ("1 ok⏎2 bad⏎  x⏎⏎  y⏎3 ok⏎  x", ":Whittle drop !/x/ | /y/ record=indent", "3 ok⏎  x"),
            ("1 ok⏎2 bad⏎  x⏎⏎  y⏎3 ok⏎  x", ":Whittle keep /x/ record=indent nth=-1", "3 ok⏎  x"),
            ("1 ok⏎2 bad⏎  x⏎⏎  y⏎3 ok⏎  x", ":Whittle drop /bad/ record=indent after=1", "1 ok"),
            ("1 ok⏎2 bad⏎  x⏎⏎  y⏎3 ok⏎  x", ":3,$Whittle drop /y/ record=indent", "1 ok⏎2 bad⏎3 ok⏎  x"),
            (
                "ˇ1 ok⏎2 bad⏎  x⏎⏎  y⏎3 ok⏎  x",
                ":Whittle find /x/ record=indent<CR>{find-next}",
                "1 ok⏎2 bad⏎  x⏎⏎  y⏎ˇ3 ok⏎  x",
            ),
            (
                "ˇ1 ok⏎2 bad⏎  x⏎⏎  y⏎3 ok⏎  x",
                ":Whittle list /x/ record=indent<CR>j<CR>",
                "1 ok⏎2 bad⏎  x⏎⏎  y⏎ˇ3 ok⏎  x",
            ),
        ],
    );
}

#[test]
fn seen_and_same_compare_lines_matches_and_records() {
    examples(
        &mut editor(""),
        &[
            ("a⏎b⏎a⏎a⏎c⏎b", ":Whittle drop (seen)", "a⏎b⏎c"),
            ("a⏎b⏎a⏎a", ":Whittle drop (same)", "a⏎b⏎a"),
            ("a⏎a⏎a", ":2,3Whittle drop (seen)", "a⏎a"),
            ("x1⏎-⏎-⏎y1 2⏎2", r":Whittle drop (seen /\d/)", "x1⏎-⏎-⏎2"),
            ("ˇA 1⏎A 2⏎B 3⏎B 4⏎C", r":Whittle find !same /^\a/<CR>{find-next}", "A 1⏎A 2⏎B 3⏎B 4⏎ˇC"),
            ("a⏎ 1⏎a⏎ 2⏎a⏎ 1", ":Whittle drop (seen) record=indent", "a⏎ 1⏎a⏎ 2"),
            ("seen⏎a⏎a", ":Whittle drop seen", "a⏎a"),
        ],
    );
}

#[test]
fn a_wrong_record_is_named() {
    refusals(&[
        ("a", r"Whittle keep /a/ record=x", "takes `/PAT/` or `indent`"),
        ("a", r"Whittle keep !seenx", "expected"),
    ]);
}
