//! Short subcommands, bare patterns, help, and errors that fit.

use whittle::command::SUBCOMMANDS;

use crate::support::{editor, examples, refusals};

#[test]
fn less_may_be_typed() {
    examples(
        &mut editor(""),
        &[
            ("a⏎⏎⏎b", ":Whittle sq", "a⏎⏎b"),
            ("a b/c", r":Whittle cu \a/", "a c"),
            ("é x", ":Whittle cut é ", "x"),
            ("a x=1⏎b", ":Whittle k a x=1", "a x=1"),
            ("a⏎b⏎a", ":Whittle dr /a/ nth=1 | normal! x", "⏎a"),
        ],
    );
}

#[test]
fn a_bare_pattern_swallows_no_option_unnoticed() {
    refusals(&[
        ("a⏎b", r"Whittle keep a after=1", "`/a/ after=1`"),
        ("a⏎b", r"Whittle drop! a files=. | wall", "`/a/ files=. | wall`"),
        ("a⏎b", r"Whittle find! a/b record=/x y/", "record=/x y/"),
        ("a⏎b", r"Whittle count a nth=1", "`/a/ nth=1`"),
        ("a", r"Whittle d a", "unknown subcommand `d`"),
    ]);
}

#[test]
fn every_shortest_form_is_known_and_in_the_help() {
    let help = std::fs::read_to_string(format!("{}/doc/whittle.txt", crate::support::child::ROOT)).unwrap();
    let mut editor = editor("a");
    for command in SUBCOMMANDS {
        let written =
            format!("{}[{}]", command.short, &command.name[command.short.len()..]).replace("[]", " ");
        assert!(help.contains(&format!("Whittle {written}")), "{written}");
        let error = editor.ex(&format!("Whittle {}", command.short)).eval("v:errmsg");
        assert!(!error.contains("unknown subcommand") && !error.contains("trailing"), "{error}");
    }
}

#[test]
fn help_needs_no_engine() {
    let mut editor = editor("a");
    editor.config("{ bin = 'nowhere' }").ex("Whittle help").expect_error("run :helptags ALL");
    editor.given(r"helptags plug\ in/doc");
    for (name, tag) in [
        ("", "whittle.txt"),
        ("sq", ":Whittle-squeeze"),
        ("b", "whittle-b"),
        ("nth=", "whittle-nth"),
        ("<M-d>", "whittle-<M-d>"),
        ("digits", "whittle-config-digits"),
    ] {
        let line = editor.ex(&format!("Whittle help {name}")).eval("getline('.')");
        assert!(line.contains(&format!("*{tag}*")), "{name}: {line}");
    }
    editor.ex("Whittle h zzz").expect_error("no help for `zzz`");
}

#[test]
fn no_error_needs_a_hit_enter() {
    let (mut editor, long) = (editor("a"), "山x".repeat(30));
    for command in
        [format!("drop {long}"), format!(r"s/\({long}/x/"), format!("keep /a/ {}=1", "x".repeat(50)), long]
    {
        editor.ex(&format!("Whittle {command}"));
        editor.expect_that("strdisplaywidth(v:errmsg) <= v:echospace", "1").expect_error("");
    }
}

#[test]
fn completion_knows_terms_records_and_topics() {
    let mut editor = editor("a");
    for (typed, words) in [
        ("Whittle dr (s", "['(same', '(seen']"),
        ("Whittle find /a/ & se", "['seen']"),
        ("Whittle find se", "[]"),
        ("Whittle k /a/ record=i", "['record=indent']"),
        ("Whittle cut a n", "[]"),
        ("Whittle help case-t", "['case-title']"),
    ] {
        editor.expect_that(&format!("getcompletion('{typed}', 'cmdline')"), words);
    }
}
