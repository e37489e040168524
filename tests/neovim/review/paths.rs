//! `rename` with `paths=yes`.

use crate::across::{MODIFIED, expect_saved, path, project};
use crate::support::Editor;

const RENAME: &str = "Whittle rename /old/new/ files=. paths=yes";

#[track_caller]
fn expect_tree<'a>(editor: &'a mut Editor, names: &str) -> &'a mut Editor {
    editor.expect_that("glob('**', 0, 1)->filter('!isdirectory(v:val)')->sort()->join()", names)
}

#[test]
fn a_folder_and_a_file_in_it_both_move_and_undo_moves_them_back() {
    let mut editor = project(&[
        ("old/Old.c", "old⏎"),
        ("old/old.png", "\0old"),
        ("old/.x", ""),
        ("old/y", ""),
        ("z", "old/Old.c⏎"),
    ]);
    editor
        .ex(RENAME)
        .expect_message("3 substitutions on 2 lines in 2 files; moved 3 paths on disk, :wall saves the rest");
    assert_eq!(std::fs::read(path(&editor, "new/New.c")).unwrap(), b"old\n");
    expect_saved(
        &mut editor,
        &[("new/New.c", "new⏎"), ("new/new.png", "\0old"), ("new/.x", ""), ("z", "new/New.c⏎")],
    );
    expect_saved(editor.ex("Whittle undo"), &[("old/Old.c", "old⏎"), ("z", "old/Old.c⏎")]);
    expect_tree(&mut editor, "old/Old.c old/old.png old/y z");
}

#[test]
fn two_names_are_swapped_and_only_the_case_may_change() {
    let mut editor = project(&[("left", "1 left⏎"), ("right", "2 right⏎"), ("Username", "⏎")]);
    editor.ex("edit left").ex("Whittle rename /{left,right}/{right,left}/ files=. paths=yes");
    expect_saved(
        editor.expect("1 right").expect_that("bufname()", "right"),
        &[("left", "2 left⏎"), ("right", "1 right⏎")],
    );
    expect_saved(editor.ex("Whittle undo"), &[("left", "1 left⏎"), ("right", "2 right⏎")]);
    editor.ex("Whittle rename /username/userName/ files=. paths=yes").expect_that("v:errmsg", "");
    expect_tree(&mut editor, "UserName left right");
}

#[test]
fn a_modified_buffer_follows_unsaved_and_with_its_undo_history() {
    let mut editor = project(&[("old.txt", "a⏎"), ("b", "")]);
    editor
        .ex("edit b")
        .ex("edit old.txt")
        .keys("A!<Esc>")
        .ex("badd old_two")
        .ex("call bufload('old_two') | call setbufline('old_two', 1, 'c')");
    editor.ex(RENAME).expect("a!").expect_that("[bufname(), bufname('#'), &modified]", "['new.txt', 'b', 1]");
    assert_eq!(std::fs::read(path(&editor, "new.txt")).unwrap(), b"a\n");
    editor.expect_that("getbufinfo()->map('bufname(v:val.bufnr)')->join()->trim()", "b new.txt new_two");
    expect_saved(&mut editor, &[("new.txt", "a!⏎"), ("new_two", "c⏎")]);
    editor.keys("u").expect("a");
}

#[test]
fn nothing_is_overwritten() {
    for (other, given, words) in [
        ("new", "", "new: it exists"),
        ("new/a", "", "new: it exists"),
        ("z", "edit new", "new: buffer 1 has this name"),
        ("z", "call v:lua.vim.uv.fs_symlink('nowhere', 'new')", "new: it exists"),
    ] {
        let mut editor = project(&[("a_old", "old⏎"), ("old", "old⏎"), (other, "mine⏎")]);
        editor.given(given).ex(RENAME).expect_error(words).expect_that(MODIFIED, "0");
        expect_saved(&mut editor, &[("a_old", "old⏎"), ("old", "old⏎"), (other, "mine⏎")]);
    }
    let mut editor = project(&[("one", ""), ("two", "")]);
    editor.ex("Whittle rename /{one,two}/six/ files=. paths=yes").expect_error("six: both one and two");
    editor.ex("Whittle rename #one#a/b# files=. paths=yes").expect_error("one: `a/b` cannot be its name");
    expect_tree(&mut editor, "one two");
}

#[test]
fn a_move_that_fails_takes_back_the_others_and_the_text() {
    let long = format!("z{}_old", "a".repeat(250));
    let mut editor = project(&[("a_old", "old⏎"), (&long, "")]);
    editor
        .ex("Whittle rename /old/longer/ files=. paths=yes")
        .expect_error("name too long")
        .expect_that(MODIFIED, "0");
    expect_tree(&mut editor, &format!("a_old {long}"));
}

#[test]
fn undo_moves_nothing_onto_a_new_file() {
    let mut editor = project(&[("a_old", "old⏎"), ("old", "")]);
    editor.ex(RENAME).expect_that("v:errmsg", "");
    std::fs::write(path(&editor, "a_old"), "mine\n").unwrap();
    editor.ex("Whittle undo").expect_error("a_old: it exists");
    expect_saved(&mut editor, &[("a_old", "mine⏎"), ("a_new", "new⏎"), ("new", "")]);
}

#[test]
fn no_link_is_followed_and_nothing_outside_moves() {
    let mut editor = project(&[("../outside/old", "a⏎"), ("old_here", "")]);
    editor.run("vim.uv.fs_symlink('../outside', 'old_link')").given("args old_link/old old_here");
    editor
        .ex("Whittle rename /old/new/ files=. files=@args paths=yes")
        .expect_message("moved 1 path on disk");
    expect_tree(&mut editor, "new_here old_link/old").expect_that("argv()", "['old_link/old', 'new_here']");
}

#[test]
fn a_language_server_sees_the_buffer_closed_and_opened_anew() {
    let mut editor = project(&[("old", "a⏎")]);
    editor.ex("edit old").run(
        "Seen = {}
        local function server()
            return {
                request = function(_, _, reply) reply(nil, { capabilities = { textDocumentSync = 1 } }) return true, 1 end,
                notify = function(method, said)
                    Seen[#Seen + 1] = said and said.textDocument and method:match('did.*') .. ' ' .. vim.fs.basename(said.textDocument.uri) or nil
                    return true
                end,
                is_closing = function() return false end,
                terminate = function() end,
            }
        end
        vim.lsp.start({ name = 'recorder', cmd = server })",
    );
    editor.wait_for("the server", |editor| editor.lua("#Seen") == "1").ex(RENAME);
    assert_eq!(editor.lua("table.concat(Seen, ', ')"), "didOpen old, didClose old, didOpen new");
}

#[test]
fn a_review_has_a_row_for_each_move_and_each_can_be_left_out() {
    let mut editor = project(&[("old/old.c", "old⏎"), ("old/old.h", ""), ("old/new.h", "")]);
    editor
        .ex(&RENAME.replace("rename", "review rename"))
        .expect_message("old/new.h: it exists, so old.h cannot get its name");
    editor.expect("move old/ → new/⏎--- a/old/old.c⏎+++ b/new/new.c⏎@@ -1,1 +1,1 @@⏎-old⏎+new⏎--- a/old/old.h⏎+++ b/new/new.h");
    editor.ex("w").expect_error("old/new.h: it exists").keys("Gddggdd").ex("w");
    expect_saved(&mut editor, &[("old/new.c", "new⏎"), ("old/old.h", "")]);
}

#[test]
fn a_file_that_has_changed_under_its_modified_buffer_does_not_move() {
    let mut editor = project(&[("old", "a⏎")]);
    editor.ex("edit old").keys("A!<Esc>").expect("a!");
    std::fs::write(path(&editor, "old"), "theirs\n").unwrap();
    let file = std::fs::File::options().write(true).open(path(&editor, "old")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    for _ in 0..2 {
        editor.ex(RENAME).expect_error("old: it has been changed on disk");
    }
    expect_saved(editor.ex("edit!").keys("A!<Esc>").ex(RENAME), &[("new", "theirs!⏎")]);
}

#[test]
fn the_buffer_of_a_link_follows_the_folder_that_holds_the_link() {
    let mut editor = project(&[("old/a", ""), ("z", "z⏎")]);
    editor.run("vim.uv.fs_symlink('../z', 'old/link')").ex("edit old/link").keys("A!<Esc>").ex(RENAME);
    expect_saved(editor.expect_that("bufname()", "new/link"), &[("z", "z!⏎")]);
}

#[test]
fn a_move_does_not_have_a_plugin_write_the_buffer() {
    for pattern in ["*.{gpg,asc}", "*/new.*", "<buffer>"] {
        let mut editor = project(&[("old.gpg", "a⏎")]);
        editor.ex("edit old.gpg").given(&format!("autocmd BufWriteCmd {pattern} let g:written = 1"));
        editor.ex(RENAME).expect_that("[bufname(), exists('g:written')]", "['new.gpg', 0]");
    }
}
