//! What `lua/whittle/nvim/undocumented.lua` relies on. After a new Neovim, a failure here names the cause.

use crate::support::{Editor, editor};

/// `Note()` adds what the Lua expression gives to `g:seen`.
fn noting(expression: &str) -> Editor {
    let mut editor = editor("a⏎b");
    editor.run(&format!(
        "Undocumented, vim.g.seen = require('whittle.nvim.undocumented'), ''
        function Note() vim.g.seen = vim.g.seen .. ({expression} and 'y' or 'n') end"
    ));
    editor
}

#[test]
fn a_global_shows_even_on_a_single_line() {
    let mut editor = noting("Undocumented.is_under_global()");
    editor.ex("lua Note()").ex("g/a/lua Note()").text("a").ex("lua Note()").ex("g/a/lua Note()");
    editor.expect_that("g:seen", "nyny");
}

#[test]
fn silent_shows_only_with_its_bang() {
    let mut editor = noting("Undocumented.are_silenced()");
    editor
        .ex("lua Note()")
        .ex("silent lua Note()")
        .ex("silent! exe 'lua Note()'")
        .expect_that("g:seen", "nny");
}

#[test]
fn an_autocommand_shows_among_the_callers() {
    let mut editor = noting("Undocumented.is_called_by('event')");
    editor.run("vim.api.nvim_create_autocmd('User', { callback = Note })");
    editor.ex("lua Note()").ex("doautocmd User X").expect_that("g:seen", "ny");
}

#[test]
fn a_save_shows_among_the_callers_of_a_listener() {
    let mut editor = noting("Undocumented.is_saving()");
    editor.run("vim.api.nvim_buf_attach(0, false, { on_lines = function() Note() end })");
    editor.given("autocmd BufWritePre,User * call setline(1, 'c')");
    editor.keys("rx").ex("write file").ex("doautocmd User X").expect_that("g:seen", "nyn");
}

#[test]
fn retab_makes_line_undo_forget() {
    let mut editor = noting("true");
    editor.keys("jrxU").expect("a⏎b");
    editor.keys("rx").ex("lua Undocumented.clear_line_undo()").keys("U").expect("a⏎x");
}

#[test]
fn luado_gives_line_undo_its_line() {
    let mut editor = noting("true");
    editor.keys("jrx").ex("lua Undocumented.set_line_undo(0) vim.fn.setline(1, 'y')").keys("U").expect("a⏎x");
}

#[test]
fn a_change_within_a_line_clips_folds_where_that_is_expected() {
    let mut editor = noting("vim.fn.foldlevel(2) == 0 == Undocumented.CLIPS_FOLDS_WITHIN_A_LINE");
    editor.given("%fold").run("vim.api.nvim_buf_set_text(0, 0, 0, 0, 0, { 'x' }) Note()");
    editor.expect_that("g:seen", "y");
}

#[test]
fn after_join_no_interrupt_is_seen_while_lines_are_saved() {
    let mut editor = noting("true");
    editor.run(
        "local rows = require('whittle.engine.protocol').MOST_ROWS_PER_CHANGE
        vim.fn.setline(1, vim.fn.range(5 * rows))
        local check = vim.uv.new_check()
        Looks, Is_saving = 0, false
        check:start(function() Looks = Looks + (Is_saving and 1 or 0) end)
        for _ = 1, 4 do
            Undocumented.put_off_interrupt()
            Is_saving = true
            vim.api.nvim_buf_set_lines(0, 0, rows, true, {})
            Is_saving = false
        end
        check:stop()",
    );
    assert_eq!(editor.lua("Looks"), "0");
}

#[test]
fn an_edit_computes_no_more_folds_than_substitute_does() {
    let mut editor = editor(&"a a⏎".repeat(300));
    editor
        .run("Calls = 0 function Level() Calls = Calls + 1 return vim.v.lnum % 10 == 1 and '>1' or '1' end");
    editor.given("setlocal foldmethod=expr foldexpr=v:lua.Level() foldlevel=99 | split");
    let mut calls = |keys: &str| -> usize {
        editor.given("call foldlevel(1) | lua Calls = 0").keys(keys).given("call foldlevel(1)");
        let calls = editor.expect_that("&modified", "1").lua("Calls").parse().unwrap();
        editor.keys("u");
        calls
    };
    for (ours, builtin) in [
        (":105Whittle s/a/b/g<CR>", ":105s/a/b/g<CR>"),
        (":105,125Whittle s/a/b\\r/g<CR>", ":105,125s/a/b\\r/g<CR>"),
        ("105G{case-constant}", "105GgUiw"),
    ] {
        let (own, theirs) = (calls(ours), calls(builtin));
        assert!((1..=theirs + 2).contains(&own), "{ours}: {own} against {theirs}");
    }
}
