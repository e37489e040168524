//! Which matcher takes a pattern, the two additions to Vim's, and the tables copied from Neovim.

use whittle::text::class::{Tables, to_lower, to_upper};

use crate::support::{editor, examples};

fn matchers(patterns: &str) -> Vec<(&str, String)> {
    let mut editor = editor("Straße e\u{301} 山 👩‍💻 foo");
    editor.given("set ignorecase smartcase");
    let note = |pattern| (pattern, editor.eval(&format!("execute('verbose Whittle count /{pattern}/')")));
    patterns.split_whitespace().map(note).collect()
}

#[test]
fn everyday_patterns_run_in_rust() {
    let patterns = r"foo \v(a|b)+ \Ma.b \Va.b \d\s\w\k\f [^a-z[:upper:]] \<foo\> a\zsb\zec a.\{-}b \(a\|b\)\{2,3} \%(a\)\= \cfoo \Cfoo
        a\nb a\_.*b \%^a a\%$ \%u202d straße ^\s*$ ^\s*\|\s*$ (\%b) \R\pL+";
    for (pattern, note) in matchers(patterns) {
        assert!(note.contains("is matched in Rust"), "{pattern}: {note}");
    }
}

#[test]
fn verbose_says_why_neovim_matches() {
    let reasons = ["a back-reference", "look-around", "a position", "a combining character"];
    for ((pattern, note), reason) in matchers("\\(a\\)\\1 a\\@<!b \\%Va e\u{301}").into_iter().zip(reasons) {
        assert!(note.contains(&format!("by Neovim, because of {reason}")), "{pattern}: {note}");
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
            ("f(() f(x)", r":Whittle s/f(\%b)/y/", "f(() y"),
        ],
    );
    editor(&("(".repeat(2000) + ")")).ex(r"Whittle s/(\%b)//").expect_error("over the limit of 1000 levels");
    editor("a").ex(r"Whittle s/a\@=\%b//").expect_error("cannot be combined with look-around");
}

#[test]
fn a_literal_is_found_inside_a_cluster_only_if_case_matters() {
    editor("👩‍💻").ex(r"Whittle s/\c💻/x/e").expect("👩‍💻").ex("Whittle s/💻/x/").expect("👩\u{200d}x");
}

#[test]
fn neovim_matches_in_the_real_buffer() {
    editor("ˇa a⏎a a").keys("lvj<Esc>").ex(r"%Whittle s/\%Va/\#/g").expect("a 1⏎2 a");
}

#[test]
fn classes_and_cases_are_neovims() {
    let code = "local text = ... local classes = {}
        for _, code in ipairs(vim.fn.str2list(text)) do classes[#classes + 1] = vim.fn.charclass(vim.fn.nr2char(code)) end
        return { classes, vim.fn.toupper(text), vim.fn.tolower(text) }";
    let chars: Vec<char> = ('Ā'..='\u{30000}').collect();
    let theirs = editor("").lua_with(code, vec![String::from_iter(&chars).into()]);
    let cases = |index: usize| theirs[index].as_str().unwrap().chars();
    let tables = Tables::default();
    for (((&c, class), upper), lower) in
        chars.iter().zip(theirs[0].as_array().unwrap()).zip(cases(1)).zip(cases(2))
    {
        assert_eq!(Some(u64::from(tables.class(c).0)), class.as_u64(), "{c:?}");
        // Rust's Unicode may be newer than Neovim's, and know a few more letters.
        let is_new = matches!(c, '\u{a7ce}'..='\u{a7d5}' | '\u{16ea0}'..='\u{16ed3}');
        assert!(is_new || (to_upper(c), to_lower(c)) == (upper, lower), "{c:?}");
    }
}

#[test]
fn a_search_by_neovim_leaves_the_last_search() {
    let mut editor = editor("bb⏎c");
    editor.keys("?c<CR>").ex("nohlsearch").ex(r"Whittle count /\(b\)\1/").expect_message("1 match on 1 line");
    editor.expect_that("[@/, v:searchforward, v:hlsearch]", "['c', 0, 0]");
}

#[test]
fn a_later_search_keeps_its_own_direction() {
    let mut editor = editor("bb⏎c");
    editor.keys(r"?c<CR>:Whittle count /\(b\)\1/<CR>/c<CR>").expect_that("v:searchforward", "1");
}
