//! Beside what other plugins do.

use crate::support::{Editor, editor, examples};

fn with_keys(before: &str) -> Editor {
    let mut editor = Editor::start(|_| {});
    editor.given(before).config("{ keys = true }");
    editor
}

fn health(editor: &mut Editor) -> String {
    editor.given("checkhealth whittle").eval("join(getline(1, '$'))")
}

#[test]
fn no_mapping_makes_c_wait() {
    let mut editor = with_keys("");
    editor.expect_that("mapcheck('c', 'n')", "");
    examples(
        &mut editor,
        &[
            ("ˇaB cD eF", "2crs", "ˇa_b c_d eF"),
            ("ˇaB⏎cD", "cruj.", "A_B⏎ˇC_D"),
            ("ˇaB", "i<C-o>crsX<Esc>", "Xa_b"),
            ("aB⏎cD", ":noautocmd %normal crk<CR>", "a-b⏎c-d"),
            ("ˇaB c", "cwx<Esc>", "xB c"),
        ],
    );
    editor.text("ˇaB").keys("\"xcrs").expect_that("@x", "aB");
}

#[test]
fn an_operator_pending_r_stays_its_owners_but_after_c() {
    let mut editor = with_keys("onoremap r t");
    examples(
        &mut editor,
        &[("ˇaB is", "drs", "s"), ("ˇaB is", "crs", "a_b is"), ("ˇaB is", ":noautocmd normal drs<CR>", "s")],
    );
    editor.given("onoremap <expr> z [execute('let g:waits = mapcheck(\"rs\", \"o\")'), 'l'][1]");
    editor.keys("yz").expect_that("g:waits", "t");
}

#[test]
fn the_case_keys_work_whatever_is_mapped_before_or_after() {
    for mapping in
        ["nnoremap cr <Nop>", "nnoremap c \"_c", "nnoremap c <Nop>", "onoremap <nowait> r t", "onoremap rs t"]
    {
        examples(&mut with_keys(mapping), &[("ˇaB", "crs", "a_b")]);
        let mut editor = with_keys("");
        editor.ex(mapping).expect("");
        examples(&mut editor, &[("ˇaB", "crs", "a_b")]);
    }
}

#[test]
fn health_names_each_clash_with_the_entry_that_frees_the_key() {
    assert!(health(&mut with_keys("")).contains("no key clashes"));
    let mut editor = with_keys("nnoremap cr <Nop>\nonoremap r t\nnnoremap e 0");
    let report = health(&mut editor);
    for words in [
        "`crs` delays the mapping of `cr`",
        "`crk` delays the mapping of `r` in mode o",
        "`e` is taken by",
        r#"keys = { all = true, ["case-snake"] = false }"#,
    ] {
        assert!(report.contains(words), "{report}");
    }
    editor.config("{ keys = { all = true, ['case-snake'] = false } }");
    editor.expect_that(
        "[maparg('crs', 'n') .. maparg('rs', 'o'), maparg('crc', 'n') != '', maparg('w', 'n') != '']",
        "['', 1, 1]",
    );
}

/// lazy.nvim's stand-in for `cmd =` decides by `nargs` whether it passes the arguments on as typed.
#[test]
fn a_loader_that_passes_the_first_command_on_is_told_to_keep_it_whole() {
    let mut editor = Editor::start(|command| _ = command.args(["--cmd", "let g:loaded_whittle = 1"]));
    editor.text(r"    a b\n").run(
        r"package.loaded.lazy, vim.g.loaded_whittle = {}, nil
        loadstring([[
            vim.cmd.runtime('plugin/whittle.lua')
            assert(vim.api.nvim_get_commands({}).Whittle.nargs == '?')
            vim.cmd({ cmd = 'Whittle', args = { [=[s/    \|\\n/_/g]=] } })
        ]], '@lazy/core/handler/cmd.lua')()
        vim.cmd.Whittle('sub', '/a/c/')",
    );
    editor.expect("_c b_");
}

#[test]
fn a_prompt_buffer_keeps_its_window_and_its_prompt() {
    for (keys, expected) in [
        ("ifoo bar{delete-back}q", "% foo q"),
        ("ifooBar{delete-back}q", "% fooq"),
        ("i  {one-space}q", "%  q"),
    ] {
        let mut editor = editor("");
        editor
            .given("new | setlocal buftype=prompt")
            .keys(keys)
            .keys("<Esc>")
            .expect(expected)
            .expect_that("winnr('$')", "2");
    }
}
