//! A user without Rust gets the engine from the clone's origin.

use std::io::{Read, Write};
use std::net::TcpListener;

use super::health;
use super::site::Site;
use crate::support::Editor;
use crate::support::child::{ENGINE, NEOVIM};

const FETCHING: &str = "the engine is being fetched from the plugin's origin";
const ONE_ENGINE: &str = "whittle-K whittle-K.txt";

fn wait_for_fetches(editor: &mut Editor, site: &Site, count: usize) {
    editor.wait_for("the fetch", |_| site.fetches() == count);
}

fn wait_for_subwords(editor: &mut Editor) {
    editor.wait_for("the engine", |editor| editor.keys("0w").eval("col('.')") == "4");
}

#[test]
fn the_first_command_waits_for_the_engine_and_the_clone_stays_as_it_was() {
    let site = Site::cloned();
    let snapshot =
        "cd 'plug in'; git status --porcelain; find .git -type f ! -name index | sort | xargs cksum";
    let before = site.sh(snapshot);
    let mut editor = site.editor();
    assert_eq!(editor.expect_engine().said(), [FETCHING]);
    assert_eq!((site.sh(snapshot), site.stored()), (before, ONE_ENGINE.into()));

    let report = health(&mut editor);
    assert!(report.contains(&site.sh("git -C origin.git for-each-ref --format='%(refname)' refs/engines")));
    assert!(report.contains(&format!("built from commit {}", site.sh("git -C work rev-parse HEAD"))));
    site.sh("rm -rf path/git 'plug in/.git'");
    assert_eq!((site.editor().expect_engine().said().len(), site.fetches()), (0, 1));
}

#[test]
fn every_kind_of_clone_fetches() {
    let site = Site::new();
    site.publish();
    for clone in [
        "git clone -q --depth=1 \"file://$SITE/origin.git\" 'plug in'",
        "git clone -q --filter=blob:none \"file://$SITE/origin.git\" 'plug in'",
        "git clone -q -c core.autocrlf=true origin.git 'plug in'",
        "git clone -q --separate-git-dir=apart origin.git 'plug in'",
        "git clone -q origin.git 'plug in'; git -C 'plug in' remote set-url origin ../origin.git",
        "git clone -q origin.git other; git -C other worktree add -q --detach '../plug in'",
    ] {
        println!("{clone}");
        site.sh(&format!("rm -rf 'plug in'; {clone}"));
        // As when git has started Neovim to edit a commit message.
        site.editor()
            .given("let $GIT_DIR = $SITE .. '/work/.git' | let $GIT_COMMON_DIR = $GIT_DIR")
            .expect_engine();
    }
}

#[test]
fn the_real_engine_survives_the_trip() {
    let site = Site::new();
    site.add_all_sources();
    site.sh(&format!("cp '{ENGINE}' real; strip real"));
    assert!(site.try_to_publish(&site.path("real"), "", "").status.success());
    site.sh("git clone -q origin.git 'plug in'");
    site.editor().expect_engine();
}

#[test]
fn vim_pack_needs_no_hook() {
    let site = Site::new();
    site.publish();
    let mut editor = site.editor();
    // Before 0.12, this is what a user does by hand.
    editor.run(
        "local origin = 'file://' .. vim.env.SITE .. '/origin.git'
        vim.opt.packpath:append(vim.fn.stdpath('data') .. '/site')
        if vim.pack then return vim.pack.add({ { src = origin, name = 'whittle' } }, { confirm = false, load = true }) end
        vim.fn.system({ 'git', 'clone', origin, vim.fn.stdpath('data') .. '/site/pack/a/opt/whittle' })
        vim.cmd.packadd('whittle')",
    );
    editor.expect_engine();
}

#[test]
fn neither_a_key_nor_a_write_waits() {
    let site = Site::cloned();
    site.sh("touch hold");
    let mut editor = site.editor();
    editor.keys("w0w").expect("oneTwo ˇsix");
    assert_eq!(editor.said(), [FETCHING]);
    editor
        .config("{ blanks = { on_save = 'all' } }")
        .ex("write saved")
        .expect_that("readfile('saved')[0]", "oneTwo six");
    site.sh("rm hold");
    wait_for_subwords(&mut editor);
    assert_eq!(site.fetches(), 1);
}

#[test]
fn ctrl_c_cancels_and_so_does_quitting() {
    let site = Site::cloned();
    site.sh("touch hold");
    let mut editor = site.editor();
    editor.ex("Whittle s/one/1/");
    wait_for_fetches(&mut editor, &site, 1);
    editor.keys("<C-c>").wait_until_said("interrupted").given("let v:errmsg = ''");
    editor.keys("w").expect("oneTwo ˇsix");
    assert_eq!((site.fetches(), site.stored()), (1, "".into()));

    editor.ex("Whittle build");
    wait_for_fetches(&mut editor, &site, 2);
    editor.ex("qall!").child.process.wait().unwrap();
    assert_eq!(site.stored(), "");
}

#[test]
fn what_a_killed_neovim_leaves_goes_at_the_next_fetch() {
    let site = Site::cloned();
    site.sh("touch hold");
    wait_for_fetches(site.editor().keys("w"), &site, 1);
    assert!(site.stored().starts_with("fetch-"));
    site.sh("rm hold");
    site.editor().expect_engine();
    assert_eq!(site.stored(), ONE_ENGINE);
}

#[test]
fn each_obstacle_gets_one_line_and_no_key_tries_again() {
    let site = Site::cloned();
    for (obstacle, removal, line) in [
        ("mv origin.git away", "mv away origin.git", "a git repository`; run :Whittle build"),
        ("mv path/git away", "mv away path/git", "without git; install git"),
        ("mv 'plug in/.git' away", "mv away 'plug in/.git'", "without .git; install a git clone"),
        (
            "git -C 'plug in' remote rename origin a",
            "git -C 'plug in' remote rename a origin",
            "no remote `origin`",
        ),
        ("echo >>'plug in/Cargo.lock'", "git -C 'plug in' checkout -q .", "; install Rust (cargo)"),
        ("rm -r 'plug in/bin'; touch 'plug in/bin'", "rm 'plug in/bin'", "fetch failed: `not a directory`"),
    ] {
        site.sh(&format!("rm -f fetches; {obstacle}"));
        let mut editor = site.editor();
        editor.keys("w").wait_until_said(line).keys("bwbw").expect("oneTwo ˇsix");
        assert_eq!(editor.said().iter().filter(|said| *said != FETCHING).count(), 1, "{obstacle}");
        assert!(site.fetches() <= 1);
        let fits = "vim.fn.strwidth(require('whittle.nvim.message').shortened(vim.fn.execute('1messages'):sub(2))) <= vim.v.echospace";
        assert_eq!(
            editor.given("set columns=80").lua(fits),
            "true",
            "{obstacle} would end in a hit-enter prompt"
        );
        editor.given("set columns=200").ex("Whittle trim").expect_error(line);
        site.sh(removal);
        editor.expect_engine();
        site.sh("rm 'plug in'/bin/*");
    }
}

#[test]
fn a_read_only_folder_is_named() {
    let site = Site::cloned();
    // Root has to give up its right to ignore permissions.
    let plain_user = if site.sh("id -u") == "0" { "setpriv --bounding-set=-dac_override" } else { "" };
    let error = site.sh(&format!(
        "chmod a-w 'plug in'; {plain_user} '{}' --clean -l 'plug in/build.lua' 2>&1 || chmod u+w 'plug in'",
        *NEOVIM
    ));
    assert!(error.contains("read-only") && error.contains("; make it writable"), "{error}");
}

#[test]
fn an_engine_for_another_platform_is_not_taken() {
    let site = Site::new();
    assert!(site.try_to_publish(&site.path("engine"), "windows-x86_64", "").status.success());
    site.sh("git clone -q origin.git 'plug in'");
    let mut editor = site.editor();
    editor.ex("Whittle trim").expect_error("no engine for this version and system");
    editor.ex("Whittle build").wait_until_said("; install Rust (cargo)");
}

#[test]
fn nothing_asks_for_a_password() {
    let site = Site::cloned();
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = server.local_addr().unwrap();
    std::thread::spawn(move || {
        for mut client in server.incoming().flatten() {
            let refusal = "HTTP/1.1 401 No\r\nWWW-Authenticate: Basic\r\nConnection: close\r\n\r\n";
            client.read(&mut [0; 4096]).and_then(|_| client.write_all(refusal.as_bytes())).ok();
        }
    });
    site.script("ask", "echo >\"$SITE/asked\"");
    site.script("path/ssh", "echo \"$* $SSH_ASKPASS_REQUIRE\" >&2; exit 255");
    site.sh(&format!(
        "cd 'plug in'; git remote set-url origin http://{address}/a; git config core.askPass \"$SITE/ask\""
    ));
    let mut editor = site.editor();
    editor
        .given("let $GIT_ASKPASS = $SITE .. '/ask' | let $SSH_ASKPASS = $GIT_ASKPASS | let $no_proxy = '*'");
    editor.ex("Whittle trim").expect_error("fetch failed: `");
    assert!(!site.path("asked").exists());
    site.sh("git -C 'plug in' remote set-url origin localhost:a");
    editor.ex("Whittle trim").expect_error("`-o BatchMode=yes ");
}

#[test]
fn an_origin_that_stalls_is_given_up() {
    let site = Site::cloned();
    site.sh("touch hold");
    let mut editor = site.editor();
    editor.run("require('whittle.engine.install.child').SILENCE_MS = 1000");
    editor.ex("Whittle trim").expect_error("`origin does not answer`; run");
}

#[test]
fn a_damaged_engine_at_origin_is_refused_and_the_old_one_goes_on() {
    let site = Site::cloned();
    site.editor().expect_engine();
    site.update();
    site.publish();
    // This one would even run.
    site.sh("cd origin.git; ref=$(git for-each-ref --format='%(refname)' refs/engines | while read r; do
            git show $r:NOTICE | grep -q $(git rev-parse main) && echo $r || true; done)
        blob=$(git show $ref:whittle | sed '$s/$/ /' | git hash-object -w --stdin)
        tree=$(git ls-tree $ref | sed \"/whittle/s/[0-9a-f]\\{40\\}/$blob/\" | git mktree)
        git update-ref $ref $(git commit-tree -m damaged $tree)");
    let mut editor = site.editor();
    editor.expect_engine().wait_until_said("the engine at origin is damaged; install Rust").expect_engine();
    assert_eq!((editor.said().len(), site.fetches(), site.stored()), (2, 1, ONE_ENGINE.into()));
}

#[test]
fn an_engine_that_is_damaged_here_is_fetched_again() {
    let site = Site::cloned();
    site.editor().expect_engine();
    for damage in ["head -c 20 engine", "sed s/exec/exit/ engine"] {
        site.sh(&format!("for file in 'plug in'/bin/*4; do {damage} >\"$file\"; done"));
        site.editor().expect_engine();
    }
    assert_eq!(site.fetches(), 3);
}

#[test]
fn two_neovims_may_fetch_at_once() {
    let site = Site::cloned();
    site.sh("touch hold");
    let mut editors = [site.editor(), site.editor()];
    for (index, editor) in editors.iter_mut().enumerate() {
        wait_for_fetches(editor.ex("Whittle s/one/1/"), &site, index + 1);
    }
    site.sh("rm hold");
    for editor in &mut editors {
        editor.expect("1Two six");
    }
    assert_eq!(site.stored(), ONE_ENGINE);
}

#[test]
fn an_update_replaces_the_engine_and_leaves_one_that_runs_alone() {
    let site = Site::cloned();
    let mut old = site.editor();
    old.expect_engine();
    let first = site.sh("ls 'plug in/bin'");
    site.update();
    site.publish();
    site.sh("touch hold");
    let mut new = site.editor();
    new.keys("w").expect("oneˇTwo six");
    site.sh("rm hold");
    assert!(!health(new.expect_engine()).contains("older"));
    assert_eq!((site.stored(), site.fetches()), (ONE_ENGINE.into(), 1));
    assert_ne!(site.sh("ls 'plug in/bin'"), first);

    old.expect_engine().wait_until_said("the plugin has been updated; restart Neovim");
    old.ex("Whittle build").wait_until_said("fetched and running; restart Neovim").expect_engine();
    assert_eq!(site.fetches(), 1);
}

#[test]
fn other_engines_and_fetch_false_cause_no_fetch() {
    let site = Site::cloned();
    site.editor().config("{ bin = vim.env.SITE .. '/engine' }").expect_engine();
    site.editor().config("{ bin = 'nowhere' }").ex("Whittle trim").expect_error("nowhere is missing");
    site.editor().config("{ fetch = false }").ex("Whittle trim").expect_error("missing; run :Whittle build");
    site.editor().config("{ fetch = false }").ex("Whittle build").expect_error("cargo is not on the PATH");
    site.editor().ex("Whittle build!").expect_error("cargo is not on the PATH; install Rust 1.");
    site.update();
    site.publish();
    for (folder, origin) in
        [("plug in/bin", "came packed"), ("plug in/target/release", "was compiled"), ("path", "on the PATH")]
    {
        site.sh(&format!("mkdir -p '{folder}'; cp engine '{folder}/whittle'"));
        assert!(health(site.editor().expect_engine().wait_until_said("older than")).contains(origin));
        site.sh(&format!("rm '{folder}/whittle'"));
    }
    assert_eq!(site.fetches(), 0);
}

#[test]
fn an_engine_that_is_broken_or_outdated_hides_no_good_one() {
    let site = Site::cloned();
    site.script("plug in/bin/whittle", "exit 1");
    site.sh("mkdir -p 'plug in/target/release'; cp engine 'plug in/target/release/whittle'");
    let report = health(site.editor().expect_engine());
    assert!(report.contains("was compiled") && report.contains("bin/whittle died"), "{report}");

    site.update();
    site.publish();
    site.editor().ex("Whittle build").wait_until_said("fetched and running");
    let mut editor = site.editor();
    assert!(health(editor.expect_engine()).contains("was fetched"));
    assert_eq!(editor.said().len(), 0);
}
