//! Which files and lines `files=` takes, and what it says of the others.

use crate::across::{PLACES, project};
use crate::support::Editor;

fn tree() -> Editor {
    let names = ".env .ci/a .ci/.b .git/a a.c app/[id]/p app/i/p app/{x,y} d/.env d/app/[id]/p d/b.c out/a out/.b out/c.log";
    let files: Vec<_> = names.split(' ').map(|name| (name, "x⏎")).collect();
    project(&[&files[..], &[(".ignore", "out/⏎*.log⏎")]].concat())
}

#[track_caller]
fn expect_listed(editor: &mut Editor, rows: &[(&str, &str)]) {
    for (values, names) in rows {
        editor.ex(&format!("Whittle list /x/ {values}")).expect_that("v:errmsg", "").given("cclose");
        assert_eq!(editor.eval(PLACES).replace('1', ""), *names, "{values}");
    }
}

#[test]
fn the_brackets_of_a_path_are_plain() {
    let mut editor = tree();
    // There a backslash separates folders.
    if editor.eval("has('win32')") == "0" {
        expect_listed(&mut editor, &[(r"files=app/\[id\]/", "app/[id]/p")]);
    }
    expect_listed(
        &mut editor,
        &[
            ("files=app/[id]/", "app/[id]/p"),
            ("files=./app/[id]/p", "app/[id]/p"),
            ("files=app/{x,y}", "app/{x,y}"),
            ("files=app/[ij]/", "app/i/p"),
            ("files=app/ files=!app/[id]/", "app/i/p app/{x,y} d/app/[id]/p"),
        ],
    );
}

#[test]
fn a_path_is_taken_though_hidden_or_ignored_but_not_what_is_so_inside_it() {
    expect_listed(
        &mut tree(),
        &[
            ("files=out/ files=a.c", "a.c out/a"),
            ("files=out/c.log", "out/c.log"),
            ("files=.ci", ".ci/a"),
            ("files=out hidden=yes", "out/.b out/a"),
            ("files=. files=out/ files=!app/", "a.c d/b.c out/a"),
            ("files=. files=*.c", "a.c d/b.c"),
        ],
    );
}

#[test]
fn a_dot_or_hidden_yes_takes_hidden_names() {
    expect_listed(
        &mut tree(),
        &[
            ("files=.env", ".env d/.env"),
            ("files=.*", ".ci/.b .ci/a .env d/.env"),
            ("files=.ci/*", ".ci/a"),
            ("files={.e*,a.c}", ".env a.c d/.env"),
            ("files=a files=.env", ".env d/.env"),
            ("files=!app/ hidden=yes", ".ci/.b .ci/a .env a.c d/.env d/b.c"),
        ],
    );
    tree().ex("Whittle trim hidden=yes").expect_error("needs `files=`");
}

#[cfg(unix)]
#[test]
fn no_path_takes_git_follows_a_link_or_leaves_the_directory() {
    let mut editor = tree();
    editor.run(
        "vim.uv.fs_symlink('d', 'link') vim.uv.fs_symlink('a.c', 'alias') vim.fn.writefile({ 'x' }, '../up')",
    );
    let outside = editor.eval("fnamemodify('../up', ':p')->escape(' ')");
    for value in
        [".git", ".git/a", ".git/* hidden=yes", "link/", "link/b.c", "alias", "../up", "d/../../up", &outside]
    {
        editor.ex(&format!("Whittle count /x/ files={value}")).expect_error("no file in");
    }
}

#[test]
fn a_glob_that_takes_no_file_is_named() {
    let mut editor = tree();
    editor.ex("Whittle count /x/ files=*.c files=*.h");
    editor.expect_message("2 matches on 2 lines in 2 files; no file in `*.h`");
    editor.ex("Whittle trim files=*.c files=*.log").expect_message("no file in `*.log`");
    editor.ex("Whittle s/z/y/ files=*.c files=*.h").expect_error("not found: z; no file in `*.h`");
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_that_cannot_be_read_stops_only_the_globs_that_concern_it() {
    let mut editor = project(&[("src/a.c", "x⏎"), ("private/b.c", "x⏎")]);
    // Root reads everything, unless it gives that up.
    editor.run(
        r#"local rights, engine = '-dac_override,-dac_read_search', vim.env.PLUGIN .. '/bin/whittle'
        local wrapper = vim.uv.getuid() == 0 and ('setpriv --bounding-set=%s --inh-caps=%s'):format(rights, rights) or ''
        vim.fn.writefile({ '#!/bin/sh', ('exec %s "%s"'):format(wrapper, engine) }, '../engine')
        vim.fn.setfperm('../engine', 'rwx------')
        vim.fn.setfperm('private', '---------')
        require('whittle').setup({ bin = '../engine' })"#,
    );
    editor.ex("Whittle count /x/ files=src/*.c").expect_message("1 match on 1 line in 1 file");
    editor
        .ex("Whittle count /x/ files=src/")
        .expect_message("1 match on 1 line in 1 file; private/ cannot be read");
    editor.ex("Whittle count /x/ files=*.c").expect_error("private: permission denied");
    editor.given("call setfperm('private', 'rwx------')");
}
