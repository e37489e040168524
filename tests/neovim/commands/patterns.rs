//! What the twins do not generate: the two additions to Vim's patterns, limits, and classes.

use whittle::text::class::{to_lower, to_upper};

use crate::support::{editor, examples};

#[test]
fn verbose_says_that_rust_matches() {
    let mut editor = editor("a");
    for pattern in [r"\(a\)\1", r"a\@<!b", r"\%Va", "e\u{301}", r"\R\pL+"] {
        assert!(
            editor
                .eval(&format!("execute('verbose Whittle count /{pattern}/')"))
                .contains("is matched in Rust")
        );
    }
}

#[test]
fn rust_syntax_keeps_to_lines_unless_told() {
    examples(
        &mut editor(""),
        &[
            ("new renew", r":Whittle s/\R\b(n)ew\b/\1ow/g", "now renew"),
            ("a ⏎ b", r":%Whittle s/\R\s+|[^ab]/_/g", "a_⏎_b"),
            ("a⏎b", r":%Whittle s/\Ra\nb$/x/", "x"),
            ("a⏎-⏎b", r":%Whittle s/\R(?s)a.*b/x/", "x"),
            ("a ⏎b", r":%Whittle s/\R(?s:q.)|\s+/_/g", "a_⏎b"),
            ("a ⏎b", r":%Whittle s/\R((?s)q)|(?s)a(?-s)\s+/_/g", "_⏎b"),
            ("a/b", r":Whittle s/\R[a[b]/]/_/g", "___"),
            ("a⏎a⏎a", r":2,3Whittle s/\R\Aa|a\z/x/", "a⏎a⏎x"),
        ],
    );
    editor("aa a+").config("{ regex = 'rust' }").ex("Whittle s/a+/x/").ex(r"Whittle s/\ma+/y/").expect("x y");
}

#[test]
fn balanced_text() {
    examples(
        &mut editor(""),
        &[
            (
                r#"idof(f(g(x), ")")) + idof(y)"#,
                r#":Whittle s/idof(\(\%b\))/\1["id"]/g"#,
                r#"f(g(x), ")")["id"] + y["id"]"#,
            ),
            ("f(a(1,⏎2), [b, c])", r":Whittle s/f(\(\%b\), \(\%b\))/f(\2, \1)/", "f([b, c], a(1,⏎2))"),
            (r"a(b)", r":Whittle s/\%b/<&>/", "<a(b)>"),
            ("f(s') + g(t')", r":Whittle s/f(\(\%b\))/h[\1]/g", "h[s'] + g(t')"),
            ("f(r')') f(L')')", r":Whittle s/f(\(\%b\))/\1/g", "r')' L')'"),
            ("f(g(x)) f(y)", r":Whittle s/\(f(\)\@<=\%b/_/g", "f(_) f(_)"),
            ("f(a(1), a(1)) f(a, b)", r":Whittle s/f(\(\%b\), \1)/\1/g", "a(1) f(a, b)"),
            ("f(() f(x)", r":Whittle s/f(\%b)/y/", "f(() y"),
        ],
    );
    editor(&("(".repeat(2000) + ")")).ex(r"Whittle s/(\%b)//").expect_error("over the limit of 1000 levels");
}

#[test]
fn a_literal_is_found_inside_a_cluster_only_if_case_matters() {
    editor("👩‍💻").ex(r"Whittle s/\c💻/x/e").expect("👩‍💻").ex("Whittle s/💻/x/").expect("👩\u{200d}x");
}

#[test]
fn what_stands_before_the_start_may_overlap_the_match_before() {
    examples(
        &mut editor(""),
        &[
            ("a⏎a⏎a⏎b", r":Whittle drop /^\(.*\)\n\zs\1$/", "a⏎b"),
            ("a⏎a⏎a⏎b", r":Whittle drop /^\(.*\)\zs\n\1$/", "b"),
            ("a⏎a⏎a", r":%Whittle s/a\n\zsa/!&/", "a⏎!a⏎!a"),
            ("a⏎a⏎a", r":%Whittle s/a\n\zsa/b/", "a⏎b⏎a"),
            ("a⏎a⏎a", r":%Whittle s/a\n\zsa/\#{total}/", "a⏎2⏎2"),
        ],
    );
}

#[test]
fn a_look_behind_sees_the_line_above_the_range_and_a_later_group() {
    editor("a⏎b⏎b").ex(r"2,3Whittle s/\(a\n\)\@<=b/x/").expect("a⏎x⏎b");
    editor("ˇb⏎a⏎b").ex(r"Whittle find \(a\n\)\@<=b").expect("b⏎a⏎ˇb");
    editor("ab,ab cd,ab").ex(r"Whittle s/\%#=1\1\@<=,\([a-z]\+\)/!/g").expect("ab! cd,ab");
}

#[test]
fn screen_columns_count_what_the_window_adds() {
    let text = format!("{} {} e\u{301}山\tend", "a".repeat(70), "b".repeat(20));
    let inline = "call nvim_buf_set_extmark(0, nvim_create_namespace('t'), 0, 3, #{virt_text: [['xx']], virt_text_pos: 'inline'})";
    for setup in
        ["", "set linebreak", "set showbreak=>>", "set list listchars=eol:$", "set nowrap linebreak", inline]
    {
        let lines = ["Whittle s", "s"].map(|command| {
            editor(&text).given(setup).ex(&format!(r"{command}/\%>84v\%<99v.\|\%7v./X/g")).eval("getline(1)")
        });
        assert_eq!(lines[0], lines[1], "{setup}");
    }
}

#[test]
fn the_last_search_keeps_the_case_rule_that_it_was_made_with() {
    for (search, expected) in [("*", "x x"), ("/Foo<CR>", "x foo")] {
        editor("ˇFoo foo")
            .given("set ignorecase smartcase")
            .keys(search)
            .ex("Whittle s//x/g")
            .expect(expected);
    }
}

#[test]
fn before_our_first_replacement_a_tilde_is_the_built_in_one() {
    editor("a b").ex("Whittle count /~/").expect_error("no previous replacement");
    editor("a b").ex("s/a/b/").ex("Whittle count /~/").expect_message("2 matches on 1 line");
}

#[test]
fn classes_are_those_of_the_running_neovim() {
    let text: String =
        ('\u{a1}'..='\u{3100}').chain('\u{1f000}'..='\u{1fb00}').flat_map(|c| [c, 'a', '⏎']).collect();
    let text = text.replace("⏎a", "a");
    for pattern in [r"\k", r"\p", "[[:lower:]]", "[[:upper:]]", r"^.\>", "[[=o=]]"] {
        let lines = ["%Whittle s", "%s"].map(|command| {
            editor(&text).given(&format!("silent {command}/{pattern}/<&>/")).eval("join(getline(1, '$'))")
        });
        assert!(lines[0] == lines[1], "{pattern}");
    }
    for text in ["ˇ★, next", "ˇCO₂ x"] {
        let expected = editor(text).ex("normal! diw").eval("getline(1)");
        editor(text).keys("diw").expect(&expected);
    }
}

#[test]
fn cases_are_neovims() {
    let chars: Vec<char> = ('Ā'..='\u{30000}').collect();
    let code = "return { vim.fn.toupper(...), vim.fn.tolower(...) }";
    let theirs = editor("").lua_with(code, vec![String::from_iter(&chars).into()]);
    let cases = |index: usize| theirs[index].as_str().unwrap().chars();
    for ((&c, upper), lower) in chars.iter().zip(cases(0)).zip(cases(1)) {
        // Rust's Unicode may be newer than Neovim's, and know a few more letters.
        let is_new = matches!(c, '\u{a7ce}'..='\u{a7d5}' | '\u{16ea0}'..='\u{16ed3}');
        assert!(is_new || (to_upper(c), to_lower(c)) == (upper, lower), "{c:?}");
    }
}

#[test]
fn counting_leaves_the_last_search_and_says_nothing_else() {
    let mut editor = editor("bb⏎c");
    editor.keys("?c<CR>").ex("nohlsearch").ex(r"Whittle count /\(b\)\1/").expect_message("1 match on 1 line");
    editor.expect_that("[@/, v:searchforward, v:hlsearch]", "['c', 0, 0]");
    editor.expect_that(r"trim(execute('g/b/Whittle count /\(b\)\1/'))", "1 match on 1 line");
}

#[test]
fn backtracking_is_linear_until_it_meets_a_back_reference() {
    let mut editor = editor(&("a".repeat(100_000) + "é b"));
    for pattern in
        [r"\(a*\)*b\1", r"\(a*\)*\_s\@=b", r"\(a\|aa\)*\>c\@=", r"a*a*a*b\@=a\@<=", r"\(\(a*\)*x\)\@="]
    {
        let expected = if pattern.ends_with('1') { "1 match on 1 line" } else { "0 matches on 0 lines" };
        editor.ex(&format!("Whittle count /{pattern}/")).expect_message(expected);
    }
}
