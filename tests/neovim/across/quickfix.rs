//! `files=@quickfix` works on the listed lines, or refuses; and `in=` across files says what it passed over.

use crate::across::{MODIFIED, expect_saved, path, project};
use crate::support::Editor;

const SUB: &str = "Whittle s/x/y/ files=@quickfix";

fn listed(text: &str) -> Editor {
    let mut editor = project(&[("a", text)]);
    editor.ex("Whittle list /x/ files=.").ex("cclose").expect_that("bufloaded('a')", "0");
    editor
}

fn entries(editor: &mut Editor, lines: &str) {
    editor.given(&format!("call setqflist([], ' ', #{{efm: '%f:%l:%m', lines: split('{lines}', '⏎')}})"));
}

#[test]
fn a_file_that_has_changed_since_it_was_listed_is_refused() {
    for then in ["", "edit a", "packadd cfilter | Cfilter /x/"] {
        let mut editor = listed("x⏎b⏎");
        std::fs::write(path(&editor, "a"), "x\nx\nb\n").unwrap();
        editor
            .given(then)
            .ex(SUB)
            .expect_error("a: it has changed since it was listed")
            .expect_that(MODIFIED, "0");
    }
}

#[test]
fn entries_that_neovim_has_moved_along_are_trusted() {
    let mut editor = listed("x 1⏎b⏎x 2⏎");
    editor.ex("edit a").keys("Ox 0<Esc>").ex("cdo s/$/!/").ex("write").ex(SUB);
    expect_saved(&mut editor, &[("a", "x 0⏎y 1!⏎b⏎y 2!⏎")]);
}

#[test]
fn an_entry_whose_text_is_on_an_unlisted_line_has_slipped() {
    let mut editor = project(&[("a", "x new⏎  x old⏎")]);
    entries(&mut editor, "a:1:x old");
    editor.ex(SUB).expect_error("a: the entry for line 1 has slipped").expect_that(MODIFIED, "0");
    entries(&mut editor, "a:2:error: no such name");
    expect_saved(editor.ex(SUB), &[("a", "x new⏎  y old⏎")]);
}

#[test]
fn only_the_listed_lines_count_for_any_subcommand() {
    for (command, a, b) in [
        (r"s/x/\#:\#{total}/", "1:2 ⏎x ⏎y ⏎x ⏎2:2 ⏎", "z⏎z⏎"),
        ("s/x/-/ nth=-1", "x ⏎x ⏎y ⏎x ⏎- ⏎", "z⏎z⏎"),
        ("rename /x/w/", "w ⏎x ⏎y ⏎x ⏎w ⏎", "z⏎z⏎"),
        ("cut /x/", " ⏎x ⏎y ⏎x ⏎ ⏎", "z⏎z⏎"),
        ("drop /y/ context=1", "x ⏎x ⏎x ⏎x ⏎", "z⏎z⏎"),
        ("drop (seen)", "x ⏎x ⏎y ⏎x ⏎", "z⏎z⏎"),
        ("keep /x/", "x ⏎x ⏎x ⏎x ⏎", "z⏎"),
        ("trim", "x⏎x ⏎y⏎x ⏎x⏎", "z⏎z⏎"),
        ("tidy", "x⏎x ⏎y⏎x ⏎x⏎", "z⏎z⏎"),
        ("run both", "1⏎2 ⏎x ⏎y ⏎x ⏎3⏎4 ⏎", "z⏎z⏎"),
    ] {
        println!("{command}");
        let mut editor = project(&[("a", "x ⏎x ⏎y ⏎x ⏎x ⏎"), ("b", "z⏎z⏎")]);
        editor.config(r"{ recipes = { both = { [[s/x/x\rx/]], [[s/x/\#/]] } } }");
        entries(&mut editor, "a:1:?⏎a:5:?⏎a:3:?⏎a:5:?⏎b:2:?");
        expect_saved(editor.ex(&format!("Whittle {command} files=@quickfix")), &[("a", a), ("b", b)]);
    }
}

#[test]
fn a_file_without_syntax_is_passed_over_and_counted() {
    let mut editor = project(&[("a.odd", "x z⏎"), ("b.lua", "x = 1 -- x⏎"), ("c.odd", "x⏎")]);
    editor.ex(r"Whittle s/x/y\#/g in=code files=.");
    editor
        .expect_message("1 substitution on 1 line in 1 file; passed over 2 files without syntax (a.odd, …)");
    expect_saved(&mut editor, &[("a.odd", "x z⏎"), ("b.lua", "y1 = 1 -- x⏎")]);
    editor.ex("edit b.lua").ex("Whittle count /z/ in=code files=.").expect_error("a.odd: `in=` needs");
}

#[test]
fn places_of_one_buffer_do_not_count_in_a_file_on_disk() {
    let mut editor = project(&[("a", "x⏎        x⏎"), ("b", "x x⏎\tx⏎")]);
    editor.ex("edit a").ex("setlocal tabstop=2").keys("V<Esc>");
    editor.ex(r"Whittle count /\%Vx/ files=.").expect_message("1 match on 1 line in 1 file");
    editor.ex(r"Whittle count /\%9vx/ files=.").expect_message("2 matches on 2 lines in 2 files");
}
