//! Presses that are answered ahead.

use fastrand::Rng;

use crate::support::twin::pieces;
use crate::support::{Editor, editor};

/// `Requests` counts those of keys.
fn counting(text: &str) -> Editor {
    let mut editor = editor(text);
    editor.count_requests(&["key"]);
    editor
}

#[test]
fn most_presses_make_no_request() {
    let mut editor = counting(&"oneTwo six⏎".repeat(30));
    editor.keys(&"w".repeat(61)).expect_that("[line('.'), col('.')]", "[21, 4]");
    assert_eq!(editor.lua("Requests"), "2");
}

#[test]
fn an_answer_is_never_stale() {
    for (change, expected) in [
        ("call setline(1, 'aaaB.cD e')", "aaaˇB.cD e⏎x"),
        ("exe 'normal! 0iq' | let &ul = &ul | exe 'normal 0w' | undo", "aˇB.cD e⏎x"),
        ("lua vim.g.whittle = { words = { subwords = false } }", "aBˇ.cD e⏎x"),
        ("lua vim.b.whittle = { words = { whole = { 'aB.c' } } }", "aB.cˇD e⏎x"),
        ("setlocal iskeyword=c,e,.,66", "aˇB.cD e⏎x"),
        ("setlocal iskeyword=.,c,e", "aBˇ.cD e⏎x"),
        ("exe 'autocmd FileType odd setlocal iskeyword=.' | set filetype=odd", "aBˇ.cD e⏎x"),
        ("new | call setline(1, ['aaB', 'x'])", "aaˇB⏎x"),
    ] {
        println!("{change}");
        editor("ˇaB.cD e⏎x").keys("ww").ex(change).keys("gg0w").expect(expected);
    }
    editor("ˇaB cD⏎eF⏎gH").keys("ww").ex("1,2fold | call cursor(1, 1)").keys("w").expect("aB cD⏎eF⏎ˇgH");
}

/// From every place of a text, a stop that was kept is where a request would have led.
#[test]
fn kept_stops_agree_with_requests() {
    let parts = ["a", "bc", "X", "YZ", "_", "-", ".", " ", "  ", "\n", "\n", "é", "e\u{301}", "1"];
    let (mut editor, mut rng) = (counting(""), Rng::with_seed(1));
    for _ in 0..60 {
        editor.text(&String::from_utf8(pieces(&mut rng, &parts, 40)).unwrap().replace('\n', "⏎"));
        editor.run(
            "local stops, request = require('whittle.key.stops'), require('whittle.key.request')
            for name in ('w b e ge'):gmatch('%a+') do
                local invocation = { name = name, action = require('whittle.actions')[name] }
                for line = 1, vim.fn.line('$') do
                    for char = 1, vim.fn.charcol({ line, '$' }) do
                        vim.fn.setcursorcharpos(line, char)
                        local before = Requests
                        local kept = stops.plan(invocation, 0)
                        Kept = (Kept or 0) + (Requests == before and 1 or 0)
                        local asked = request.plan(invocation, 0)
                        local case = vim.inspect({ name, line, char, vim.fn.getline(1, '$'), kept, asked })
                        assert(vim.deep_equal(kept.effect, asked.effect), case)
                        assert(asked.is_builtin or not kept.is_builtin, case)
                    end
                end
            end",
        );
    }
    assert!(editor.lua("Kept").parse::<usize>().unwrap() > 2000);
}

#[test]
fn with_a_screen_and_a_mapped_key_the_engine_starts_before_the_first_press() {
    let is_running = "filter(nvim_list_chans(), 'v:val.stream == \"job\"')->len()";
    for (has_keys, expected) in [(false, "0"), (true, "1")] {
        let mut editor = Editor::start(|_| {});
        editor.child.call("nvim_ui_attach", vec![80.into(), 24.into(), rmpv::Value::Map(Vec::new())]);
        editor
            .given("unlet g:loaded_whittle")
            .config(&format!("{{ keys = {has_keys} }}"))
            .run("vim.wait(200)");
        editor.expect_that(is_running, expected);
    }
}
