//! HTML and XML, and PHP, which stands in HTML.

use std::ops::Range;

use bstr::ByteSlice;

use super::common::{SHORT_QUOTES, data_section, dollar_braces, verbatim};
use super::heredoc::{self, BEFORE_CODE};
use super::javascript;
use super::scanner::{
    ESCAPED, Form, Forms, RAW, Scanner, Style, comment, custom, is_among, is_word, line_comment, quoted,
    run_len, starts_name, word_len,
};
use crate::region::Region;

const CSS_COMMENT: &[Form] = &[
    comment("/*", "*/"),
    // An address needs no quotes, and may hold `//` or `/*`.
    custom("url(", |scanner| scanner.string(4, b")", ESCAPED.on_one_line()))
        .when(|scanner| !b"\"' $@".contains(&scanner.peek(4))),
];
pub const CSS: Forms = &[CSS_COMMENT, SHORT_QUOTES];
pub const SCSS: Forms = &[CSS_COMMENT, SHORT_QUOTES, &[line_comment("//")]];

const SGML: &[Form] = &[comment("<!--", "-->"), custom("<![CDATA[", |scanner| verbatim(scanner, b"]]>"))];
pub const HTML: Forms = &[SGML, &[custom("<", html_element)]];
pub const XML: Forms = &[SGML, &[custom("<", xml_element)]];

/// Reads a tag with its attributes, and gives its name.
fn tag<'a>(scanner: &mut Scanner<'a>) -> Option<&'a [u8]> {
    let after = &scanner.rest()[1..];
    let len = after.iter().take_while(|&&byte| is_word(byte) || b"-:.".contains(&byte)).count();
    starts_name(after).then(|| {
        scanner.advance(1 + len);
        while !scanner.rest().is_empty() && !scanner.sees(">") {
            match scanner.peek(0) {
                quote @ (b'"' | b'\'') if scanner.code_before().ends_with(b"=") => {
                    scanner.string(1, &[quote], RAW)
                }
                _ => scanner.take(1, Region::Code),
            };
        }
        scanner.advance(1);
        &after[..len]
    })
}

/// Where the element that has just been opened has its closing tag.
fn content_end(scanner: &Scanner, name: &[u8]) -> Option<usize> {
    let (rest, mut depth) = (scanner.rest(), 0);
    let has_name = |at: usize| {
        rest[at..].get(..name.len()).is_some_and(|own| own.eq_ignore_ascii_case(name))
            && !rest.get(at + name.len()).is_some_and(|&next| is_word(next) || next == b'-')
    };
    let nests = !is_among(name, "script style textarea");
    let len = rest.find_iter("<").find(|&at| {
        let closes = rest[at..].starts_with(b"</") && has_name(at + 2);
        depth += i32::from(nests && has_name(at + 1)) - i32::from(closes);
        depth < 0
    });
    len.map(|len| scanner.at + len)
}

fn html_element(scanner: &mut Scanner) -> bool {
    let start = scanner.at;
    let Some(name) = tag(scanner).map(<[u8]>::to_ascii_lowercase) else { return false };
    let head = scanner.bytes[start..scanner.at].to_ascii_lowercase();
    let keeps_blanks = is_among(&name, "pre textarea xmp listing plaintext")
        || (head.contains_str("white-space") && !head.contains_str("nowrap"))
        || head.contains_str("whitespace-pre");
    if head.ends_with(b"/>") || !(keeps_blanks || is_among(&name, "script style")) {
        return true;
    }
    let end = content_end(scanner, &name).unwrap_or(scanner.bytes.len());
    let is_data = name == b"script"
        && head.contains_str("type=")
        && !["javascript", "module", "json", "babel"].iter().any(|kind| head.contains_str(kind));
    match &name[..] {
        b"textarea" => scanner.up_to(end, |text| text.spare(text.at..end)),
        _ if keeps_blanks || is_data => scanner.spare(scanner.at..end),
        b"style" => scanner.up_to(end, |style| style.read(CSS)),
        _ => scanner.up_to(end, |script| script.read(javascript::WITH_JSX)),
    }
    true
}

/// Text in XML is data. Only white space between two tags is taken for layout.
fn xml_element(scanner: &mut Scanner) -> bool {
    let start = scanner.at;
    let name = tag(scanner);
    if name.is_none() {
        scanner.advance(scanner.rest().find_byte(b'>').map_or(1, |len| len + 1));
    }
    let head = &scanner.bytes[start..scanner.at];
    let is_preserved = |name: &&[u8]| {
        !head.ends_with(b"/>")
            && (head.contains_str("preserve")
                || is_among(name, "xsl:text pre programlisting screen literallayout"))
    };
    let text = &scanner.rest()[..scanner.rest().find_byte(b'<').unwrap_or(0)];
    if let Some(end) = name.filter(is_preserved).and_then(|name| content_end(scanner, name)) {
        scanner.spare(scanner.at..end);
    } else if !text.trim_ascii().is_empty() {
        scanner.spare(scanner.at..scanner.at + text.len());
    }
    true
}

const PHP_TEXT: Style = ESCAPED.with(php_variable);

const PHP: Forms = &[&[
    custom("//", php_line_comment),
    custom("#", php_line_comment).when(|scanner| scanner.peek(1) != b'['),
    comment("/*", "*/"),
    quoted("'", ESCAPED),
    quoted("\"", PHP_TEXT),
    quoted("`", PHP_TEXT),
    custom("<<<", php_heredoc),
    custom("__halt_compiler", data_section),
    custom("?>", |scanner| {
        // It ends the code however many brackets are open.
        scanner.bytes = &scanner.bytes[..scanner.at + 2];
        scanner.take(2, Region::Code)
    }),
]];

fn php_line_comment(scanner: &mut Scanner) -> bool {
    let line = scanner.rest_of_line();
    scanner.take(line.find("?>").unwrap_or(line.len()), Region::Comment)
}

/// `$a`, `$a->b`, `$a[0]`, `{$a}` or `${a}`.
fn php_variable(scanner: &mut Scanner) -> bool {
    if !scanner.variable("$") {
        return (scanner.sees("{$") && scanner.interpolation("{")) || dollar_braces(scanner);
    }
    if scanner.sees("[") {
        let index = &scanner.rest()[1..];
        let len = run_len(index, b"$-");
        let len = len + word_len(&index[len..]);
        // An index without `$` is the text of a key.
        if scanner.peek(1 + len) == b']' && index.starts_with(b"$") {
            scanner.take(len + 2, Region::Code);
        }
    } else if !scanner.variable("->") {
        scanner.variable("?->");
    }
    true
}

fn php_heredoc(scanner: &mut Scanner) -> bool {
    let start = 3 + run_len(&scanner.rest()[3..], b" \t");
    let Some(word) = heredoc::word(&scanner.rest()[start..]) else { return false };
    let style = if word.quote == Some(b'\'') { RAW } else { PHP_TEXT };
    let text = heredoc::closed(scanner, word.name, BEFORE_CODE, style);
    let text = text.unwrap_or_else(|| heredoc::unclosed(scanner, style));
    heredoc::open(scanner, start + word.len, Some(text))
}

/// Reads the code, and then the page without it, so that an element or a string may have code inside.
pub fn php(scanner: &mut Scanner) {
    let whole = scanner.bytes;
    let mut code: Vec<Range<usize>> = Vec::new();
    // A text without any tag is taken for a piece of code.
    let is_piece = !whole.contains_str("<?") && !whole.trim_ascii_start().starts_with(b"<");
    let next_start = |from: usize| {
        let mut starts = whole[from..].find_iter("<?").map(|len| from + len);
        starts.find(|&start| !whole[start..].starts_with(b"<?xml"))
    };
    let mut next = if is_piece { Some(0) } else { next_start(0) };
    while let Some(start) = next {
        scanner.at = start;
        scanner.read(PHP);
        scanner.bytes = whole;
        code.push(start..scanner.at);
        next = next_start(scanner.at);
    }
    let mut page = whole.to_vec();
    code.iter().for_each(|span| page[span.clone()].fill(b'_'));
    let mut outer = Scanner::new(&page);
    outer.read(HTML);
    for span in code {
        outer.marks.regions[span.clone()].copy_from_slice(&scanner.marks.regions[span.clone()]);
        outer.marks.is_literal[span.clone()].copy_from_slice(&scanner.marks.is_literal[span]);
    }
    outer.marks.is_unclosed = scanner.marks.is_unclosed;
    scanner.marks = outer.marks;
}
