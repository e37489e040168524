//! What a review shows, and what its keys do.

use crate::across::{MODIFIED, expect_saved, path, project};
use crate::support::{editor, examples, refusals};

const LINES: &str = "getline(1, '$')->join('⏎')";

#[test]
fn each_old_line_is_followed_by_its_new_one_and_each_file_is_a_fold() {
    let mut editor = project(&[("a", "box 1⏎box 2⏎3⏎4⏎5⏎6⏎7⏎8⏎9⏎box⏎"), ("100%d/b", "boxes box⏎")]);
    editor.ex("Whittle review rename /box/bin/ files=.").expect(concat!(
        "--- a/100%d/b⏎+++ b/100%d/b⏎@@ -1,1 +1,1 @@⏎-boxes box⏎+boxes bin⏎",
        "--- a/a⏎+++ b/a⏎@@ -1,5 +1,5 @@⏎-box 1⏎+bin 1⏎-box 2⏎+bin 2⏎ 3⏎ 4⏎ 5⏎",
        "@@ -7,4 +7,4 @@⏎ 7⏎ 8⏎ 9⏎-box⏎+bin⏎⏎1 line has other forms, which are not renamed:⏎100%d/b:1: boxes box"
    ));
    let bar = "nvim_eval_statusline(&winbar, #{use_winbar: v:true}).str->substitute(' \\+', ' ', 'g')";
    editor.expect_that(bar, "4 changes in 2 files 100%d/b g? keys ");
    editor.keys("zM").expect_that("[foldclosedend(1), foldclosedend(6)]", "[5, 21]");
    editor.keys("dd").expect_that("[getline(1), foldclosedend(1)]", "['--- a/a', 16]");
}

#[test]
fn what_is_left_out_is_not_changed() {
    let far = "x⏎1⏎2⏎3⏎4⏎5⏎6⏎7⏎x⏎x";
    examples(
        editor("").config(r"{ recipes = { both = { 'drop /z/', [[s/x/\#/g]] } } }"),
        &[
            ("x x⏎x⏎x", r":%Whittle review s/x/\#:\#{total}/g<CR>]cx]cdd:w<CR>", "x 1:2⏎x⏎2:2"),
            ("x⏎x⏎x⏎x", r":%Whittle review s/x/\#/ nth=odd<CR>]cdd:w<CR>", "x⏎x⏎1⏎x"),
            ("x x", ":Whittle review s/x/y/<CR>]cx:w<CR>", "x x"),
            ("ab ab", ":Whittle review s/ab/long/g<CR>G$x:w<CR>", "long ab"),
            ("x⏎x⏎x", ":%Whittle review s/x/y/<CR>]cVjjd:w<CR>", "x⏎x⏎y"),
            ("x⏎x⏎x", ":%Whittle review s/x/y/<CR>]cdddd2u<C-r>ZZ", "x⏎y⏎y"),
            (far, ":%Whittle review s/x/y/<CR>G?^@@<CR>dd:w<CR>", "y⏎1⏎2⏎3⏎4⏎5⏎6⏎7⏎x⏎x"),
            (
                "x a⏎x b⏎x c",
                ":%Whittle review s/x/y/<CR>:Whittle keep /[ab]/<CR>:Whittle drop a<CR>:w<CR>",
                "x a⏎y b⏎x c",
            ),
            ("a⏎b⏎c⏎d", ":Whittle review keep /a/ reg=r<CR>2]cdd:w<CR>G\"rp", "a⏎c⏎b⏎d"),
            ("a1 a2", r":Whittle review cut /a\d/<CR>]cx:w<CR>p", "a1 ⏎a2"),
            ("a ⏎b ⏎⏎", ":Whittle review trim<CR>]cdd:w<CR>", "a ⏎b"),
            ("a⏎b⏎a⏎b", r":%Whittle review s/a\nb/c/<CR>]cjdd:w<CR>", "a⏎b⏎c"),
            ("z⏎x⏎x⏎z", ":Whittle review run both<CR>]cdddd:w<CR>", "z⏎x⏎1"),
            ("ˇx⏎x", ":%Whittle review s/x/y/<CR>:w<CR>:Whittle undo<CR>", "x⏎x"),
        ],
    );
}

#[test]
fn only_a_write_applies_it_and_only_its_own_window_closes() {
    for (keys, text) in [
        (":w<CR>", "y"),
        (":wq<CR>", "y"),
        ("ZZ", "y"),
        (":x<CR>", "x"),
        ("q", "x"),
        (":wall|update|q<CR>", "x"),
    ] {
        let mut editor = editor("x");
        editor
            .ex("set autowriteall | file a | write | vsplit")
            .ex("Whittle review s/x/y/")
            .keys(keys)
            .expect(text);
        editor.expect_that("[winnr('$'), winnr(), bufnr('whittle:')]", "[2, 1, -1]");
        editor.expect_message(if text == "x" {
            "review dropped; nothing was changed"
        } else {
            "1 substitution on 1 line"
        });
    }
}

#[test]
fn a_review_keeps_no_file_loaded_even_to_plan_again() {
    let mut editor = project(&[("a.lua", "x = 1 -- x⏎x = 2⏎")]);
    editor.given("set swapfile updatecount=200 directory=.").ex(r"Whittle review s/x/y\#/g in=code files=.");
    editor.given("let g:reads = 0 | autocmd BufReadPost * let g:reads += 1").keys("]cdd");
    editor.expect_that("[bufloaded('a.lua'), glob('.*.sw?'), g:reads]", "[0, '', 0]");
    expect_saved(editor.ex("w"), &[("a.lua", "x = 1 -- x⏎y1 = 2⏎")]);
}

#[test]
fn a_text_that_has_changed_is_named_and_planning_again_keeps_the_choices() {
    let mut editor = project(&[("a", "x 1⏎x 2⏎"), ("b", "x⏎")]);
    editor.ex("Whittle review s/x/y/ files=.").keys("]cdd").expect_that("v:errmsg", "");
    std::fs::write(path(&editor, "a"), "x 0\nx 1\nx 2\n").unwrap();
    editor
        .ex("wq")
        .expect_error("a has changed since")
        .expect_that(MODIFIED, "0")
        .expect_that("winnr('$')", "2");
    expect_saved(editor.ex("e").ex("w"), &[("a", "y 0⏎x 1⏎y 2⏎"), ("b", "y⏎")]);
}

#[test]
fn a_search_in_the_review_does_not_change_what_an_empty_pattern_meant() {
    editor("a b").keys("/b<CR>:Whittle review s//c/<CR>/a<CR>:e<CR>:w<CR>").expect("a c");
}

#[test]
fn after_a_restart_of_the_engine_it_can_be_opened_anew() {
    let mut editor = editor("x");
    editor.ex("Whittle review s/x/y/").ex("Whittle restart").ex("w").expect_error(":e opens it anew");
    editor.ex("e").ex("w").expect("y");
}

#[test]
fn enter_shows_the_place_and_the_review_stays() {
    let mut editor = project(&[("a", "x⏎"), ("b", "1⏎2 x⏎")]);
    editor.ex("Whittle review s/x/y/ files=.").keys("]]]c<CR>").expect("1⏎2 ˇx").keys("<C-w>p[[[[");
    editor.expect_that("[getline('.'), winnr('$')]", "['--- a/a', 2]");
    expect_saved(editor.ex("w"), &[("a", "y⏎"), ("b", "1⏎2 y⏎")]);
}

#[test]
fn a_modeline_in_the_diff_is_only_text() {
    let mut editor = editor("x⏎vim: set tabstop=3 :");
    editor.given("set modeline").ex("Whittle review s/x/y/").ex("e").ex("doautocmd BufEnter");
    assert!(editor.expect_that("&tabstop", "8").eval(LINES).ends_with("tabstop=3 :"));
}

#[test]
fn what_cannot_be_planned_ahead_is_refused() {
    refusals(&[
        ("x", "Whittle review", "expected a command that edits"),
        ("x", "Whittle review count x", "`count` edits nothing"),
        ("x", "Whittle review review trim", "`review` edits nothing"),
        ("x", "Whittle review s/x/y/c", "the flag `c`"),
        ("x", "Whittle review s/x/y/n", "edits nothing"),
        ("x", r"Whittle review s/x/\=1/", "side effects"),
        ("x", "Whittle review s/z/y/", "not found"),
        (&"x⏎".repeat(100_001), "Whittle review drop x", "over the limit of 100,000"),
    ]);
}

#[test]
fn a_patch_needs_saved_buffers_and_starts_at_the_top_of_the_work_tree() {
    let mut editor = project(&[(".git/HEAD", ""), ("d/a", "x⏎")]);
    editor
        .ex("cd d | edit a")
        .keys("A!<Esc>")
        .ex("Whittle review s/x/y/")
        .ex("w p")
        .expect_error("a: a patch is for the files on disk");
    editor.ex("wall").ex("w p").expect_that("v:errmsg", "");
    let patch = "diff --git a/d/a b/d/a\n--- a/d/a\n+++ b/d/a\n@@ -1,1 +1,1 @@\n-x!\n+y!\n";
    assert_eq!(std::fs::read_to_string(path(&editor, "d/p")).unwrap(), patch);
}

#[test]
fn a_match_must_lie_wholly_in_the_selection() {
    examples(
        editor("").given("set filetype=lua"),
        &[
            ("aˇb ab ab", "vllll<Esc>:Whittle s/ab/c/g in=selection<CR>", "ab c ab"),
            ("x ˇx x", "v$<Esc>:Whittle s/x/y/ in=selection<CR>", "x y x"),
            ("ˇé x⏎\tx⏎山x", "w<C-v>jj<Esc>:Whittle s/x/y/g in=selection<CR>", "é y⏎\tx⏎山y"),
            ("b⏎ˇa⏎b⏎b", "Vj<Esc>:Whittle keep /a/ in=selection<CR>", "b⏎a⏎b"),
            ("ˇx -- x⏎x", "V<Esc>:%Whittle s/x/y/g in=selection,code<CR>", "y -- x⏎x"),
            ("x⏎ˇa⏎x⏎x", "Vj<Esc>G:Whittle find /x/ in=selection<CR>", "x⏎a⏎ˇx⏎x"),
        ],
    );
    refusals(&[
        ("x", "Whittle s/x/y/ in=selection", "needs a Visual area"),
        ("x", "Whittle count /x/ in=selection files=.", "one buffer"),
    ]);
}

#[test]
fn rename_counts_the_lines_with_other_forms() {
    let mut editor = editor("");
    editor.given("set filetype=lua");
    for (text, arguments, message) in [
        (
            "userId userIds⏎USERID⏎user.id userid⏎user is",
            "",
            "1 substitution on 1 line; 3 lines have other forms",
        ),
        ("userId⏎userIdList", "w", "1 substitution on 1 line; 1 line has other forms"),
        ("userId⏎-- userId userIds", " in=code", "1 substitution on 1 line"),
    ] {
        editor.text(text).ex(&format!("Whittle rename /userId/key/{arguments}")).expect_message(message);
    }
    editor
        .text("userIds")
        .ex("Whittle rename /userId/key/")
        .expect_error("not found: userId; 1 line has other forms");
}

#[test]
fn a_long_review_is_shown_and_renumbered_whole() {
    let mut editor = editor(&"x é⏎".repeat(5000));
    editor.ex(r"%Whittle review s/x/\#/").keys("]cdd");
    editor.expect_that(
        "[line('$'), getline(4, 6), getline(line('$') - 1), foldlevel('$')]",
        "[10003, [' x é', '-x é', '+1 é'], '+4999 é', 1]",
    );
    editor.ex("w").expect_that("[getline(1), getline(5000)]", "['x é', '4999 é']");
}
