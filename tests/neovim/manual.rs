//! The help and the README say what is true.

use whittle::command::SUBCOMMANDS;
use whittle::key::ACTIONS;
use whittle::limit;

use crate::support::child::ROOT;
use crate::support::{Editor, examples};

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap()
}

fn play(rows: &[(&str, &str, &str)]) {
    let mut editor = Editor::start(|_| {});
    editor.config(r"{ keys = true, recipes = { clean = { [[sub /<<.*>>//g]], 'drop ^#', 'trim' } } }");
    examples(editor.given("imap <C-h> <Plug>(whittle-backspace)").given("set shiftwidth=4"), rows);
}

/// An example is a line of keys, then a line of `before  →  after`.
#[test]
fn the_examples_of_the_help_hold() {
    let help = read("doc/whittle.txt");
    let lines: Vec<_> = help.lines().map(str::trim).collect();
    let rows = lines
        .windows(2)
        .filter_map(|pair| pair[1].split_once("  →  ").map(|(before, after)| (before, pair[0], after)));
    let rows: Vec<_> = rows.collect();
    assert!(rows.len() > 40);
    play(&rows);
}

#[test]
fn the_examples_of_the_readme_hold() {
    let readme = read("README.md");
    let rows = readme.lines().filter_map(|line| match line.split('`').collect::<Vec<_>>()[..] {
        [_, before, " | ", keys, " | ", after, " |"] if before.contains('ˇ') => Some((before, keys, after)),
        _ => None,
    });
    let rows: Vec<_> = rows.collect();
    assert_eq!(rows.len(), 5);
    play(&rows);
}

#[test]
fn everything_has_a_tag() {
    let mut editor = Editor::start(|_| {});
    editor.given(r"helptags plug\ in/doc");
    let commands = SUBCOMMANDS.iter().map(|command| format!(":Whittle-{}", command.name));
    let keys = ACTIONS.iter().map(|(name, _)| format!("<Plug>(whittle-{name})"));
    let options = "keys words subwords digits separators punctuation whole regex recipes bin".split(' ');
    let tags = std::fs::read_to_string(editor.folder.path().join("plug in/doc/tags")).unwrap();
    for tag in commands.chain(keys).chain(options.map(|name| format!("whittle-config-{name}"))) {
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
        assert_ne!(editor.lua(&format!("require('whittle.config').RECOMMENDED_KEYS['{name}']")), "nil");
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
        limit::NAME,
        limit::NAMES,
        limit::FIELD,
        limit::GROWTH,
        limit::BUFFER,
    ] {
        assert!(
            help.lines().any(|line| line.contains(limit.name) && line.ends_with(limit.amount)),
            "{}",
            limit.name
        );
    }
}
