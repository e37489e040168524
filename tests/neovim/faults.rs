//! Whatever goes wrong, the buffer stays whole and the next command works.

use crate::support::{Editor, editor};

const ENGINE_PID: &str = "vim.api.nvim_get_proc_children(vim.fn.getpid())[1]";

fn signal(editor: &mut Editor, name: &str) {
    editor.run(&format!("require('whittle').execute('count /x/') vim.uv.kill({ENGINE_PID}, '{name}')"));
}

fn still_works(editor: &mut Editor) {
    editor.text("ˇoneTwo").keys("w").expect("oneˇTwo").ex("Whittle s/T/_/").expect("one_wo");
}

#[test]
fn an_engine_that_died_while_idle_starts_again_unnoticed() {
    let mut editor = editor("ˇoneTwo");
    signal(&mut editor, "sigkill");
    still_works(&mut editor);
}

#[cfg(unix)]
#[test]
fn a_stopped_engine_is_given_up_on() {
    let mut editor = editor("ˇoneTwo six");
    signal(&mut editor, "sigstop");
    editor.keys("w").expect("oneTwo ˇsix");
    signal(&mut editor, "sigstop");
    editor.ex("Whittle s/six/x/").expect_error("did not answer").expect("oneTwo six");
    still_works(&mut editor);
}

#[test]
fn an_engine_killed_in_mid_command_changes_nothing() {
    let mut editor = editor("1 2 3");
    editor.run(&format!("function Kill() vim.uv.kill({ENGINE_PID}, 'sigkill') return 'x' end"));
    editor.ex(r"Whittle s/\d/\=v:lua.Kill()/ nth=2..").expect_error("the engine died").expect("1 2 3");
    still_works(&mut editor);
}

#[test]
fn long_work_shows_progress_and_ctrl_c_cancels_it() {
    let mut editor = editor("");
    editor.run(
        "vim.api.nvim_buf_set_lines(0, 0, -1, true, { ('a'):rep(3e6) .. '\u{301}' }) vim.bo.modified = false",
    );
    editor.run(
        "local echo = vim.api.nvim_echo
        vim.api.nvim_echo = function(chunks, ...)
            if chunks[1][1]:find('CTRL%-C cancels') then vim.api.nvim_input('<C-c>') end
            return echo(chunks, ...)
        end",
    );
    editor.ex(r"Whittle s/.\{5000}b/x/").expect_error("interrupted").expect_that("&modified", "0");
    still_works(&mut editor);
}

#[test]
fn a_buffer_that_changes_under_a_command_is_left_alone() {
    for (meddling, words) in [
        ("call setline(2, 'new')", "changed or left"),
        ("new", "changed or left"),
        ("bwipeout!", "changed or left"),
        ("set nomodifiable", "modifiable"),
    ] {
        let mut editor = editor("x x");
        editor.run(&format!("function Meddle() vim.schedule(function() vim.cmd([[{meddling}]]) vim.api.nvim_input('a') end) end"));
        editor.ex("call v:lua.Meddle() | Whittle s/x/y/gc");
        editor.wait_for("the error", |editor| !editor.eval("v:errmsg").is_empty()).expect_error(words);
        assert!(!editor.eval("join(getbufline(1, 1, '$'))").contains('y'));
    }
}

#[test]
fn nobody_loses_their_w_when_the_engine_is_missing() {
    let mut editor = editor("ˇoneTwo six ten end");
    editor.config("{ bin = 'nowhere' }").keys("wdw.").expect("oneTwo ˇend");
    assert_eq!(editor.eval("execute('messages')").matches("run :Whittle build").count(), 1);
    editor.ex("Whittle trim").expect_error("the engine nowhere is missing").config("{}");
    still_works(&mut editor);
}

#[test]
fn a_wrong_engine_is_named() {
    let mut editor = editor("a");
    editor
        .given("call writefile([], 'plain')")
        .config("{ bin = './plain' }")
        .ex("Whittle trim")
        .expect_error("not executable");
    editor.config("{}").run("require('whittle.binary').VERSION = '9.9.9'");
    editor.ex("Whittle trim").expect_error("but the plugin is 9.9.9; run :Whittle build");
}

#[test]
fn large_text_needs_no_temporary_directory() {
    let mut editor = editor(&"a⏎b⏎".repeat(5000));
    editor.run("vim.fn.tempname = function() return 'no/such/folder/0' end");
    editor.ex("Whittle drop a").expect(&"b⏎".repeat(5000));
}

#[cfg(target_os = "linux")]
#[test]
fn nothing_outlives_a_command_or_neovim() {
    let mut editor = editor(&"a⏎b⏎".repeat(5000));
    editor.ex("Whittle drop a").expect_that("glob('tmp/*/*/[0-9]*')", "");
    let status = format!("/proc/{}/status", editor.lua(ENGINE_PID));
    editor.child.process.kill().unwrap();
    editor.wait_for("the engine's end", |_| {
        std::fs::read_to_string(&status).map_or(true, |status| status.contains("zombie"))
    });
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let mut editor = editor("a");
    for (command, words) in [
        (r"'s/' .. repeat('\%(', 40000) .. '/x/'", "nesting of parentheses"),
        (r"'s/a\@=' .. repeat('\%(', 40000) .. '/x/'", "nesting of parentheses"),
        (r"'s/\R' .. repeat('(', 50000) .. repeat(')', 50000) .. '/x/'", "nesting of parentheses"),
        (r"'keep ' .. repeat('(', 50000)", "nesting of parentheses"),
        (r"'s/a/\#{' .. repeat('(', 50000) .. '}/'", "nesting of parentheses"),
        (r"'count /' .. repeat('a', 200000)", "the pattern's length"),
        (r"'count /\v((a{200}){200}){200}/'", "counts written out"),
        (r"'rename /' .. repeat('{a,b}', 30) .. '/x/'", "names to rename"),
    ] {
        editor.ex(&format!("execute 'Whittle ' .. {command}")).expect_error(words).expect("a");
    }
}
