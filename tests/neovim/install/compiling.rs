//! `:Whittle build` and build.lua, with a script that stands for cargo.

use super::health;
use super::site::Site;
use crate::support::child::NEOVIM;
use crate::support::editor;

/// A clone with nothing published. Its cargo reports in pieces, waits while `hold` exists, and puts an
/// engine where the real one would.
fn with_cargo() -> Site {
    let site = Site::new();
    site.sh("git clone -q origin.git 'plug in'");
    site.script(
        "path/cargo",
        r#"PATH=/usr/bin:/bin; echo $$ >"$SITE/cargo.pid"
        printf Comp >&2; sleep 0.1; echo iling >&2
        while [ -e "$SITE/hold" ]; do sleep 0.02; done
        folder=$PWD/target/${CARGO_BUILD_TARGET:-$CONFIGURED_TARGET}/release
        mkdir -p "$folder"; cp "$SITE/engine" "$folder/whittle"
        echo "{\"executable\":null}"; echo "{\"executable\":\"$folder/whittle\"}""#,
    );
    site
}

#[test]
fn without_a_published_engine_it_compiles_in_the_background_but_only_if_asked() {
    let site = with_cargo();
    site.sh("touch hold");
    let mut editor = site.editor();
    editor.ex("Whittle trim").expect_error("; run :Whittle build");
    assert!(!site.path("cargo.pid").exists());
    editor.ex("Whittle build").wait_for("cargo", |_| site.path("cargo.pid").exists());
    editor.ex("Whittle trim").expect_error("still being built");
    editor.ex("Whittle build").expect_error("being built already");
    site.sh("rm hold");
    editor.wait_until_said("built and running").keys("w").expect("oneˇTwo six");
}

#[test]
fn a_bang_compiles_though_an_engine_is_published() {
    let site = with_cargo();
    site.add_all_sources();
    site.sh("git -C 'plug in' pull -q");
    site.publish();
    let mut editor = site.editor();
    editor.ex("Whittle build").wait_until_said("fetched and running");
    assert!(!site.path("cargo.pid").exists());
    assert!(
        health(editor.ex("Whittle build!").wait_until_said("built and running")).contains("was compiled")
    );
}

#[test]
fn a_target_for_cargo_does_not_hide_the_result() {
    let site = with_cargo();
    for (variable, folders) in [("CARGO_BUILD_TARGET", "release"), ("CONFIGURED_TARGET", "other\nrelease")] {
        let mut editor = site.editor();
        editor.given(&format!("let ${variable} = 'other'")).ex("Whittle build!");
        editor.wait_until_said("built and running").expect_engine();
        assert_eq!(site.sh("ls 'plug in/target'; rm -r 'plug in/target'"), folders);
    }
}

#[test]
fn build_says_if_another_engine_is_used() {
    let site = with_cargo();
    let mut editor = site.editor();
    editor.config("{ bin = vim.env.SITE .. '/engine' }").ex("Whittle build");
    editor.wait_until_said("is used instead; unset `bin`");
}

#[test]
fn a_failure_names_its_cause() {
    let mut editor = editor("");
    editor.given("call writefile(['nonsense'], 'plug in/Cargo.toml')").ex("Whittle build!");
    editor.wait_until_said("the build failed (error");

    let site = with_cargo();
    site.script(
        "path/cargo",
        "[ $1 = --version ] && echo 'cargo 1.9.0 (a)' || { echo 'error: lock file' >&2; exit 101; }",
    );
    site.editor()
        .ex("Whittle build")
        .wait_until_said("cargo 1.9 is too old, 1.88 is needed; run rustup update");
}

#[test]
fn the_root_build_file_runs_by_itself() {
    let site = Site::cloned();
    let run = |settings: &str| {
        let mut neovim = site.command(&NEOVIM);
        neovim.env("PATH", site.path("path")).args(["--clean", "--cmd", settings, "-l", "plug in/build.lua"]);
        neovim.output().unwrap()
    };
    let refused = run("let g:whittle = { 'fetch': v:false }");
    assert!(String::from_utf8_lossy(&refused.stderr).contains("whittle: cargo is not on the PATH"));
    assert_eq!((refused.status.success(), site.fetches()), (false, 0));
    assert!(run("").status.success());
    assert_eq!((site.editor().expect_engine().said().len(), site.fetches()), (0, 1));
}

/// As a plugin manager may do it: without a pause, and with "abort" to cancel.
const DRIVE: &str = "local build, resumptions = coroutine.create(loadfile(vim.env.PLUGIN .. '/build.lua')), 0
    local start = vim.uv.hrtime()
    repeat
        local _, line = assert(coroutine.resume(build))
        resumptions = resumptions + 1
        vim.wait(0)
    until line == 'Compiling'
    assert(resumptions < 5 + (vim.uv.hrtime() - start) / 5e6, 'it spins')";

#[test]
fn the_root_build_file_yields_its_progress_and_can_be_aborted() {
    let site = with_cargo();
    site.sh("touch hold");
    let mut editor = site.editor();
    editor.run(&format!("{DRIVE} assert(select(2, coroutine.resume(build, 'abort')):find('cancelled'))"));
    editor.wait_for("cargo's end", |_| site.sh("kill -0 $(cat cargo.pid) || echo gone") == "gone");

    site.sh("rm hold");
    editor.run(&format!(
        "{DRIVE} while coroutine.status(build) ~= 'dead' do assert(coroutine.resume(build)) vim.wait(0) end"
    ));
    editor.keys("w").expect("oneˇTwo six");
}
