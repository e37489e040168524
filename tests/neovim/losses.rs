//! No text, mark or undo step is lost, whatever happens around an edit.

use crate::support::{Editor, editor};

fn write(editor: &Editor, name: &str, rows: usize, word: &str) {
    let text: String = (1..=rows).map(|row| format!("item {row:05} {word}\n")).collect();
    std::fs::write(editor.folder.path().join(name), text).unwrap();
}

fn editing(rows: usize) -> Editor {
    let mut editor = editor("");
    write(&editor, "file", rows, "old");
    editor.run("vim.uv.fs_utime('file', 1e9, 1e9)").given("set inccommand= | silent edit file");
    editor
}

fn expect_undo_survives_checktime(editor: &mut Editor) {
    editor.keys("<Esc>").given("let v:errmsg = '' | checktime 1 | silent undo");
    editor.expect_that("getline(1)", "item 00001 old");
}

/// Saved long ago, with one step to undo.
fn saved_with_history() -> Editor {
    let mut editor = editing(300_000);
    editor.given("call setline(1, 'mine') | silent write").run("vim.uv.sleep(1100)");
    editor
}

#[test]
fn an_interrupted_read_keeps_the_undo_history() {
    let mut editor = saved_with_history();
    // Only then does `:write` come into it.
    editor.without_internals().run(
        "local folder, check = vim.fs.dirname(vim.fn.tempname()), vim.uv.new_check()
        check:start(function()
            for name in vim.fs.dir(folder) do
                if vim.uv.fs_stat(folder .. '/' .. name).size > 0 then check:close() return vim.api.nvim_input('<C-c>') end
            end
        end)",
    );
    expect_undo_survives_checktime(editor.ex("Whittle count /7/").expect_error("interrupted"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_temporary_disk_keeps_the_undo_history() {
    let mut editor = saved_with_history();
    editor.run(
        "vim.uv.new_signal():start('sigxfsz', function() end)
        assert(vim.system({ 'prlimit', '--fsize=100000', '--pid', tostring(vim.fn.getpid()) }):wait().code == 0)",
    );
    editor.ex("Whittle count /00007/").expect_message("3 matches on 3 lines");
    expect_undo_survives_checktime(&mut editor);
}

/// Neovim frees an entry that it still points to if CTRL-C is found while it saves lines for undo.
#[test]
fn neovim_never_looks_for_ctrl_c_while_it_saves_our_lines() {
    for (setup, command) in [
        ("", "%Whittle s/old/new/"),
        ("1,2fold", "%Whittle s/old/new/"),
        ("", "2,$-1Whittle drop item"),
        (
            "call nvim_buf_set_extmark(0, nvim_create_namespace('t'), 5, 0, {})",
            r"2Whittle s/item\_.*24000/x/",
        ),
    ] {
        let mut editor = editing(25_000);
        editor.given(setup).run(
            "Looks, Calls = 0, 0
            local is_saving = false
            vim.uv.new_check():start(function() Looks = Looks + (is_saving and 1 or 0) end)
            vim.api.nvim_buf_attach(0, false, { on_bytes = function() is_saving = false end })
            local owners = { nvim_buf_set_lines = vim.api, nvim_buf_set_text = vim.api, ['whittle#rewrite'] = vim.fn }
            for name, owner in pairs(owners) do
                local change = owner[name]
                owner[name] = function(buffer, ...)
                    is_saving, Calls = owner == vim.fn or buffer == 0, Calls + 1
                    local result = change(buffer, ...)
                    is_saving = false
                    return result
                end
            end",
        );
        editor.given(command);
        assert_eq!(editor.lua("{ Looks, Calls > 0 }"), "{ 0, true }", "{command}");
    }
}

#[test]
fn a_recovered_buffer_is_read_anew() {
    let mut editor = editing(6000);
    editor.run(
        "local keep = [[+call writefile(readblob(swapname('%')), 'kept.swp')]]
        vim.system({ vim.v.progpath, '--clean', '--headless', '--cmd', 'set dir=.', 'file', '+%s/old/new/', '+preserve', keep, '+q!' }):wait()",
    );
    editor.given("silent Whittle count /item/").given("silent recover kept.swp").given("normal! ggrI");
    editor.expect_that("trim(execute('Whittle count /new/'))", "6000 matches on 6000 lines");
}

#[test]
fn a_command_in_the_middle_of_a_reload_sees_the_new_text() {
    let mut editor = editing(6000);
    editor
        .given("autocmd BufReadPost <buffer> silent %Whittle s/new/NEW/")
        .given("silent Whittle count /item/");
    write(&editor, "file", 6000, "new");
    editor.given("silent checktime 1").expect_that("getline(3000)", "item 03000 NEW");
}

#[test]
fn an_edit_never_lands_on_other_text_than_it_was_planned_on() {
    for keys in [
        ":%Whittle s/item/ITEM/<CR>",
        ":%Whittle s/item 03000/ITEM 03000/<CR>",
        ":%Whittle s/item/ITEM/c<CR>a",
    ] {
        let mut editor = editing(6000);
        // So no change is announced.
        editor.run(
            "local attach = vim.api.nvim_buf_attach
            vim.api.nvim_buf_attach = function(buffer, _, callbacks)
                local on_lines = callbacks.on_lines
                callbacks.on_lines = function(event, _, tick) return on_lines(event, buffer, tick, 0, 1, 1) end
                return attach(buffer, false, callbacks)
            end",
        );
        editor.given("silent Whittle count /item/").given("call setline(3000, 'item 03000 new')");
        editor.keys(keys).expect_that("[getline(3000), v:errmsg]", "['ITEM 03000 new', '']");
    }
}

#[test]
fn a_read_only_file_is_checked_out_once_and_before_the_edit() {
    for (rows, keys) in [
        (300, ":%Whittle s/item/ITEM/<CR>"),
        (6000, ":%Whittle s/item/ITEM/<CR>"),
        (300, "200G{case-constant}"),
    ] {
        let mut editor = editing(rows);
        write(&editor, "file", rows, "new");
        editor.given("let g:calls = 0 | setlocal readonly");
        editor.given(
            "autocmd FileChangedRO <buffer> ++nested let g:calls += 1 | silent edit! | set noreadonly",
        );
        editor.keys(keys).expect_that("[getline(200), g:calls, v:errmsg]", "['ITEM 00200 new', 1, '']");
    }
    let mut editor = editing(3);
    editor.given("let g:calls = 0 | setlocal readonly | autocmd FileChangedRO <buffer> let g:calls += 1");
    editor.given("silent Whittle s/absent//e").expect_that("g:calls", "0");
    editor.given("silent Whittle s/item/x/").expect_that("[g:calls, &eventignore]", "[1, '']");
}

#[test]
fn marks_that_are_set_after_a_large_edit_go_through_undo_and_redo() {
    const MARKS: &str = "[map(['a', 'b', 'C'], {_, name -> getline(line(\"'\" .. name))[5:9]}),
        map(nvim_buf_get_extmarks(0, -1, 0, -1, {}), {_, mark -> getline(mark[1] + 1)[5:9]})]";
    let put = |editor: &mut Editor, number: &str, mark: char| {
        editor.given(&format!("call cursor(1, 1) | call search('{number}') | mark {mark}"));
        editor.given("call nvim_buf_set_extmark(0, nvim_create_namespace('t'), line('.') - 1, 0, {})");
    };
    for command in ["%Whittle s/old/newer/", r"%Whittle s/ old/\rsplit/", "Whittle drop [02468] old"] {
        let ours = {
            let mut editor = editing(30_000);
            editor.ex(&format!("silent {command}"));
            put(&mut editor, "10001", 'a');
            put(&mut editor, "29997", 'C');
            editor.given("call sign_define('s', #{text: 's'}) | call sign_place(7, '', 's', '', #{lnum: search('20001', 'w')})");
            let undone = editor.ex("silent undo").eval(&MARKS.replace('\n', ""));
            put(&mut editor, "15001", 'b');
            [undone, editor.ex("silent redo").eval(&MARKS.replace('\n', ""))]
        };
        assert!(ours[0].contains("['10001', '', '29997'], ['10001', '20001', '29997']"), "{ours:?}");
        assert!(
            ours[1].contains("['10001', '15001', '29997'], ['10001', '15001', '20001', '29997']"),
            "{ours:?}"
        );
    }
}

#[test]
fn what_is_tied_to_lines_after_a_large_edit_among_folds_goes_through_undo_and_redo() {
    const TIED: &str = "[line(\"'a\"), getqflist()[0].lnum, foldclosed(501), foldlevel(7002),
        nvim_buf_get_extmarks(0, -1, 0, -1, #{details: 1})->map({_, mark -> [mark[1:2], mark[3].end_row]})]";
    let [ours, theirs] = ["Whittle s", "s"].map(|command| {
        let mut editor = editing(30_000);
        editor.given("6990,7002fold | 7001,7002foldopen").ex(&format!(r"1,20000{command}/old\+/newer/"));
        editor.given("500,510fold | 9000mark a | call setqflist([#{bufnr: bufnr(), lnum: 15000}])").run(
            "for _, row in ipairs({ 5, 6999, 7000, 7001, 19999 }) do
                vim.api.nvim_buf_set_extmark(0, vim.api.nvim_create_namespace('t'), row, 2, { end_row = row + 1 })
            end",
        );
        ["u", "<C-r>"].map(|keys| editor.keys(keys).eval(&TIED.replace('\n', "")))
    });
    assert_eq!(ours, theirs);
}

#[test]
fn no_key_takes_a_closed_fold_with_it() {
    const TEXT: &str = "if ok⏎  aaBb (cc)⏎⏎⏎  dd⏎ee ff";
    let places = [(1, 3), (2, 2), (5, 2), (6, 0)];
    for keys in [
        "{delete-to-word}",
        "2{delete-to-word}",
        "{squeeze-here}",
        "{one-space}",
        "{case-snake}",
        "i{delete-to-word}<Esc>",
        "$d2{edge-next}",
        "d{till})",
        "d{till-back}(",
        "d{edge-prev}",
        "{select-next}{select-next}X<Esc>",
    ] {
        // As for the built-in motions, an operator that starts in a closed fold takes all of it.
        let is_motion = keys.starts_with(['d', '$']) || keys.contains("select");
        for (line, col) in places.into_iter().filter(|(line, _)| !is_motion || [1, 6].contains(line)) {
            let [open, closed] = ["", "2,5fold"].map(|fold| {
                let mut editor = editor(TEXT);
                editor.given(fold).given(&format!("call cursor({line}, {})", col + 1));
                editor.keys(keys).keys("<Esc>").eval("join(getline(1, '$'), '⏎')")
            });
            assert_eq!(closed, open, "{keys} on line {line}");
        }
    }
}
