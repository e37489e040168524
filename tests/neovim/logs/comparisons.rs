//! Comparisons and `time`, and `count` and `yank` with a query.

use crate::across::project;
use crate::support::{editor, examples, refusals};

#[test]
fn the_first_match_is_compared_as_a_number_or_as_text() {
    let numbers = "t -3⏎t 0.50⏎t 10 t 1⏎t 9ms⏎none";
    examples(
        &mut editor(""),
        &[
            (numbers, r":Whittle keep /t \zs\S\+/ > .5", "t 10 t 1"),
            (numbers, r":Whittle keep /t \zs\S\+/<=0.5", "t -3⏎t 0.50"),
            (numbers, r":Whittle keep /t \zs\S\+/ != -3", "t 0.50⏎t 10 t 1"),
            (numbers, r":Whittle keep !/t \zs\S\+/ == -3 & /\d/", "t 0.50⏎t 10 t 1⏎t 9ms"),
            (numbers, r#":Whittle keep /t \zs\S\+/ > "10""#, "t 9ms"),
            ("z⏎é⏎Z", r#":Whittle keep /./ >= "z""#, "z⏎é"),
            ("a⏎ 1⏎ 9⏎b⏎ 9", r":Whittle keep /\d/ > 5 record=indent", "b⏎ 9"),
            ("ˇ1⏎7⏎2⏎8", r":Whittle find /\d/ > 5<CR>{find-next}", "1⏎7⏎2⏎ˇ8"),
        ],
    );
}

#[test]
fn a_line_without_a_timestamp_has_that_of_the_line_above() {
    let log = "head⏎09:00:00 a⏎ x⏎10:00:00 b⏎ y⏎ z";
    examples(
        &mut editor(""),
        &[
            (log, ":Whittle keep (time < 10:00)", "09:00:00 a⏎ x"),
            (log, ":Whittle keep !time >= 09:00", "head"),
            (log, ":5,6Whittle drop (time == 10:00)", "head⏎09:00:00 a⏎ x⏎10:00:00 b"),
            ("{⏎ 09:00:00⏎{⏎ 10:00:00", ":Whittle keep (time > 9:30) record=/{/", "{⏎ 10:00:00"),
            ("10:00:00 a⏎Mar 1 10:00:00", r#":Whittle keep (time != "2026-04-01")"#, "Mar 1 10:00:00"),
        ],
    );
    let far = format!("ˇ09:00:00⏎10:00:00{}⏎last", "⏎x".repeat(5000));
    editor(&far).ex("Whittle find (time == 10:00 & /last/)").expect_that("line('.')", "5003");
}

#[test]
fn a_wrong_bound_is_answered_with_a_right_one() {
    refusals(&[
        ("1", "Whittle keep /1/ > five", "as in `> 500`"),
        ("1", "Whittle keep /1/ > 10:00", "as in `> 500`"),
        ("1", "Whittle keep /1/ = 1", "expected `==`"),
        ("10:00:00", "Whittle keep (time > 25:00)", "as in `09:59`"),
        ("10:00:00", r#"Whittle keep (time > "noon")"#, "as in `09:59`"),
        ("10:00:00", "Whittle keep (time)", "as in `time >= 09:59`"),
        ("10:00:00", "Whittle keep (time > 2026-03-01 09:59)", "goes in quotes"),
        (
            "10:00:00",
            "Whittle drop !time > 2026-03-01",
            "no line has a timestamp to compare with `2026-03-01`",
        ),
        ("a", "Whittle count (time > 10:00)", "no line has a timestamp"),
        ("a⏎b", "Whittle find! (time > 10:00)", "no line has a timestamp"),
        ("a", "Whittle view! (time > 10:00)", "no line has a timestamp"),
    ]);
}

#[test]
fn one_file_with_timestamps_is_enough() {
    let mut editor = project(&[("a.log", "x\n"), ("b.log", "09:00:00\n11:00:00\n")]);
    editor.ex("Whittle count (time > 10:00 | /x/) files=*.log").expect_message("2 lines in 2 files");
    editor.ex("Whittle count (time > 10:00 | /x/) files=a.log").expect_error("no line has a timestamp");
}

#[test]
fn count_goes_by_lines_unless_the_delimiter_is_closed() {
    let mut editor = editor("x x⏎y 7⏎/x/");
    for (arguments, message) in [
        (" (/x/ & !/y/)", "2 lines"),
        ("! /x/", "1 line"),
        ("! x", "1 line"),
        (" !/x/ & !/z/", "1 line"),
        (r#" !/x/ & !"z""#, "1 line"),
        (r#" (/7/ & ("y" | "z"))"#, "1 line"),
        (" !(/x/ | /y/)", "0 lines"),
        (r" /\d/ > 5", "1 line"),
        (" (/y/) context=1", "3 lines"),
        (" /x/", "3 matches on 2 lines"),
        (" !x!", "3 matches on 2 lines"),
        ("!x!", "3 matches on 2 lines"),
        (" !/x/!", "1 match on 1 line"),
        (" (x( skip=/-/", "3 matches on 2 lines"),
        (" !x! | let g:next = 1", "3 matches on 2 lines"),
    ] {
        editor.given("messages clear").ex(&format!("Whittle count{arguments}")).expect_message(message);
    }
}

#[test]
fn yank_copies_whole_lines() {
    examples(&mut editor(""), &[("a 1⏎b⏎a 2", ":Whittle yank (/a/) nth=2 reg=x<CR>\"xP", "a 2⏎a 1⏎b⏎a 2")]);
    refusals(&[("a", "Whittle yank! /a/", "Pattern not found")]);
}
