//! The help and the README say what is true.

use whittle::command::SUBCOMMANDS;
use whittle::key::ACTIONS;
use whittle::limit;

use crate::support::child::{NEOVIM, ROOT};
use crate::support::{Editor, examples};

const OPTIONS: [&str; 15] = [
    "blanks",
    "highlight",
    "on_save",
    "most",
    "unicode",
    "keys",
    "words",
    "subwords",
    "digits",
    "separators",
    "punctuation",
    "whole",
    "regex",
    "recipes",
    "bin",
];

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap()
}

fn configured(option: &str) -> Editor {
    let mut editor = Editor::start(|_| {});
    editor.config(&format!("vim.tbl_extend('force', {{ keys = true }}, {{ {option} }})"));
    editor.given("imap <C-h> <Plug>(whittle-backspace)").given("set shiftwidth=4");
    editor
}

/// An example is a line of keys, then a line of `before  →  after`. An option may stand above them.
#[test]
fn the_examples_of_the_help_hold() {
    let (help, mut usual, mut count) = (read("doc/whittle.txt"), configured(""), 0);
    let lines: Vec<_> = help.lines().map(str::trim).collect();
    for three in lines.windows(3) {
        let Some((before, after)) = three[2].split_once("  →  ") else { continue };
        let row = [(before, three[1], after)];
        match three[0].split_once(" = ") {
            Some((name, _)) if OPTIONS.contains(&name) => examples(&mut configured(three[0]), &row),
            _ => examples(&mut usual, &row),
        }
        // An example may end in a view or a tally, which takes no other text.
        usual.given("if !&modifiable | enew | endif");
        count += 1;
    }
    assert!(count > 50);
}

#[test]
fn the_code_of_the_help_and_the_readme_runs() {
    let (help, readme) = (read("doc/whittle.txt"), read("README.md"));
    let blocks = |text: &str, start: &str, end: &str| -> Vec<String> {
        let blocks: Vec<_> =
            text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap().into()).collect();
        assert!(!blocks.is_empty(), "{start}");
        blocks
    };
    let prepared = || {
        let mut editor = configured("recipes = { clean = { 'trim' } }");
        editor.given("helptags plug\\ in/doc | silent edit file | args file").text(&"x x ⏎".repeat(10));
        editor
    };
    for code in [blocks(&help, ">lua\n", "\n<"), blocks(&readme, "```lua\n", "```")].concat() {
        // lazy.nvim hands the `opts` of a specification to `setup()`.
        let code =
            if code.starts_with('{') { format!("require('whittle').setup(({code}).opts)") } else { code };
        // `install/` tries the real `vim.pack`, with a repository in place of the README's placeholder.
        // `commands/lua.rs` makes a choice in the picker.
        prepared()
            .run("vim.pack = { add = function() end } vim.ui.select = function() end")
            .run(&code)
            .expect_that("v:errmsg", "");
    }
    // `install.rs` sees to `build`.
    for code in blocks(&help, ">vim\n", "\n<").iter().filter(|code| !code.contains("build")) {
        prepared().given(code).expect_that("v:errmsg", "");
    }
}

#[cfg(unix)]
#[test]
fn the_shell_scripts_of_the_help_keep_the_input_and_give_the_exit_status() {
    let help = read("doc/whittle.txt");
    let scripts: Vec<_> = help.split(">sh\n").skip(1).map(|rest| rest.split("\n<").next().unwrap()).collect();
    assert_eq!(scripts.len(), 2);
    for (script, written) in scripts.into_iter().zip(["app.log", "clean.log"]) {
        for (input, status) in [("a\té\nDEBUG\n", 0), ("a\té\n", 1)] {
            let editor = Editor::start(|_| {});
            let folder = editor.folder.path();
            std::fs::write(folder.join("app.log"), input).unwrap();
            let neovim = r#"nvim() { "$NEOVIM" --clean --cmd 'set runtimepath^=plug\ in' "$@"; }"#;
            let mut shell = std::process::Command::new("sh");
            shell.args(["-c", &format!("{neovim}\n{script}")]).env("NEOVIM", &*NEOVIM).current_dir(folder);
            assert_eq!(shell.output().unwrap().status.code(), Some(status), "{script}");
            assert_eq!(std::fs::read_to_string(folder.join(written)).unwrap(), "a\té\n");
        }
    }
}

#[test]
fn the_examples_of_the_readme_hold() {
    let readme = read("README.md");
    let rows = readme.lines().filter_map(|line| match line.split('`').collect::<Vec<_>>()[..] {
        [_, before, " | ", keys, " | ", after, " |"] if before.contains('ˇ') => Some((before, keys, after)),
        _ => None,
    });
    let rows: Vec<_> = rows.collect();
    assert_eq!(rows.len(), 8);
    examples(&mut configured(""), &rows);
}

#[test]
fn everything_has_a_tag() {
    let mut editor = Editor::start(|_| {});
    editor.given(r"helptags plug\ in/doc");
    let commands = SUBCOMMANDS.iter().map(|command| format!(":Whittle-{}", command.name));
    let keys = ACTIONS.iter().map(|(name, _)| format!("<Plug>(whittle-{name})"));
    let names = ACTIONS.iter().flat_map(|(name, action)| action.key.into_iter().chain([*name]));
    let keys = keys.chain(names.map(|name| format!("whittle-{name}")));
    let options =
        SUBCOMMANDS.iter().flat_map(|command| command.options).map(|name| format!("whittle-{name}"));
    let tags = std::fs::read_to_string(editor.folder.path().join("plug in/doc/tags")).unwrap();
    for tag in commands.chain(keys).chain(options).chain(OPTIONS.map(|name| format!("whittle-config-{name}")))
    {
        assert!(tags.lines().any(|line| line.split('\t').next() == Some(&tag)), "{tag}");
    }
}

#[test]
fn every_action_has_a_mapping_and_a_place_in_the_configuration() {
    let mut editor = Editor::start(|_| {});
    for (name, _) in ACTIONS {
        editor.expect_that(
            &format!("maplist()->filter({{_, map -> map.lhs == '<Plug>(whittle-{name})'}})->empty()"),
            "0",
        );
        assert_ne!(editor.lua(&format!("require('whittle.actions')['{name}']")), "nil");
    }
}

#[test]
fn the_help_states_each_limit() {
    let help = read("doc/whittle.txt");
    for limit in [
        limit::COMMAND,
        limit::PATTERN,
        limit::EXPANDED,
        limit::NESTING,
        limit::BRACKETS,
        limit::STEPS,
        limit::CHOICES,
        limit::NAME,
        limit::NAMES,
        limit::FIELD,
        limit::RESTYLED,
        limit::IDS,
        limit::KEY,
        limit::GROWTH,
        limit::BUFFER,
        limit::FILES,
        limit::LOADED,
        limit::FILE,
        limit::REVIEWED,
        limit::REVIEW,
        limit::GROUPS,
        limit::GROUP_TEXT,
    ] {
        assert!(
            help.lines().any(|line| line.contains(limit.name) && line.ends_with(limit.amount)),
            "{}",
            limit.name
        );
    }
}
