//! A file that `files=` loads, or finds hidden, is none the worse for it.

use crate::across::{MODIFIED, expect_saved, path, project};
use crate::support::{Editor, editor};

const SWAP_FILES: &str = "set swapfile updatecount=200 directory=. nofsync";

/// Another Neovim in the same project.
fn beside(first: &Editor, setup: &str) -> Editor {
    let mut other = editor("");
    other.lua_with("vim.fn.chdir(...)", vec![path(first, "").to_str().unwrap().into()]);
    other.given(setup);
    other
}

#[test]
fn a_missing_final_newline_stays_missing() {
    let mut editor = project(&[("a", "x⏎end"), ("b", "x\r⏎end"), ("c", "x⏎"), ("open", "x")]);
    editor.ex("edit open").ex("Whittle s/x/y/ files=.").ex("edit a");
    expect_saved(&mut editor, &[("a", "y⏎end"), ("b", "y\r⏎end"), ("c", "y⏎"), ("open", "y⏎")]);
    expect_saved(editor.ex("Whittle undo"), &[("a", "x⏎end"), ("b", "x\r⏎end")]);
}

#[test]
fn editorconfig_may_ask_for_the_final_newline() {
    let mut editor =
        project(&[("a", "x"), ("b", "x"), (".editorconfig", "[a]⏎insert_final_newline = true⏎")]);
    expect_saved(editor.ex("Whittle s/x/y/ files=."), &[("a", "y⏎"), ("b", "y")]);
}

#[test]
fn a_file_that_was_loaded_in_vain_gets_its_final_newline_as_usual() {
    let mut editor = project(&[("a", "xy")]);
    editor.given("badd a");
    expect_saved(editor.ex(r"Whittle s/x\>/z/e files=.").ex("edit a").keys("x"), &[("a", "y⏎")]);
}

#[test]
fn a_stale_buffer_is_read_anew_or_refused_wherever_it_is() {
    for windows in ["edit a", "edit a | new", "edit a | tabnew", "edit a | enew"] {
        let stale = |option: &str| {
            println!("{windows}, {option}");
            let mut editor = project(&[("a", "x old⏎"), ("b", "x⏎")]);
            editor.given(&format!("set {option} | {windows}"));
            editor.run("vim.fn.writefile({ 'x new' }, 'a') vim.uv.fs_utime('a', 2e9, 2e9)");
            editor
        };
        expect_saved(stale("autoread").ex("Whittle s/x/y/ files=."), &[("a", "y new⏎"), ("b", "y⏎")]);
        let mut editor = stale("noautoread");
        for _ in 0..2 {
            editor.ex("Whittle s/x/y/ files=.").expect_error("a: it has been changed on disk");
        }
        editor.expect_that(MODIFIED, "0").ex("buffer ^a$ | edit").ex("Whittle s/x/y/ files=.");
        expect_saved(&mut editor, &[("a", "y new⏎")]);
    }
}

#[test]
fn marks_outlast_the_session() {
    const SHADA: &str = "set shada='100 shadafile=../marks";
    for command in [
        r"s/\<x\>/y/ files=. | wall",
        r"s/x\>/y/ files=. | wall | Whittle undo | wall",
        "count /x/ in=code files=.",
    ] {
        println!("{command}");
        let mut first = project(&[("a.c", "x⏎two⏎three⏎"), ("b.c", "xx_⏎two⏎")]);
        first.given(SHADA).given("edit a.c | 3mark m | edit b.c | 2mark m | 2mark B | wshada!");
        let mut second = beside(&first, &format!("{SHADA} | rshada"));
        second.ex(&format!("Whittle {command}")).expect_that("v:errmsg", "").ex("qall");
        second.child.process.wait().unwrap();
        let mut third = beside(&first, &format!("{SHADA} | rshada"));
        third.given("edit a.c").expect_that("line(\"'m\")", "3");
        third.given("edit b.c").expect_that("[line(\"'m\"), line(\"'B\")]", "[2, 2]");
    }
}

#[test]
fn a_file_that_a_prompt_left_in_view_is_listed() {
    // Neovim 0.12 would not save the marks of an unlisted one.
    project(&[("a", "x⏎")])
        .ex("Whittle s/x/y/c files=.")
        .keys("n")
        .expect_that("[@%, &buflisted]", "['a', 1]");
}

#[test]
fn the_folds_of_a_hidden_buffer_stay_on_their_text() {
    const FOLDS: &str = "range(1, line('$'))->filter('foldlevel(v:val)')
        ->map('getline(v:val) .. foldlevel(v:val) .. (foldclosed(v:val) > 0 ? \"-\" : \"+\")')->join()";
    let folds = FOLDS.replace('\n', "");
    for hiding in ["enew", "new | wincmd p | close", "tabnew | tabonly"] {
        for commands in [
            r"Whittle s/x/y\ry/ files=.",
            "Whittle drop /x/ files=.",
            r"Whittle s/x/x\r/ files=. | Whittle s/x/y\r/ files=.",
            r"Whittle s/x/x\r/ files=. | Whittle s/x/y\r/ files=. | Whittle undo",
            "lua require('whittle').execute('drop /x/', { buf = vim.fn.bufnr('^a$') })",
        ] {
            println!("{hiding}, {commands}");
            let mut editor = project(&[("a", "x⏎x⏎a⏎b⏎c⏎d⏎x⏎e⏎f⏎g⏎")]);
            editor.given("edit a | 4,5fold | 3,6fold | 8,9fold | 3foldopen | 8foldopen");
            editor.expect_that(&folds, "a1+ b2- c2- d1+ e1+ f1+").given(hiding);
            editor
                .ex(commands)
                .ex("buffer ^a$")
                .expect_that("[&modified, &buftype, v:errmsg]", "[1, '', '']");
            editor.expect_that(&folds, "a1+ b2- c2- d1+ e1+ f1+");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn more_files_change_than_may_be_open() {
    let names: Vec<_> = (0..300).map(|number| format!("f{number}")).collect();
    let with_text = |text| names.iter().map(|name| (name.as_str(), text)).collect::<Vec<_>>();
    let mut editor = project(&with_text("x⏎"));
    editor.given(SWAP_FILES).given("call system(['prlimit', '--nofile=256:256', '--pid=' .. getpid()])");
    editor.expect_that("v:shell_error", "0");
    expect_saved(editor.ex("Whittle s/x/y/ files=."), &with_text("y⏎"));
    expect_saved(editor.ex("Whittle undo"), &with_text("x⏎"));
    editor
        .expect_that("swapname('^f99$')", "")
        .ex("edit f99")
        .expect_that("swapname('')->fnamemodify(':t')", ".f99.swp");
}

#[cfg(unix)]
#[test]
fn a_swap_file_is_in_the_way_if_its_editor_lives_or_had_changes() {
    for (keys, is_alive, is_refused) in [("", false, false), ("A!<Esc>", false, true), ("", true, true)] {
        let mut editor = project(&[("a", "x⏎x⏎"), ("b", "x⏎")]);
        let mut other = beside(&editor, SWAP_FILES);
        other.ex("edit a").keys(keys).given("preserve");
        let _living = is_alive.then_some(other);
        assert!(path(&editor, ".a.swp").exists());
        editor
            .given(SWAP_FILES)
            .ex("Whittle s/x/y/n files=.")
            .expect_message("3 matches on 3 lines in 2 files");
        editor.ex("Whittle s/x/y/ files=.");
        if is_refused {
            editor.expect_error("a: another editor").expect_that(MODIFIED, "0");
        } else {
            expect_saved(&mut editor, &[("a", "y⏎y⏎"), ("b", "y⏎")]);
        }
    }
}

#[test]
fn wildignore_does_not_hide_temporary_files() {
    // Neovim only expands a path that may have a wildcard, as a short name on Windows does.
    let temporary =
        tempfile::Builder::new().prefix("USER~1").tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let mut editor = Editor::start(|command| _ = command.env("TMPDIR", temporary.path()));
    editor.text(&"item⏎".repeat(20_000)).given("set wildignore=*");
    editor.ex("%Whittle s/item/ITEM/").expect(&"ITEM⏎".repeat(20_000));
}

#[test]
fn a_file_on_disk_has_the_lines_that_loading_would_give() {
    let long = "x".repeat(70_000) + "\r⏎x\r⏎";
    let texts = [
        "x\r⏎\r⏎ax\r⏎",
        "x\r⏎x",
        "x\r⏎x\r",
        "x\r\r⏎a\rx\r⏎",
        "x\r⏎x⏎",
        "x⏎x\r⏎",
        "⏎x\r⏎",
        "x\rx\r",
        "x\rx\rx⏎",
        "x⏎x⏎",
        "\u{feff}x\r⏎",
        "x\r⏎\u{1a}",
        "x\r⏎x\u{1a}",
        &long,
    ];
    let names: Vec<_> = (0..texts.len()).map(|index| format!("{index:02}")).collect();
    let mut editor = project(&names.iter().map(String::as_str).zip(texts).collect::<Vec<_>>());
    for formats in ["unix,dos", "dos,unix", "unix", "dos", "mac", "dos,mac", "unix,mac", "mac,unix,dos", ""] {
        for pattern in ["^.*$", "x$", r"x\r$"] {
            let [on_disk, loaded] = ["", "| call map(readdir('.'), 'bufload(bufadd(v:val))')"].map(|load| {
                editor.given(&format!(
                    "silent %bwipeout! | call setreg('z', []) | set fileformats={formats} {load}"
                ));
                editor.given(&format!("silent! Whittle yank /{pattern}/ reg=z files=."));
                editor.eval("getreg('z', 1, 1)->map('[len(v:val), v:val[-9:]]')")
            });
            assert_eq!(on_disk, loaded, "{pattern} with {formats}");
        }
    }
}

#[test]
fn reading_loads_no_file_for_its_line_ends() {
    let mut editor = project(&[("dos", "x\r⏎x\r⏎"), ("mixed", "x\r⏎x⏎")]);
    editor.given("let g:loads = 0 | autocmd BufReadPre * let g:loads += 1");
    editor.ex("Whittle count /x$/ files=.").expect_message("3 matches on 3 lines in 2 files");
    editor.expect_that("g:loads", "0");
}

#[test]
fn with_autochdir_and_another_directory_each_buffer_keeps_its_file() {
    let mut editor = project(&[("a", "x⏎"), ("d/b", "x⏎"), ("d/c", "x⏎")]);
    editor.given("set autochdir | edit d/b | split c | cd ..").ex("Whittle s/x/y/ files=.");
    expect_saved(&mut editor, &[("a", "y⏎"), ("d/b", "y⏎"), ("d/c", "y⏎")]);
}
