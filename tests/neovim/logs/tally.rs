//! `:Whittle tally`.

use crate::across::project;
use crate::support::{editor, refusals};

#[test]
fn enter_shows_the_lines_of_a_row_and_q_leads_back() {
    let mut editor = editor("E1 a⏎E2 b E2⏎E22 c⏎E3⏎E1");
    editor.ex(r"Whittle tally /E\d\+/").expect("ˇ2 E1⏎2 E2⏎1 E22⏎1 E3");
    editor.keys("j<CR>").expect("E2 b E2").keys("q").expect("2 E1⏎ˇ2 E2⏎1 E22⏎1 E3");
    editor.given("call setbufline(1, 1, 'E3')").ex("edit").expect("2 E3⏎2 E2⏎1 E22⏎1 E1");
    editor.keys("q").expect_that("bufnr()", "1");
}

#[test]
fn shapes_that_differ_in_a_name_are_one_row() {
    let log = "up⏎9:00:00 user ann left⏎9:00:01 user bo left⏎9:00:02 user cy left⏎9:00:03 user di left";
    let mut editor = editor(log);
    editor.ex("Whittle tally").expect("4 * user * left⏎1 up").keys("<CR>").expect(&log["up⏎".len()..]);
}

#[test]
fn in_a_view_it_counts_those_lines_and_leads_to_the_source() {
    let mut editor = editor("a 1⏎b 1⏎a 2⏎a 1");
    editor.ex("Whittle view /a/").ex(r"Whittle tally /\d/").expect("2 1⏎1 2");
    editor.keys("<CR>").expect("a 1⏎a 1").keys("u").expect("a 1⏎a 2⏎a 1");
    editor.keys("G<CR>").expect("a 1⏎b 1⏎a 2⏎ˇa 1");
}

#[test]
fn across_files_enter_fills_the_quickfix_list() {
    let mut editor = project(&[("a.log", "E1\nE2\n"), ("b.log", "x\nE2 E2\n")]);
    editor.ex(r"Whittle tally /E\d/ files=*.log").expect("3 E2⏎1 E1").keys("<CR>");
    editor.expect_that("getqflist()->map({_, e -> bufname(e.bufnr) .. e.lnum})", "['a.log2', 'b.log2']");
    let first = editor.lua(r"require('whittle').execute([[tally /E\d/ files=*.log]]).groups[1]");
    assert_eq!(first, r#"{ count = 3, files = { "a.log", "b.log" }, rows = { 2, 2 }, text = "E2" }"#);
}

#[test]
fn execute_returns_the_groups_and_opens_nothing() {
    let mut editor = editor("a⏎b a a⏎b");
    let groups = editor.lua(r"require('whittle').execute([[tally /\a/]], { range = { 2, 3 } }).groups");
    assert_eq!(
        groups,
        r#"{ { count = 2, rows = { 2, 3 }, text = "b" }, { count = 2, rows = { 2 }, text = "a" } }"#
    );
    editor.expect("a⏎b a a⏎b").expect_that("bufnr()", "1");
}

#[test]
fn it_takes_regions_and_refuses_what_it_cannot_count() {
    editor("a -- b b").given("setlocal filetype=lua").ex(r"Whittle tally /\a/ in=comment").expect("2 b");
    refusals(&[
        ("a", "Whittle tally /b/", "Pattern not found"),
        ("a", "Whittle tally in=code", "need a pattern"),
        ("", "Whittle tally", "no lines"),
    ]);
}

#[test]
fn too_many_different_texts_meet_a_limit() {
    let mut editor = editor("");
    editor.given("call setline(1, range(1000001))").ex(r"Whittle tally /\d\+/");
    editor.expect_error("over the limit of 1,000,000").expect_that("bufnr()", "1");
}
