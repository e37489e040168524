//! Getting an engine, choosing among several, and checking an installation.

#[cfg(unix)]
mod compiling;
#[cfg(unix)]
mod fetching;
#[cfg(unix)]
mod publishing;
#[cfg(unix)]
mod site;

use crate::support::child::ROOT;
use crate::support::{Editor, copy_tree, editor};

fn health(editor: &mut Editor) -> String {
    let report = editor.given("checkhealth whittle").eval("join(getline(1, '$'))");
    editor.given("bwipeout!");
    report
}

#[test]
fn checkhealth_starts_the_engine() {
    let report = health(&mut editor(""));
    assert!(report.contains(&format!("answers, and is version {}", env!("CARGO_PKG_VERSION"))));
    assert!(report.contains("it came packed with the plugin"));
    let report = health(editor("").config("{ bin = 'nowhere' }"));
    assert!(report.contains("ERROR whittle: the engine nowhere is missing"));
}

#[test]
fn a_packed_copy_does_not_advise_the_build_that_it_refuses() {
    let mut editor = editor("");
    editor.ex("Whittle build").expect_error("came without its sources");
    editor.given("call delete('plug in/bin', 'rf')").ex("Whittle trim");
    editor.expect_error("the engine is missing; install the plugin again");
}

#[test]
fn a_program_in_the_current_directory_is_never_taken_for_the_engine() {
    for path in ["''", "'.'"] {
        let mut editor = editor("");
        editor.given(&format!("call rename('plug in/bin', 'project') | cd project | let $PATH = {path}"));
        editor.ex("Whittle trim").expect_error("the engine is missing");
        editor.config("{ bin = 'whittle' }").ex("Whittle trim").expect_error("the engine whittle is missing");
        editor.given("let $PATH = getcwd()").ex("Whittle trim").expect("");
        editor.given("let $PATH = ''").config("{ bin = './whittle' }").ex("Whittle trim").expect("");
    }
}

#[test]
fn an_engine_that_runs_can_be_replaced() {
    let mut editor = editor("ˇoneTwo_six");
    editor.keys("w").expect("oneˇTwo_six").run(
        "local system = require('whittle.engine.install.system')
        local engine = system.ROOT .. '/bin/whittle' .. system.EXE
        assert(vim.uv.fs_copyfile(engine, 'new'))
        assert(not system.replace('new', engine))",
    );
    editor.expect_that("filereadable('new')", "0").ex("Whittle s/x/y/").expect("oneTwo_siy");
    editor.ex("Whittle restart").ex("Whittle s/y/z/").expect("oneTwo_siz");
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
        assert_eq!(health(&mut editor).matches("older than its sources").count(), expected);
    }
}
