//! How paths are spelt. Much of this is put to the test only where names ignore letter case, or on
//! Windows: see `make test-windows`.

use crate::across::{path, project};
use crate::support::Editor;

fn tree() -> Editor {
    let names = ["a.c", "src/b.c", "src/[id]/c.c", "src-old/d.c", "src0", "srcZ", ".git/e"];
    let mut editor = project(&names.map(|name| (name, "x⏎")));
    editor.given("set shellslash&");
    editor
}

fn is_windows(editor: &mut Editor) -> bool {
    editor.eval("has('win32')") == "1"
}

fn ignores_case(editor: &mut Editor) -> bool {
    editor.eval("isdirectory('SRC')") == "1"
}

#[track_caller]
fn listed(editor: &mut Editor, values: &str) -> String {
    editor.ex(&format!("Whittle list /x/ {values}")).expect_that("v:errmsg", "").given("cclose");
    editor.eval("getqflist()->map('fnamemodify(bufname(v:val.bufnr), \":t\")')->join()")
}

#[test]
fn files_come_in_the_same_order_everywhere() {
    assert_eq!(listed(&mut tree(), "files=."), "a.c d.c c.c b.c src0 srcZ");
}

#[test]
fn a_folder_ends_in_the_systems_separator_or_a_slash() {
    let mut editor = tree();
    let own = if is_windows(&mut editor) { "\\" } else { "/" };
    let absolute = editor.eval("getcwd()") + "/src/b.c";
    for (value, names) in
        [("src/*.c", "b.c"), ("./src/[id]/", "c.c"), ("src/**/*.c", "c.c b.c"), (&absolute, "b.c")]
    {
        for separator in ["/", own] {
            assert_eq!(listed(&mut editor, &format!("files={}", value.replace('/', separator))), names);
        }
    }
    let completed = editor.eval(&format!("getcompletion('Whittle list /x/ files=src{own}', 'cmdline')[0]"));
    assert_eq!(listed(&mut editor, &completed), "c.c", "{completed}");
}

#[test]
fn unsaved_text_counts_however_the_directory_was_reached() {
    let mut directories = vec!["project"];
    if ignores_case(&mut tree()) {
        directories.push("PROJECT");
    }
    if cfg!(unix) {
        directories.push("link");
    }
    for directory in directories {
        let mut editor = tree();
        #[cfg(unix)]
        std::os::unix::fs::symlink("project", path(&editor, "../link")).unwrap();
        editor.given(&format!("cd ../{directory}"));
        for name in ["src/b.c", "src/new.c", &format!("../{directory}/new/new.c")] {
            editor.given(&format!("edit {name} | call setline(1, 'unsaved')"));
        }
        editor.ex("Whittle s/unsaved/y/ files=.").expect("y");
        editor.expect_that("getbufinfo()->filter('getbufline(v:val.bufnr, 1) == [\"y\"]')->len()", "3");
    }
}

#[test]
fn a_path_in_another_letter_case_is_the_same_file_or_none() {
    let mut editor = tree();
    editor.given("edit src/b.c | call setline(1, 'unsaved')").ex(r"Whittle s/unsaved/&\#/ files=SRC/B.c");
    if ignores_case(&mut editor) {
        editor.expect("unsaved1").ex(r"Whittle s/unsaved/&\#/ files=SRC files=src").expect("unsaved11");
    } else {
        editor.expect_error("no file in `SRC/B.c`");
    }
    for name in [".GIT", ".git.", "GIT~1"] {
        editor.ex(&format!("Whittle count /x/ files={name}/e")).expect_error("no file in");
    }
}

#[test]
fn an_edit_across_files_keeps_cr_lf_in_small_and_large_ones() {
    let (small, large) = ("x é\r⏎", "x é\r⏎".repeat(30_000));
    let mut editor = project(&[("d/small", small), ("large", &large)]);
    editor.given("set shellslash& fileformats&").ex("Whittle s/é$/ü/ files=.").ex("wall");
    editor.expect_that("v:errmsg", "");
    for (name, rows) in [("d/small", 1), ("large", 30_000)] {
        assert!(std::fs::read_to_string(path(&editor, name)).unwrap() == "x ü\r\n".repeat(rows), "{name}");
    }
}
