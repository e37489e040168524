//! The languages that the scanner knows, by their 'filetype'.

use super::common::*;
use super::heredoc::{self, INDENTED};
use super::scanner::{
    ESCAPED, Form, Forms, RAW, Scanner, Style, between, comment, custom, is_among, line_comment,
    nested_comment, quoted,
};
use super::{blocks, compiled, javascript, markdown, markup, perl, scripts, shell, unknown};
use crate::region::Region;

/// How much of a language the scanner knows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    /// Some of its literal text. The editor may know of more.
    Partial,
    /// All of its literal text, but not the region of every byte.
    Literals,
    /// Every region, partly by guessing. A string without an end shows that a guess was wrong.
    Rough,
    Full,
}

pub struct Language {
    /// Filetypes, and extensions with their dot.
    names: &'static str,
    pub coverage: Coverage,
    pub forms: Forms,
    /// What reads the text besides.
    pub passes: &'static [fn(&mut Scanner)],
}

const fn language(coverage: Coverage, names: &'static str, forms: Forms) -> Language {
    Language { names, coverage, forms, passes: &[] }
}

const fn full(names: &'static str, forms: Forms) -> Language {
    language(Coverage::Full, names, forms)
}

const fn rough(names: &'static str, forms: Forms) -> Language {
    language(Coverage::Rough, names, forms)
}

const fn literals(names: &'static str, forms: Forms) -> Language {
    language(Coverage::Literals, names, forms)
}

const fn partial(names: &'static str, forms: Forms) -> Language {
    language(Coverage::Partial, names, forms)
}

impl Language {
    const fn and(self, passes: &'static [fn(&mut Scanner)]) -> Self {
        Self { passes, ..self }
    }

    /// Of `yaml.ansible`, the first part that is known counts.
    pub fn of(filetype: &str) -> Option<&'static Self> {
        filetype.split('.').find_map(|part| Self::named(part.as_bytes()))
    }

    /// For a language to which Neovim gives no filetype.
    pub fn of_extension(extension: &[u8]) -> Option<&'static Self> {
        Self::named(&[b".", extension].concat())
    }

    fn named(name: &[u8]) -> Option<&'static Self> {
        LANGUAGES.iter().find(|language| is_among(name, language.names))
    }
}

const C: &[Form] = &[
    custom("//", compiled::c_line_comment),
    comment("/*", "*/"),
    custom("\"", compiled::c_string),
    custom("'", compiled::c_character),
    custom("<", compiled::c_header),
];
const KOTLIN: &[Form] = &[
    custom("\"\"\"", |scanner| triple(scanner, RAW.with(dollar))),
    quoted("\"", SHORT.with(dollar)),
    QUOTED_NAME,
];
const GROOVY: &[Form] = &[
    custom("\"", |scanner| single_or_triple(scanner, ESCAPED.with(dollar))),
    custom("'", |scanner| single_or_triple(scanner, ESCAPED)),
    between("$/", "/$", RAW),
    quoted("/", ESCAPED).when(|scanner| expects_value(scanner, "return case assert in")),
];
const D: &[Form] = &[
    nested_comment("/+", "+/"),
    quoted("`", RAW),
    custom("r\"", compiled::d_string).when(starts_word),
    custom("q\"", compiled::d_string).when(starts_word),
    custom("q{", compiled::d_string).when(starts_word),
];
const PYTHON: &[Form] = &[custom("\"", scripts::python_string), custom("'", scripts::python_string)];
const LUA: &[Form] = &[
    custom("--", scripts::long_comment),
    line_comment("--"),
    custom("[", scripts::long_string),
    quoted("\"", SHORT.with(scripts::lua_gap)),
    quoted("'", SHORT.with(scripts::lua_gap)),
    quoted("`", SHORT.with(field)),
];
const HASH_BRACES: &[Form] = &[
    quoted("\"\"\"", ESCAPED.with(hash_braces)),
    quoted("'''", ESCAPED),
    quoted("\"", ESCAPED.with(hash_braces)),
    quoted("'", ESCAPED),
];
const JULIA: &[Form] = &[
    nested_comment("#=", "=#"),
    custom("\"", scripts::julia_string),
    custom("`", scripts::julia_string),
    custom("'", character).when(|scanner| !is_after_operand(scanner)),
];
const HASKELL: &[Form] = &[
    line_comment("--").when(compiled::is_dash_comment),
    custom("{-#", |scanner| scanner.take(1, Region::Code)),
    nested_comment("{-", "-}"),
    custom("[", compiled::quasi_quote),
];
const ML_COMMENT: &[Form] = &[nested_comment("(*", "*)").when(|scanner| scanner.peek(2) != b')')];
const LISP: &[Form] = &[
    line_comment(";"),
    nested_comment("#|", "|#"),
    custom("#\\", signed_character),
    custom("#;", |scanner| scanner.take(2, Region::Comment)),
];
const SQL: &[Form] = &[
    line_comment("--"),
    comment("/*", "*/"),
    line_comment("#").when(|scanner| scanner.is_first_on_line() && scanner.peek(1) == b' '),
    custom("'", scripts::oracle_string),
    quoted("'", RAW.with(scripts::sql_escape)),
    quoted("\"", RAW),
    custom("$", scripts::dollar_quoted),
    QUOTED_NAME,
];
const HCL: &[Form] = &[
    quoted("\"", SHORT.with(scripts::template)),
    custom("<<", |scanner| heredoc::read(scanner, INDENTED, RAW.with(scripts::template))),
];
const NIX: &[Form] = &[
    comment("/*", "*/"),
    quoted("\"", ESCAPED.with(scripts::template)),
    quoted("''", RAW.with(scripts::nix_text)).when(|scanner| !is_after_name(scanner)),
];
const POWERSHELL: &[Form] = &[
    comment("<#", "#>"),
    line_comment("#").when(starts_word),
    custom("`", |scanner| scanner.take(2, Region::Code) && spare_escaped_blank(scanner)),
    custom("@\"", scripts::here_string),
    custom("@'", scripts::here_string),
    quoted("\"", Style { escape: Some(b'`'), ..RAW }.with(scripts::powershell_variable)),
    quoted("'", RAW),
];
const TOML: &[Form] = &[
    custom("\"\"\"", |scanner| triple(scanner, ESCAPED)),
    custom("'''", |scanner| triple(scanner, RAW)),
    quoted("\"", SHORT),
    quoted("'", RAW.on_one_line()),
];
const VIM: &[Form] = &[
    line_comment("\"").when(|scanner| scanner.is_first_on_line()),
    custom("\"", scripts::vim_string),
    custom("'", scripts::vim_string),
    custom("<<", scripts::vim_heredoc),
];
const TEX: &[Form] = &[line_comment("%"), custom("\\begin{", tex_environment)];
const REBOL: Style = Style { escape: Some(b'^'), ..RAW };
const RAW_SHORT_QUOTES: &[Form] = &[quoted("\"", RAW.on_one_line()), quoted("'", RAW.on_one_line())];

/// A name in backticks, in which a quote opens nothing.
const QUOTED_NAME: Form = custom("`", |scanner| {
    let len = scanner.rest_of_line()[1..].iter().position(|&byte| byte == b'`');
    len.is_some_and(|len| scanner.take(len + 2, Region::Code))
});

/// A key is code.
fn json_string(scanner: &mut Scanner) -> bool {
    let start = scanner.at;
    scanner.string(1, &[scanner.peek(0)], SHORT);
    if scanner.rest().trim_ascii_start().starts_with(b":") && scanner.at > start + 1 {
        scanner.mark(start + 1..scanner.at - 1, Region::Code);
    }
    true
}

fn starts_word(scanner: &Scanner) -> bool {
    !scanner.is_after_word()
}

/// `?"` and `? `, but not the pattern variable `?a` of Common Lisp.
fn is_elisp_character(scanner: &Scanner) -> bool {
    b" \t\n(".contains(&scanner.previous()) && b"\" ;".contains(&scanner.peek(1))
}

/// `<# a <# b #> #>` nests as a comment does.
fn nemerle_string(scanner: &mut Scanner) -> bool {
    let start = scanner.at;
    scanner.comment(2, "#>", Some("<#"));
    scanner.mark(start..scanner.at, Region::String);
    true
}

/// There a quote transposes.
fn is_after_operand(scanner: &Scanner) -> bool {
    is_after_name(scanner) || b")]}.".contains(&scanner.previous())
}

/// Without the blank, the escape before it would continue the line.
fn spare_escaped_blank(scanner: &mut Scanner) -> bool {
    scanner.spare(scanner.at - 1..scanner.at);
    true
}

fn tex_environment(scanner: &mut Scanner) -> bool {
    const VERBATIM: &str =
        "verbatim Verbatim BVerbatim lstlisting minted alltt filecontents code pycode luacode";
    let after = &scanner.rest()["\\begin{".len()..];
    let name = &after[..after.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()];
    is_among(name, VERBATIM) && verbatim(scanner, &[b"\\end{", name].concat())
}

#[rustfmt::skip]
pub static LANGUAGES: &[Language] = &[
    full("c cpp cuda objc objcpp arduino glsl hlsl opencl", &[C]),
    full("java", &[SLASHES, TRIPLE_DOUBLE, SHORT_QUOTES]),
    full("cs", &[SLASHES, CHARACTER, &[custom("\"", compiled::dotnet_string)]]),
    full("fsharp", &[ML_COMMENT, CHARACTER_OR_PRIME, &[line_comment("//"), custom("\"", compiled::dotnet_string)]]),
    full("go", &[SLASHES, SHORT_QUOTES, &[quoted("`", RAW)]]),
    full("odin", &[NESTED_SLASHES, SHORT_QUOTES, &[quoted("`", RAW)]]),
    full("rust", &[NESTED_SLASHES, CHARACTER, &[custom("\"", compiled::rust_string)]]),
    full("zig", &[SHORT_QUOTES, &[line_comment("//"), custom("\\\\", line_string)]]),
    full("swift", &[NESTED_SLASHES, &[custom("\"", compiled::swift_string), custom("#", compiled::swift_string)]]),
    full("kotlin", &[NESTED_SLASHES, CHARACTER, KOTLIN]),
    full("scala sbt", &[NESTED_SLASHES, CHARACTER, &[custom("\"", compiled::scala_string), QUOTED_NAME]]),
    full("groovy", &[SHEBANG, SLASHES, GROOVY]),
    full("dart", &[NESTED_SLASHES, &[custom("\"", compiled::dart_string), custom("'", compiled::dart_string)]]),
    full("d", &[SHEBANG, SLASHES, D, DOUBLE, CHARACTER]),
    full("solidity proto", &[SLASHES, SHORT_QUOTES]),
    full("verilog systemverilog", &[SLASHES, TRIPLE_DOUBLE, SHORT_DOUBLE]),
    full("gleam", &[DOUBLE, &[line_comment("//")]]),
    full("javascript javascriptreact typescriptreact", javascript::WITH_JSX),
    full("typescript qml", javascript::PLAIN),
    full("python pyrex bzl starlark mojo snakemake", &[HASH, PYTHON]),
    full("gdscript", &[HASH, TRIPLE_DOUBLE, TRIPLE_SINGLE, QUOTES]),
    full("lua luau teal", &[SHEBANG, LUA]),
    full("sh bash ksh zsh", shell::FORMS),
    full("php", &[]).and(&[markup::php]),
    full("elixir", &[HASH, HASH_BRACES, &[
        custom("~", scripts::sigil),
        custom("?", signed_character).when(scripts::starts_question_character),
    ]]),
    full("erlang", &[RAW_TRIPLE, DOUBLE, &[line_comment("%"), custom("$", signed_character), quoted("'", SHORT)]]),
    full("julia", &[JULIA, HASH]),
    full("nim", &[&[nested_comment("#[", "]#"), nested_comment("##[", "]##"), custom("\"", scripts::nim_string)], HASH, CHARACTER_OR_PRIME]),
    full("r", &[HASH, &[custom("\"", scripts::r_raw_string), custom("'", scripts::r_raw_string), QUOTED_NAME], QUOTES]),
    full("haskell", &[HASKELL, TRIPLE_DOUBLE, SHORT_GAPS, CHARACTER_OR_PRIME]),
    full("elm purescript", &[HASKELL, RAW_TRIPLE, SHORT_GAPS, CHARACTER_OR_PRIME]),
    full("ocaml", &[ML_COMMENT, DOUBLE, CHARACTER_OR_PRIME, &[custom("{", compiled::ocaml_string)]]),
    full("sml", &[ML_COMMENT, DOUBLE]),
    full("lisp", &[LISP, BACKSLASH, DOUBLE, &[custom("?", signed_character).when(is_elisp_character), between("[text]", "[/text]", RAW)]]),
    full("scheme racket", &[LISP, DOUBLE, &[custom("#<<", scripts::racket_heredoc)]]),
    full("clojure fennel", &[BACKSLASH, DOUBLE, &[line_comment(";")]]),
    full("terraform terraform-vars hcl", &[HASH, SLASHES, HCL]),
    full("nix", &[HASH, NIX]),
    full("toml", &[HASH, TOML]),
    full("graphql", &[HASH, TRIPLE_DOUBLE, SHORT_DOUBLE]),
    full("css", markup::CSS),
    full("scss less", markup::SCSS),
    full("sql mysql plsql pgsql sqloracle", &[SQL]),
    full("json jsonc json5 jsonl", &[SLASHES, &[custom("\"", json_string), custom("'", json_string)]]),
    rough("jsonnet", &[HASH, SLASHES, &[between("@\"", "\"", RAW), between("@'", "'", RAW), quoted("|||", RAW)], QUOTES]),
    rough("haxe tads", &[SLASHES, QUOTES]),
    rough("hy", &[DOUBLE, &[line_comment(";"), custom("#[", |scanner| scanner.take(1, Region::String) && scripts::long_string(scanner))]]),
    rough("ruby crystal", perl::RUBY),
    rough("perl", perl::PERL),
    rough("ps1", &[POWERSHELL]),
    rough("fish", &[BACKSLASH, SPACED_HASH, &[quoted("\"", ESCAPED.with(|scanner| scanner.interpolation("$(") || scanner.variable("$")))], QUOTES]),
    rough("cmake", &[&[custom("#", scripts::long_comment), custom("[", scripts::long_string)], HASH, BACKSLASH, &[quoted("\"", ESCAPED.with(dollar_braces))]]),
    rough("meson", &[HASH, &[quoted("'''", RAW), quoted("'", SHORT)]]),
    rough("coffee", &[&[comment("###", "###").when(|scanner| scanner.peek(3) != b'#'), quoted("///", ESCAPED), quoted("`", ESCAPED)], HASH, HASH_BRACES, &[
        custom("/", short_regex).when(|scanner| scanner.peek(1) != b' ' && (scanner.is_after_space() || expects_value(scanner, ""))),
    ]]),
    rough("pascal", &[&[line_comment("//"), comment("{", "}"), comment("(*", "*)"), quoted("'''", RAW).when(is_last_on_line), quoted("'", RAW.on_one_line())]]),
    rough("ada vhdl", &[CHARACTER, &[line_comment("--"), quoted("\"", RAW.on_one_line())]]),
    rough("fortran", &[&[line_comment("!")], RAW_SHORT_QUOTES]),
    rough("yaml helm", &[]).and(&[blocks::yaml]),
    rough("xml xsd xslt svg ant docbk plist", markup::XML),
    rough("html xhtml", markup::HTML),
    literals("vue svelte astro htmlangular", markup::HTML).and(&[|scanner| unknown::pairs(scanner, "`")]),
    literals("vim", &[VIM]),
    literals(markdown::MARKDOWN, &[]).and(&[markdown::markdown]),
    literals("rst", &[]).and(&[blocks::rst]),
    literals("tex plaintex", &[TEX, BACKSLASH]),
    literals("org", &[&[custom("#+begin_", |scanner| verbatim(scanner, b"#+end_")), custom("#+BEGIN_", |scanner| verbatim(scanner, b"#+END_"))]]),
    literals("make automake", &[]).and(&[blocks::make, unknown::heredocs]),
    literals("dockerfile", &[]).and(&[unknown::heredocs]),
    literals("jproperties", &[]).and(&[blocks::properties]),
    literals("dosbatch", &[]).and(&[blocks::batch]),
    literals("text help gitcommit mail log messages", &[]),
    partial("htmldjango jinja eruby eelixir heex liquid twig handlebars mustache blade jsp gohtmltmpl templ razor smarty gotmpl mediawiki", markup::HTML),
    partial("rebol art .r3 .reb .red .reds", &[&[line_comment(";"), quoted("\"", REBOL.on_one_line()), custom("{", |scanner| scanner.delimited(1, REBOL))]]),
    partial("raku", &[]).and(&[perl::raku_quotes]),
    partial("env nu v", &[]).and(&[unknown::quoted_strings, |scanner| unknown::spans(scanner, "r#'", "'#")]),
    partial("eiffel", &[]).and(&[|scanner| unknown::spans(scanner, "\"[", "]\""), |scanner| unknown::spans(scanner, "\"{", "}\"")]),
    partial("j", &[]).and(&[|scanner| unknown::spans(scanner, "0 : 0", "\n)"), |scanner| unknown::spans(scanner, "noun define", "\n)")]),
    partial("sieve", &[]).and(&[|scanner| unknown::spans(scanner, "text:", "\n.")]),
    partial(".n", &[&[custom("<#", nemerle_string)]]),
    partial(".orc .csd .udo", &[]).and(&[|scanner| unknown::spans(scanner, "{{", "}}")]),
    partial(".m2", &[]).and(&[|scanner| unknown::pairs(scanner, "///")]),
    partial("asciidoc", &[&[custom("\n----", |scanner| verbatim(scanner, b"\n----")), custom("\n....", |scanner| verbatim(scanner, b"\n...."))]]),
];

/// Haskell's string goes on after `\`, white space and another `\`.
const SHORT_GAPS: &[Form] = &[quoted(
    "\"",
    SHORT.with(|scanner| {
        let gap = scanner.rest()[1..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        scanner.sees("\\") && gap > 0 && scanner.take(gap + 2, Region::String)
    }),
)];

fn is_last_on_line(scanner: &Scanner) -> bool {
    scanner.rest_of_line().trim_ascii_end() == b"'''"
}
