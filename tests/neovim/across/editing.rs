//! `files=`.

use crate::support::{Editor, editor};

pub fn path(editor: &Editor, name: &str) -> std::path::PathBuf {
    editor.folder.path().join("project").join(name)
}

/// In a folder with these files. `⏎` is a line break.
pub fn project(files: &[(&str, &str)]) -> Editor {
    let mut editor = editor("");
    for (name, text) in files {
        std::fs::create_dir_all(path(&editor, name).parent().unwrap()).unwrap();
        std::fs::write(path(&editor, name), text.replace('⏎', "\n")).unwrap();
    }
    editor.given("cd project");
    editor
}

#[track_caller]
pub fn expect_saved(editor: &mut Editor, files: &[(&str, &str)]) {
    editor.ex("wall").expect_that("v:errmsg", "");
    for (name, text) in files {
        assert_eq!(std::fs::read_to_string(path(editor, name)).unwrap().replace('\n', "⏎"), *text, "{name}");
    }
}

const TWO: &[(&str, &str)] = &[("a", "x x⏎y⏎"), ("d/b", "y⏎x⏎")];
pub const MODIFIED: &str = "len(getbufinfo(#{bufmodified: 1}))";
const LOADED: &str =
    "getbufinfo(#{bufloaded: 1})->filter('getbufvar(v:val.bufnr, \"&buftype\") == \"\"')->len()";
pub const PLACES: &str =
    "getqflist()->map('bufname(v:val.bufnr)->fnamemodify(\":.\") .. v:val.lnum')->join()";

#[test]
fn what_counts_runs_on_from_file_to_file() {
    for (command, a, b) in [
        (r"s/x/\#:\#{total}/g", "1:3 2:3⏎y⏎", "y⏎3:3⏎"),
        (r"s/\a/\#{id($0)}\#{tally(file)}/", "11 x⏎22⏎", "21⏎12⏎"),
        (r"s/y/\#{file}/", "x x⏎a⏎", "d/b⏎x⏎"),
        ("s/x/-/ nth=-2..", "x -⏎y⏎", "y⏎-⏎"),
        (r"s/y/\=line('.')/", "x x⏎2⏎", "1⏎x⏎"),
        ("cut /x/ nth=3", "x x⏎y⏎", "y⏎⏎"),
        ("drop (seen)", "x x⏎y⏎", "x⏎"),
        ("drop /./ nth=2..-2", "x x⏎", "x⏎"),
        ("keep /x x/", "x x⏎", "y⏎x⏎"),
        ("run both", "1 2⏎1/2⏎", "2/2⏎3⏎"),
    ] {
        println!("{command}");
        let mut editor = project(TWO);
        editor.config(r"{ recipes = { both = { [[s/x/\#/g]], [[s:y:\#/\#{total}:]] } } }");
        expect_saved(editor.ex(&format!("Whittle {command} files=.")), &[("a", a), ("d/b", b)]);
    }
}

#[test]
fn an_edit_reports_lists_its_places_and_writes_nothing() {
    let mut editor = project(&[("a", "x⏎x⏎"), ("b", "x⏎"), ("c", "xy⏎")]);
    editor.ex(r"Whittle s/\<x\>/1\r2/ files=.").expect_message("3 substitutions on 3 lines in 2 files");
    editor.expect_that(PLACES, "a1 a3 b1").expect_that(LOADED, "3").expect_that("winnr('$')", "1");
    editor.expect_that("readfile('a')", "['x', 'x']");
}

#[test]
fn list_count_and_yank_load_nothing_that_is_plain() {
    let mut editor = project(TWO);
    editor.given("setlocal iskeyword+=32").ex(r"Whittle count /\<x\>/ files=.");
    editor.expect_message("3 matches on 2 lines in 2 files").ex("Whittle yank /y/ files=.");
    editor.expect_that("@0", "y\ny\n").expect_that(LOADED, "1");
    editor.ex("Whittle list /x/ files=.").expect_that(PLACES, "a1 d/b2").expect_that("&buftype", "quickfix");
}

#[test]
fn the_values_choose_the_files() {
    let files = [".hidden", "a.c", "b c.h", "d/e.c", "out/f.c"].map(|name| (name, "x⏎"));
    let mut editor = project(&[&files[..], &[(".ignore", "out"), ("binary", "x\0")]].concat());
    editor.given("args .hidden d/e.c | badd out/f.c | call bufload(bufadd('binary'))");
    for (values, places) in [
        ("files=.", "a.c1 b c.h1 d/e.c1"),
        ("files=*.c", "a.c1 d/e.c1"),
        (r"files=./d files=b\ c.h", "b c.h1 d/e.c1"),
        ("files=!d/ files=!*.h", "a.c1"),
        ("files=@args", ".hidden1 d/e.c1"),
        ("files=@buffers files=*.c", "d/e.c1 out/f.c1"),
    ] {
        editor.ex(&format!("Whittle list /x/ {values}")).expect_that(PLACES, places).given("cclose");
    }
    for (command, words) in [
        ("Whittle trim files=*.rs", "no file in `*.rs`"),
        ("Whittle trim files=@x", "no list `@x`"),
        ("Whittle trim files={", "bad glob"),
        ("%Whittle trim files=.", "not a range"),
        ("Whittle s/z/y/ files=.", "not found"),
        ("Whittle drop /z/ files=*.h", "not found"),
    ] {
        editor.ex(command).expect_error(words);
    }
}

#[test]
fn the_quickfix_list_chooses_lines() {
    let mut editor = project(&[("a", "x⏎x⏎x⏎x⏎")]);
    editor
        .ex("Whittle list /x/ nth=1,3,4 files=.")
        .ex(r"Whittle s/x/\#\r/ files=@quickfix")
        .expect_that(PLACES, "a1 a4 a6");
    expect_saved(&mut editor, &[("a", "1⏎⏎x⏎2⏎⏎3⏎⏎")]);
}

#[test]
fn prompts_go_from_file_to_file() {
    for (answers, a, b) in [("nyy", "x 1⏎y⏎", "y⏎2⏎"), ("na", "x 1⏎y⏎", "y⏎2⏎"), ("yq", "1 x⏎y⏎", "y⏎x⏎")]
    {
        expect_saved(project(TWO).ex(r"Whittle s/x/\#/gc files=.").keys(answers), &[("a", a), ("d/b", b)]);
    }
}

#[test]
fn rename_takes_the_name_under_the_cursor_to_every_file() {
    let mut editor = project(&[("a.py", "user_id⏎"), ("b.c", "f(USER_ID); // userId⏎")]);
    editor.ex("edit a.py").ex("Whittle rename //key/ in=code files=.");
    expect_saved(&mut editor, &[("a.py", "key⏎"), ("b.c", "f(KEY); // userId⏎")]);
}

#[test]
fn undo_takes_all_back_or_names_what_has_changed() {
    let mut editor = project(TWO);
    editor.ex("Whittle undo").expect_error("no edit across files").ex("Whittle s/x/z/g files=. | wall");
    editor.ex("edit d/b").keys("x").ex("Whittle undo").expect_error("d/b has been changed since");
    editor.expect_that("getbufline(bufnr('^a$'), 1)", "['z z']").keys("u").ex("Whittle undo");
    expect_saved(&mut editor, TWO);
}

#[test]
fn whatever_fails_nothing_is_modified() {
    let in_b = |code: &str| format!("autocmd BufReadPost */b {code}");
    let on_change = |code: &str| {
        format!(
            "autocmd BufReadPost */a lua vim.api.nvim_buf_attach(0, false, {{ on_lines = function() {code} return true end }})"
        )
    };
    let kill = "lua for _, c in ipairs(vim.api.nvim_list_chans()) do if c.stream == 'job' then vim.uv.kill(vim.fn.jobpid(c.id), 9) end end vim.g.whittle = { bin = 'gone' }";
    for (setup, replacement, words) in [
        (String::new(), r"\#{1/(3-n)}", "d/b: line 2: 1 / 0"),
        (in_b("setlocal nomodifiable"), "z", "d/b: 'modifiable' is off"),
        (in_b("setlocal undolevels=-1"), "z", "d/b: 'undolevels' is off"),
        (in_b("setlocal readonly"), "z", "d/b: it is read-only"),
        (in_b("throw 'no'"), "z", "d/b: "),
        (in_b(kill), "z", "the engine"),
        ("autocmd BufReadPost */a call delete('d/b')".into(), "z", "d/b: the file is gone"),
        (
            "set swapfile updatecount=9 directory=. | call writefile(['x'], 'd/.b.swp')".into(),
            "z",
            "d/b: another editor",
        ),
        (
            "set swapfile updatecount=9 directory=. | for n in range(97, 112) | call writefile(['x'], '.a.sw' .. nr2char(n)) | endfor".into(),
            "z",
            "a: another editor",
        ),
        (on_change("vim.bo[vim.fn.bufnr('d/b$')].modifiable = false"), "z", "d/b: cannot make changes"),
        (
            "set swapfile updatecount=9 directory=. | call writefile(['x'], '.a.swp')".into(),
            "z",
            "a: another editor",
        ),
        (
            in_b("call setbufline(bufnr('^a$'), 1, 'x') | call setbufvar(bufnr('^a$'), '&modified', 0)"),
            "z",
            "a: it was changed",
        ),
        (on_change("vim.api.nvim_input('<C-c>') vim.uv.sleep(40)"), "z", "interrupted"),
    ] {
        println!("{setup}");
        let mut editor = project(TWO);
        editor.given(&setup).ex(&format!("Whittle s/x/{replacement}/g files=."));
        editor.wait_for("the error", |editor| !editor.eval("v:errmsg").is_empty()).expect_error(words);
        editor.expect_that(MODIFIED, "0").expect_that(LOADED, "1");
    }
}

#[test]
fn every_format_is_found_and_kept() {
    let formats: [(&[u8], &[u8]); 5] = [
        (b"a\r\nx\xc3\xa9\r\n", b"a\r\ny\r\n"),
        (b"\xef\xbb\xbfx\xc3\xa9\n", b"\xef\xbb\xbfy\n"),
        (b"\xe0\nx\xe9\n", b"\xe0\ny\n"),
        (b"\xff\xfex\0\xe9\0\n\0", b"\xff\xfey\0\n\0"),
        (b"x\xc3\xa9", b"y"),
    ];
    let mut editor = project(&[("0", "")]);
    for (index, (bytes, _)) in formats.iter().enumerate() {
        std::fs::write(path(&editor, &index.to_string()), bytes).unwrap();
    }
    editor
        .given("set nofixendofline")
        .ex("Whittle count /^xé$/ files=.")
        .expect_message("5 matches on 5 lines in 5 files");
    editor.ex("Whittle s/^xé$/y/ files=. | wall").expect_that("v:errmsg", "");
    for (index, (_, bytes)) in formats.iter().enumerate() {
        assert_eq!(std::fs::read(path(&editor, &index.to_string())).unwrap(), *bytes);
    }
}

#[cfg(unix)]
#[test]
fn a_name_stays_text_and_no_special_file_hangs_it() {
    use std::os::unix::ffi::OsStrExt;

    let names = ["%", "#a", "a|b c", "-x", "+q", "two\nlines", "$HOME", "[a]*"];
    let mut editor = project(&names.map(|name| (name, "x⏎")));
    let stray = path(&editor, "").join(std::ffi::OsStr::from_bytes(b"\xff"));
    std::fs::write(&stray, "x\n").unwrap();
    std::fs::hard_link(&stray, path(&editor, "same")).unwrap();
    std::os::unix::fs::symlink(".", path(&editor, "loop")).unwrap();
    editor.given("call system(['mkfifo', 'pipe'])").ex("Whittle s/x/xx/ files=.");
    editor.expect_message("9 substitutions on 9 lines in 9 files");
    expect_saved(&mut editor, &names.map(|name| (name, "xx⏎")));
    assert_eq!(std::fs::read(&stray).unwrap(), b"xx\n");
    editor.ex("argadd pipe").ex("Whittle trim files=@args").expect_error("pipe: not a file");
}

#[test]
fn execute_goes_across_files_too() {
    assert_eq!(
        project(TWO).lua("require('whittle').execute('s/x/z/g files=.')"),
        "{ lines = 2, matches = 3 }"
    );
}

#[test]
fn a_buffer_that_was_loaded_for_an_edit_is_like_any_other_when_entered() {
    let mut editor = project(&[("a.py", "x = 'x'⏎")]);
    editor.given("autocmd Syntax python setlocal textwidth=7");
    editor.ex("Whittle s/x/y/ files=.").expect_that("getbufvar('a.py', 'current_syntax')", "").ex("cfirst");
    editor.expect_that(
        "[&filetype, b:current_syntax, &buflisted, &eventignore, &textwidth]",
        "['python', 'python', 1, '', 7]",
    );
}

#[test]
fn a_tidy_on_saving_does_not_block_undo() {
    let mut editor = project(&[("a", "x ⏎")]);
    editor.config("{ blanks = { on_save = 'changed' } }").ex("Whittle s/x/y/ files=.");
    expect_saved(&mut editor, &[("a", "y⏎")]);
    expect_saved(editor.ex("Whittle undo"), &[("a", "x ⏎")]);
}

#[test]
fn an_absolute_glob_counts_and_a_bad_ignore_file_does_not() {
    let mut editor = project(&[(".ignore", "{a"), ("d/a", "x⏎"), ("d/e/b", "x⏎")]);
    let left_out = editor.given("cd d").eval("getcwd()->escape(' ')") + "/e";
    editor.ex(&format!("Whittle list /x/ files=!{left_out}")).expect_that(PLACES, "a1");
}

#[test]
fn undo_works_where_an_earlier_history_has_gone() {
    for setup in [
        "edit a | exe 'normal! rzrx' | silent write | enew | bdelete a",
        "set undolevels=0 | edit a | normal! rx",
    ] {
        let mut editor = project(TWO);
        expect_saved(editor.ex(setup).ex("Whittle s/x/z/g files=. | wall").ex("Whittle undo"), TWO);
    }
}

#[test]
fn undo_names_a_buffer_that_has_been_read_anew() {
    let mut editor = project(TWO);
    editor.ex("Whittle s/x/z/g files=. | wall").ex("bdelete a").ex("edit a").ex("Whittle undo");
    editor.expect_error("a has lost its undo history").expect_that(MODIFIED, "0");
}

#[test]
fn a_match_may_run_into_a_later_line_of_the_quickfix_list() {
    let mut editor = project(&[("a", "f(1,⏎2,⏎f(3)); stays⏎⏎f(4)⏎")]);
    editor.ex("vimgrep /f(/j a").ex(r"Whittle s/f(\_[^)]*)/X/ files=@quickfix");
    expect_saved(&mut editor, &[("a", "X); stays⏎⏎X⏎")]);
}

#[test]
fn a_file_that_is_loaded_in_vain_keeps_its_mark() {
    let mut editor = project(&[("a", "x⏎"), ("b", "xy⏎")]);
    editor.given("set shada='9 | edit b | mark A | wshada! ../marks | enew | bwipeout b | rshada! ../marks");
    editor.ex(r"Whittle s/\<x\>/z/ files=.").keys("'A").expect("xy");
}

#[test]
fn its_first_window_gets_the_options_of_its_filetype() {
    let mut editor = project(&[("a.md", "x⏎"), (".editorconfig", "[*]⏎indent_size = 3⏎")]);
    editor.given("autocmd FileType markdown setlocal linebreak shiftwidth=5");
    editor
        .ex("Whittle s/x/z/ files=.")
        .ex("cfirst")
        .expect_that("[&linebreak, &shiftwidth, v:errmsg]", "[1, 3, '']");
}

#[test]
fn once_unloaded_it_is_opened_as_usual() {
    let mut editor = project(&[("a.c", "xy⏎")]);
    editor.ex(r"Whittle s/x\>/z/e files=.").given("let g:calls = 0 | autocmd FileType c let g:calls += 1");
    editor.ex("edit a.c").expect_that("g:calls", "1");
}

#[test]
fn an_encoding_that_comes_before_utf8_is_tried() {
    let mut editor = project(&[("a", "\x1b$BF|\x1b(B⏎"), ("b", "日⏎")]);
    editor.given("set fileencodings=ucs-bom,iso-2022-jp,utf-8").ex("Whittle count /日/ files=.");
    editor.expect_message("2 matches on 2 lines in 2 files");
}

#[test]
fn the_global_ignore_file_counts_from_the_current_directory() {
    let mut editor = project(&[("git/ignore", "/a⏎"), ("p/.git/HEAD", ""), ("p/a", "x⏎"), ("p/b", "x⏎")]);
    editor.given("let [$HOME, $XDG_CONFIG_HOME] = [getcwd(), getcwd()]").ex("Whittle restart");
    editor.ex("cd p").ex("Whittle list /x/ files=.").expect_that(PLACES, "b1");
}

#[test]
fn a_new_buffer_counts_and_a_hidden_one_follows_its_file() {
    let mut editor = project(&[("a", "old⏎")]);
    editor.ex("edit a").ex("edit new").keys("ix<Esc>").ex("call writefile(['x'], 'a')");
    editor.run("vim.uv.fs_utime('a', 2e9, 2e9)").ex("Whittle s/x/z/ files=.");
    expect_saved(&mut editor, &[("a", "z⏎"), ("new", "z⏎")]);
}

#[test]
fn what_only_looks_like_an_obstacle_is_none() {
    let files = [("d/a", "x⏎for vim: see the manual⏎"), ("e/a", "x⏎")];
    for setup in ["set modeline", "set swapfile updatecount=9 directory=../tmp", "argadd d"] {
        let mut editor = project(&files);
        editor.given(setup).ex("Whittle s/x/z/ files=. files=@args");
        editor.expect_message("2 substitutions on 2 lines in 2 files");
    }
}

#[test]
fn prompts_leave_the_quickfix_window_alone() {
    let mut editor = project(TWO);
    editor.ex("Whittle list /x/ files=.").ex("Whittle s/x/z/c files=@quickfix").keys("yy");
    editor.expect_that("[bufname(), win_gettype(2), winnr('$')]", "['d/b', 'quickfix', 2]");
}

#[test]
fn squeeze_and_tidy_take_files() {
    let mut editor = project(&[("a", "x⏎⏎⏎y⏎")]);
    expect_saved(editor.ex("Whittle squeeze files=."), &[("a", "x⏎⏎y⏎")]);
    let mut editor = project(&[("a.c", "x⏎⏎⏎y⏎")]);
    editor.given("autocmd FileType c let b:whittle = #{blanks: #{most: 1}}");
    expect_saved(editor.ex("Whittle tidy files=."), &[("a.c", "x⏎⏎y⏎")]);
}

#[test]
fn paths_are_completed() {
    let mut editor = project(&[("d/a b", ""), ("d/.c", ""), ("do", "")]);
    for (typed, words) in [
        ("trim ", "files="),
        ("trim files=d", "files=d/,files=do"),
        ("squeeze files=!d/", r"files=!d/a\ b"),
        ("trim files=@a", "files=@args"),
        ("count /x/ in=code,s", "in=code,selection,in=code,string"),
    ] {
        editor.expect_that(&format!("getcompletion('Whittle {typed}', 'cmdline')->join(',')"), words);
    }
}

#[test]
fn under_silent_the_next_command_runs_after_a_refusal() {
    let mut editor = project(TWO);
    editor.given("edit a | setlocal readonly").ex("silent! Whittle s/x/z/ files=. | let g:went_on = 1");
    editor.expect_that(MODIFIED, "0").expect_that("exists('g:went_on')", "1");
}
