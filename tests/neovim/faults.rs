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
    editor.expect_that("split(execute('messages'), '\n')->map('strwidth(v:val) < v:echospace')", "[1]");
    signal(&mut editor, "sigstop");
    editor.ex("Whittle s/six/x/").expect_error("did not answer").expect("oneTwo six");
    still_works(&mut editor);
}

#[cfg(unix)]
#[test]
fn time_in_which_neovim_stood_still_too_does_not_count_against_the_engine() {
    let mut editor = editor("a");
    signal(&mut editor, "sigstop");
    editor.run(&format!(
        "local engine, timer = {ENGINE_PID}, vim.uv.new_timer()
        timer:start(50, 0, function()
            vim.uv.sleep(4500)
            vim.uv.update_time()
            timer:start(20, 0, function() vim.uv.kill(engine, 'sigcont') end)
        end)
        require('whittle').execute('s/a/b/')"
    ));
    editor.expect("b");
}

#[cfg(unix)]
#[test]
fn an_engine_stopped_in_mid_work_is_given_up_on() {
    let (mut editor, stop) = (editor("ˇa⏎b⏎c⏎oneTwo six"), format!("vim.uv.kill({ENGINE_PID}, 'sigstop')"));
    editor.before_answer("pages", &stop);
    editor.keys("4w").expect("a⏎b⏎c⏎oneTwo ˇsix");
    editor.before_answer("extmarks", &stop);
    editor.ex("Whittle drop b").expect_error("did not answer").expect("a⏎b⏎c⏎oneTwo six");
    still_works(&mut editor);
}

#[test]
fn a_panic_is_one_line_and_the_engine_lives_on() {
    let mut editor = editor("a⏎a⏎aaaa");
    editor.ex("Whittle count /a/");
    let pid = editor.lua(ENGINE_PID);
    // A shim that sends fewer lines than it was asked for makes the planner panic.
    editor.before_answer("lines", "answer = vim.mpack.encode('a')");
    editor.ex("Whittle find /x/ nth=1").expect_error("the engine failed, which is a bug").expect("a⏎a⏎aaaa");
    still_works(&mut editor);
    assert_eq!(editor.lua(ENGINE_PID), pid);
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
    editor.ex(r"Whittle s/.\{1500}b\@=/x/").expect_error("interrupted").expect_that("&modified", "0");
    still_works(&mut editor);
}

/// Each of the buffer's changes takes a millisecond, and CTRL-C comes during the `nth`.
fn interrupting_change(nth: usize) -> Editor {
    let mut editor = editor(&"a⏎b⏎".repeat(1500));
    editor.given("1,2fold").run(&format!(
        "local changes = 0
        vim.api.nvim_buf_attach(0, false, {{ on_lines = function()
            changes = changes + 1
            vim.uv.sleep(1)
            if changes == {nth} then vim.api.nvim_input('<C-c>') end
        end }})"
    ));
    editor
}

#[test]
fn ctrl_c_early_in_a_long_edit_takes_it_back() {
    let mut editor = interrupting_change(10);
    editor.given("2999mark m").ex("%Whittle s/a/x/").expect_error("interrupted").expect(&"a⏎b⏎".repeat(1500));
    editor.expect_that("[&modified, undotree().seq_last, line(\"'m\"), foldclosed(2)]", "[0, 0, 2999, 1]");
    still_works(&mut editor);
}

#[test]
fn an_edit_that_is_nearly_done_or_shares_its_undo_step_is_finished_after_ctrl_c() {
    for (nth, earlier) in [(1400, ""), (10, "call setline(1, 'a') | ")] {
        let mut editor = interrupting_change(nth);
        editor.ex(&format!("{earlier}%Whittle s/a/x/ | call setline(2, 'went on')"));
        editor.expect_error("the edit is complete").expect(&"x⏎b⏎".repeat(1500));
        editor.keys("u").expect(&"a⏎b⏎".repeat(1500));
    }
}

/// Neovim looks for CTRL-C by running its event loop, also in the middle of a change. Nothing outside the
/// shim tells when an edit starts and ends, so this wraps the function that makes it.
#[test]
fn ctrl_c_at_any_moment_of_an_edit_leaves_all_or_nothing_in_one_undo_step() {
    const EARLIER: &str = "call setline(1, 'a') | ";
    const COMPUTED: &str = "setlocal foldmethod=expr foldexpr=v:lnum%9>0";
    // By a swap, by rewrites, line by line, and in batches.
    let routes = [("", ""), ("1,2fold", ""), ("1,2fold", EARLIER), ("diffthis", ""), ("diffthis", EARLIER)];
    for (setup, earlier) in routes.into_iter().chain([(COMPUTED, EARLIER)]) {
        let mut editor = editor("");
        if setup == COMPUTED {
            editor.without_internals();
        }
        editor.run(
            "local edit, check = require('whittle.edit'), vim.uv.new_check()
            local steps = edit.apply
            edit.apply = function(...)
                check:start(function()
                    Looks = Looks - 1
                    if Looks == 0 then vim.api.nvim_input('<C-c>') end
                end)
                local ok, problem = pcall(steps, ...)
                check:stop()
                assert(ok, problem)
            end",
        );
        for looks in 1..12 {
            editor.text(&["a"; 25_000].join("⏎")).given(setup).run(&format!("Looks = {looks}"));
            editor.ex(&format!(r"{earlier}%Whittle s/a\+/x/"));
            let changed = editor.eval("count(getline(1, '$'), 'x')");
            assert!(changed == "0" || changed == "25000", "{changed} lines after {looks} looks");
            editor.given("silent! undo").expect_that("count(getline(1, '$'), 'a')", "25000");
        }
    }
}

#[test]
fn ctrl_c_stops_a_loop_around_the_command() {
    let mut editor = interrupting_change(10);
    editor.ex("for round in [1, 2] | execute '%Whittle s/a/x/' | endfor");
    editor.expect_that("[round, &modified]", "[1, 0]");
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
    assert_eq!(editor.eval("execute('messages')").matches("correct `bin`").count(), 1);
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

    // The plugin has been updated, but not its engine.
    let mut editor = self::editor("a");
    let file = editor.folder.path().join("plug in/lua/whittle/engine/protocol.lua");
    let updated = std::fs::read_to_string(&file).unwrap().replace(env!("CARGO_PKG_VERSION"), "9.9.9");
    std::fs::write(file, updated).unwrap();
    editor.ex("Whittle trim").expect_error("not 9.9.9; install the plugin again");
}

#[cfg(unix)]
fn use_script_as_engine(editor: &mut Editor, script: &str) {
    let code = "vim.fn.writefile({ '#!/bin/sh', ... }, 'engine') vim.fn.setfperm('engine', 'rwx------')";
    editor.lua_with(code, vec![script.into()]);
    editor.config("{ bin = './engine' }");
}

#[cfg(unix)]
#[test]
fn a_program_that_is_no_engine_is_named_and_hangs_nothing() {
    for (script, words) in [
        ("exec sleep 100", "did not answer"),
        ("echo 'libc is too old' >&2; exit 1", "died (libc is too old); correct `bin`"),
        ("echo hello; exec cat >/dev/null", "correct `bin`"),
    ] {
        let mut editor = editor("ˇoneTwo six");
        use_script_as_engine(&mut editor, script);
        editor.ex("Whittle trim").expect_error(words).keys("w").expect("oneTwo ˇsix").config("{}");
        still_works(&mut editor);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_memory_gives_a_refusal() {
    let text = format!("{}⏎", "a".repeat(1000)).repeat(10_000);
    let mut editor = editor(&text);
    use_script_as_engine(&mut editor, "ulimit -v 300000; exec 'plug in/bin/whittle'");
    for (command, words) in [
        (r"%Whittle s/a/\#{repeat('ab', 99999999999)}/", "a field's value is over the limit of 64 MiB"),
        (r"%Whittle s/a/\#{repeat('ab', 99999)}/", "out of memory"),
        ("Whittle cut /a/", "out of memory"),
    ] {
        editor.ex(command).expect_error(words).expect_that("&modified", "0");
    }
    still_works(&mut editor);
}

#[cfg(target_os = "linux")]
#[test]
fn backtracking_without_end_is_refused_under_a_cap_on_memory() {
    let mut editor = editor(&("a".repeat(100_000) + "bc"));
    use_script_as_engine(&mut editor, "ulimit -v 300000; exec 'plug in/bin/whittle'");
    editor
        .ex(r"keeppatterns Whittle s/\(a*\)*b\1\_s\@=/x/")
        .expect_error("the backtracking is over the limit");
    editor.expect_that("&modified", "0");
    editor
        .text(&"é".repeat(10_000_000))
        .ex(r"keeppatterns Whittle s/\(é\|b\)*/x/")
        .expect_error("out of memory");
    still_works(&mut editor);
}

#[test]
fn large_text_needs_no_temporary_directory() {
    let folder = "vim.fs.dirname(vim.fn.tempname())";
    let removal = format!("vim.fn.delete({folder}, 'rf')");
    let blockade = format!("local folder = {folder} {removal} vim.fn.writefile({{}}, folder)");
    for (question, damage) in
        [("changes", &removal), ("slice", &removal), ("dump", &removal), ("anchors", &blockade)]
    {
        let mut editor = editor(&"a⏎b⏎".repeat(6000));
        if question == "dump" {
            editor.without_internals();
        }
        editor.before_answer(question, damage);
        editor.ex("Whittle drop a").expect(&"b⏎".repeat(6000)).expect_answered();
    }
}

#[test]
fn large_text_needs_no_writable_temporary_directory() {
    let mut editor = editor(&"a⏎b⏎".repeat(6000));
    // Permissions would not stop root.
    editor.run("vim.fn.tempname = function() return 'no/such/folder/0' end");
    editor.ex("Whittle drop a").expect(&"b⏎".repeat(6000));
}

/// In a read-only buffer, |FileChangedRO| runs between a command's plan and its edit.
fn before_edit(editor: &mut Editor, command: &str) {
    editor.given(&format!("autocmd FileChangedRO * ++once set noreadonly | {command}"));
}

#[test]
fn a_temporary_file_that_vanishes_changes_nothing() {
    let mut editor = editor(&"a⏎b⏎".repeat(6000));
    before_edit(&mut editor, "call delete(fnamemodify(tempname(), ':h'), 'rf')");
    editor.given("9999mark m").ex("call setline(1, 'c') | set nomodified readonly | Whittle drop a");
    editor.expect_error("is gone").expect(&("c⏎b⏎".to_owned() + &"a⏎b⏎".repeat(5999)));
    still_works(&mut editor);
}

#[test]
fn a_temporary_file_that_is_cut_short_changes_nothing() {
    for setup in ["", "1,2fold"] {
        let text = "a⏎b⏎".repeat(6000);
        let mut editor = editor(&text);
        let files = "glob(fnamemodify(tempname(), ':h') .. '/*', 1, 1)";
        before_edit(&mut editor, &format!("call map({files}, 'writefile(readfile(v:val, \"\", 9), v:val)')"));
        editor.given(setup).given("set readonly");
        editor.ex("%Whittle s/a/x/").expect_error("could not be read").expect(&text);
        still_works(&mut editor);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn nothing_outlives_a_command_or_neovim() {
    let mut editor = editor(&"a⏎b⏎".repeat(6000));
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
        (r"'count /\v((a{200}){200}){200}/'", "unrolled pattern"),
        (r"'count /\v(a@<=[[:lower:]]{2000}){999}/'", "unrolled pattern"),
        (r"'s/a/\#{snake(repeat($0, 2000000))}'", "a text to restyle"),
        (r"'do one-space 99999999'", "what one key types"),
        (r"'rename /' .. repeat('{a,b}', 30) .. '/x/'", "names to rename"),
    ] {
        editor.ex(&format!("execute 'Whittle ' .. {command}")).expect_error(words).expect("a");
    }
}

#[test]
fn nested_repeats_cost_no_more_than_their_length() {
    for end in [")?", ")+", ")*", "){1}", "|ab)"] {
        let pattern = "%(a".repeat(100) + &end.repeat(100);
        // To highlight these, Neovim itself would take for ever.
        editor(&"a".repeat(100)).given(&format!(r"keeppatterns Whittle s/\v{pattern}/b/")).expect("b");
    }
    editor("a").given(&format!(r"Whittle s/\v{}a{}/b/", "%(".repeat(100), "|a)".repeat(100))).expect("b");
}

#[cfg(target_os = "linux")]
#[test]
fn a_preview_that_is_given_up_stops_working() {
    let mut editor = editor(&("a".repeat(3_000_000) + "\u{301}"));
    editor.keys(r":Whittle count /.\{1500}b\@=/");
    let threads = format!("/proc/{}/task", editor.lua(ENGINE_PID));
    editor.wait_for("the end of its thread", |_| std::fs::read_dir(&threads).unwrap().count() == 1);
}
