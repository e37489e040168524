//! Building the engine, and checking an installation.

use crate::support::child::ROOT;
use crate::support::{Editor, copy_tree, editor};

#[test]
fn checkhealth_starts_the_engine() {
    let report = |editor: &mut Editor| editor.given("checkhealth whittle").eval("join(getline(1, '$'))");
    assert!(
        report(&mut editor("")).contains(&format!("answers, and is version {}", env!("CARGO_PKG_VERSION")))
    );
    assert!(
        report(editor("").config("{ bin = 'nowhere' }"))
            .contains("ERROR whittle: the engine nowhere is missing")
    );
}

#[test]
fn build_names_what_it_lacks() {
    editor("").ex("Whittle build").expect_error("came without its sources");
    editor("").given("let $PATH = ''").ex("Whittle build").expect_error("cargo is not on the PATH");
    let mut editor = editor("");
    editor.given("call writefile(['nonsense'], 'plug in/Cargo.toml')").ex("Whittle build");
    editor
        .wait_for("the build", |editor| !editor.eval("v:errmsg").is_empty())
        .expect_error("the build failed (error");
}

/// A clone without an engine, and a cargo that reports in pieces and then puts one in its place.
#[cfg(unix)]
fn unbuilt_clone() -> Editor {
    let mut editor = editor("ˇoneTwo");
    std::fs::copy(format!("{ROOT}/build.lua"), editor.folder.path().join("plug in/build.lua")).unwrap();
    editor.run(
        "vim.fn.rename('plug in/bin', 'made') vim.fn.writefile({}, 'plug in/Cargo.toml')
        vim.fn.writefile({ '#!/bin/sh', 'printf Comp >&2; sleep 0.1; echo iling >&2',
            'while [ ! -e ../go ]; do sleep 0.05; done; mkdir target; cp -R ../made target/release' }, 'cargo')
        vim.fn.setfperm('cargo', 'rwx------')
        vim.env.PATH = vim.fn.getcwd() .. ':/usr/bin:/bin'",
    );
    editor
}

#[cfg(unix)]
#[test]
fn build_runs_in_the_background_and_starts_the_engine() {
    let mut editor = unbuilt_clone();
    editor.ex("Whittle build").ex("Whittle trim").expect_error("still being built");
    editor.ex("Whittle build").expect_error("being built already").given("call writefile([], 'go')");
    editor.wait_for("the build", |editor| editor.eval("execute('messages')").contains("built and running"));
    editor.keys("w").expect("oneˇTwo");
}

#[cfg(unix)]
#[test]
fn build_says_if_another_engine_is_used() {
    let mut editor = unbuilt_clone();
    editor.config("{ bin = 'made/whittle' }").given("call writefile([], 'go')").ex("Whittle build");
    editor.wait_for("the build", |editor| !editor.eval("v:errmsg").is_empty());
    editor.expect_error("is used instead; unset `bin`");
}

#[cfg(unix)]
#[test]
fn the_root_build_file_yields_its_progress() {
    let mut editor = unbuilt_clone();
    editor.run(
        "local build = coroutine.create(loadfile('plug in/build.lua'))
        repeat
            local _, line = assert(coroutine.resume(build))
            if line == 'Compiling' then vim.fn.writefile({}, 'go') end
            vim.wait(10)
        until coroutine.status(build) == 'dead'",
    );
    editor.keys("w").expect("oneˇTwo");
}

#[test]
fn an_engine_that_is_older_than_its_sources_says_so_once() {
    let warnings = |editor: &mut Editor| {
        editor.ex("Whittle trim").ex("Whittle restart").ex("Whittle trim").run("vim.wait(50)");
        editor.eval("execute('messages')").matches("older than its sources; run :Whittle build").count()
    };
    assert_eq!(warnings(&mut editor("")), 0);
    for (addition, expected) in [("", 0), ("// newer", 1)] {
        let mut editor = editor("");
        let sources = editor.folder.path().join("plug in/src");
        copy_tree(&std::path::Path::new(ROOT).join("src"), &sources);
        std::fs::write(
            sources.join("lib.rs"),
            std::fs::read_to_string(sources.join("lib.rs")).unwrap() + addition,
        )
        .unwrap();
        assert_eq!(warnings(&mut editor), expected);
        let report = editor.given("checkhealth whittle").eval("join(getline(1, '$'))");
        assert_eq!(report.matches("older than its sources").count(), expected);
    }
}
