//! What may happen between the opening of a review and its end.

use crate::across::{MODIFIED, expect_saved, project};
use crate::support::editor;

#[test]
fn a_failed_patch_does_not_let_wall_apply_the_review() {
    let mut editor = project(&[("a", "x⏎")]);
    editor.ex("Whittle review s/x/y/ files=.").ex("silent! write nowhere/p | silent! wall");
    editor.expect_error("the write before this one failed").expect_that(MODIFIED, "0");
    expect_saved(editor.ex("w"), &[("a", "y⏎")]);
}

#[test]
fn a_script_may_apply_one_review_after_another() {
    let mut editor = project(&[("a", "x⏎"), ("b", "x⏎")]);
    let review = |name| format!("'Whittle review s/x/y/ files={name}', 'write'");
    editor.ex(&format!("call execute([{}, {}])", review("a"), review("b")));
    expect_saved(editor.expect_that("winnr('$')", "1"), &[("a", "y⏎"), ("b", "y⏎")]);
}

#[test]
fn planning_again_looks_in_the_same_directory() {
    let mut editor = project(&[("a", "x⏎"), ("d/b", "x⏎")]);
    editor.ex("Whittle review s/x/y/ files=.").ex("cd d").ex("e").ex("w").ex("cd ..");
    expect_saved(&mut editor, &[("a", "y⏎"), ("d/b", "y⏎")]);
}

#[test]
fn planning_again_for_the_whole_buffer_takes_in_new_lines() {
    editor("x⏎x").ex("%Whittle review s/x/y/").keys("<C-w>pyyp<C-w>p").ex("e").ex("w").expect("y⏎y⏎y");
}

#[test]
fn if_planning_again_fails_the_earlier_plan_stays_in_view() {
    let mut editor = editor("a⏎ˇx");
    editor.ex("2Whittle review s/x/y/").keys("<C-w>pdd<C-w>p").ex("e").expect_error("no longer has line 2");
    editor.expect_that("[getline('$'), &modified]", "['+y', 0]");
}

#[test]
fn the_file_that_it_names_is_changed_even_after_saveas() {
    let mut editor = project(&[("a", "x⏎")]);
    editor.ex("edit a").ex("Whittle review s/x/y/ files=.").keys("<C-w>p:saveas b<CR><C-w>p").ex("w");
    expect_saved(&mut editor, &[("a", "y⏎"), ("b", "x⏎")]);
}

#[test]
fn it_can_be_applied_after_only_with_nohidden() {
    let mut editor = project(&[("a", "x⏎")]);
    editor.ex("set nohidden | edit a").ex("Whittle review s/x/y/").ex("only").ex("w");
    expect_saved(&mut editor, &[("a", "y⏎")]);
}

#[test]
fn the_command_line_window_is_refused_before_a_file_is_loaded() {
    let mut editor = project(&[("a", "x⏎")]);
    editor.keys("q:").ex("Whittle review s/x/y/ files=.").expect_error("command-line window");
    editor.expect_that("bufloaded('a')", "0");
}

#[test]
fn with_autochdir_each_buffer_keeps_its_file() {
    let mut editor = project(&[("a", "x⏎"), ("b", "x⏎"), ("d/c", "x⏎")]);
    editor.ex("set autochdir | edit a").ex("Whittle review s/x/y/ files=.").keys("G<CR><C-w>p").ex("e");
    editor.ex("w").ex("buffer 1");
    expect_saved(&mut editor, &[("a", "y⏎"), ("b", "y⏎"), ("d/c", "y⏎")]);
}
