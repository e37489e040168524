//! Walks through code, and marks each comment and string that the language's forms describe.

use std::ops::Range;

use bstr::ByteSlice;

use crate::region::Region;
use crate::text::is_blank;

/// Strings and interpolations nest no deeper than this, so that no text exhausts the stack.
const MOST_DEPTH: usize = 64;

/// Reads what starts at the scanner's place. If it is false, nothing of its kind starts there.
pub type Reader = fn(&mut Scanner) -> bool;

/// The forms of a language, in groups that languages share. The first that fits is taken.
pub type Forms = &'static [&'static [Form]];

/// Something in code that starts with fixed text.
#[derive(Clone, Copy)]
pub struct Form {
    open: &'static str,
    when: fn(&Scanner) -> bool,
    body: Body,
}

#[derive(Clone, Copy)]
enum Body {
    LineComment,
    Comment { close: &'static str, nests: bool },
    String { close: &'static str, style: Style },
    Custom(Reader),
}

impl Form {
    const fn new(open: &'static str, body: Body) -> Self {
        Self { open, when: |_| true, body }
    }

    pub const fn when(self, when: fn(&Scanner) -> bool) -> Self {
        Self { when, ..self }
    }
}

pub const fn line_comment(open: &'static str) -> Form {
    Form::new(open, Body::LineComment)
}

pub const fn comment(open: &'static str, close: &'static str) -> Form {
    Form::new(open, Body::Comment { close, nests: false })
}

pub const fn nested_comment(open: &'static str, close: &'static str) -> Form {
    Form::new(open, Body::Comment { close, nests: true })
}

pub const fn between(open: &'static str, close: &'static str, style: Style) -> Form {
    Form::new(open, Body::String { close, style })
}

pub const fn quoted(quote: &'static str, style: Style) -> Form {
    between(quote, quote, style)
}

pub const fn custom(open: &'static str, read: Reader) -> Form {
    Form::new(open, Body::Custom(read))
}

/// How the inside of a string is read. A doubled quote needs no rule: it is as two strings in a row.
#[derive(Clone, Copy)]
pub struct Style {
    /// Makes plain text of the byte after it.
    pub escape: Option<u8>,
    pub spans_lines: bool,
    /// The bracket that needs a closing one of its own, as in `%q(a (b))`.
    pub nests: Option<u8>,
    /// Reads an interpolation, or anything else that must not end the string.
    pub inner: Option<Reader>,
}

pub const RAW: Style = Style { escape: None, spans_lines: true, nests: None, inner: None };
pub const ESCAPED: Style = Style { escape: Some(b'\\'), ..RAW };

impl Style {
    pub const fn on_one_line(self) -> Self {
        Self { spans_lines: false, ..self }
    }

    pub const fn with(self, inner: Reader) -> Self {
        Self { inner: Some(inner), ..self }
    }
}

/// What is known of each byte of a text.
#[derive(Debug, Default)]
pub struct Marks {
    pub regions: Vec<Region>,
    /// A blank here has a meaning. That holds in an interpolation too, and in code such as `<pre>`.
    pub is_literal: Vec<bool>,
    /// A string or comment has no end, so a quote somewhere may have been misread.
    pub is_unclosed: bool,
}

/// A heredoc whose text is still to come.
pub struct Heredoc {
    pub text: Range<usize>,
    /// Where code goes on, after the closing word.
    pub end: usize,
    pub style: Style,
}

pub struct Scanner<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub marks: Marks,
    /// Those that were opened on this line.
    pub heredocs: Vec<Heredoc>,
    /// How many more bytes may be searched in vain for the end of what only looks like an opening.
    pub search_budget: usize,
    forms: Forms,
    /// For each byte, whether a form starts with it.
    opens: [bool; 256],
    depth: usize,
}

pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

pub fn word_len(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| is_word(byte)).count()
}

pub fn starts_name(bytes: &[u8]) -> bool {
    bytes.first().is_some_and(|&byte| is_word(byte) && !byte.is_ascii_digit())
}

pub fn last_word(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.len() - bytes.iter().rev().take_while(|&&byte| is_word(byte)).count()..]
}

pub fn run_len(bytes: &[u8], of: &[u8]) -> usize {
    bytes.iter().take_while(|byte| of.contains(byte)).count()
}

/// `words` has spaces between them.
pub fn is_among(word: &[u8], words: &str) -> bool {
    words.split(' ').any(|known| known.as_bytes() == word)
}

/// The closing bracket for an opening one. Any other delimiter closes itself.
pub fn counterpart(open: u8) -> u8 {
    b"([{<".find_byte(open).map_or(open, |index| b")]}>"[index])
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let (regions, is_literal) = (vec![Region::Code; bytes.len()], vec![false; bytes.len()]);
        Self {
            bytes,
            at: 0,
            marks: Marks { regions, is_literal, is_unclosed: false },
            heredocs: Vec::new(),
            search_budget: bytes.len().saturating_mul(32).max(1 << 26),
            forms: &[],
            opens: [false; 256],
            depth: 0,
        }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    pub fn before(&self) -> &'a [u8] {
        &self.bytes[..self.at]
    }

    pub fn sees(&self, text: &str) -> bool {
        self.rest().starts_with(text.as_bytes())
    }

    /// The byte so far ahead. Past the end it is a line break.
    pub fn peek(&self, ahead: usize) -> u8 {
        self.bytes.get(self.at + ahead).copied().unwrap_or(b'\n')
    }

    /// The byte before. At the start it is a line break.
    pub fn previous(&self) -> u8 {
        self.before().last().copied().unwrap_or(b'\n')
    }

    pub fn advance(&mut self, len: usize) {
        self.at = self.bytes.len().min(self.at + len);
    }

    pub fn line_end(&self, offset: usize) -> usize {
        self.bytes[offset..].find_byte(b'\n').map_or(self.bytes.len(), |len| offset + len)
    }

    pub fn rest_of_line(&self) -> &'a [u8] {
        &self.bytes[self.at..self.line_end(self.at)]
    }

    pub fn is_at_line_start(&self) -> bool {
        self.previous() == b'\n'
    }

    pub fn is_first_on_line(&self) -> bool {
        self.before().iter().rfind(|&&byte| !is_blank(byte)).is_none_or(|&byte| byte == b'\n')
    }

    pub fn is_after_word(&self) -> bool {
        is_word(self.previous())
    }

    pub fn is_after_space(&self) -> bool {
        self.previous().is_ascii_whitespace()
    }

    /// The text up to the last token before this place.
    pub fn code_before(&self) -> &'a [u8] {
        let is_token =
            |&at: &usize| !self.bytes[at].is_ascii_whitespace() && self.marks.regions[at] != Region::Comment;
        &self.bytes[..(0..self.at).rfind(is_token).map_or(0, |last| last + 1)]
    }

    pub fn is_after_string(&self) -> bool {
        self.code_before().len().checked_sub(1).is_some_and(|last| self.marks.regions[last] == Region::String)
    }

    /// Takes the next bytes for that region.
    pub fn take(&mut self, len: usize, region: Region) -> bool {
        let start = self.at;
        self.advance(len);
        self.mark(start..self.at, region);
        true
    }

    pub fn mark(&mut self, span: Range<usize>, region: Region) {
        self.marks.regions[span.clone()].fill(region);
        if region == Region::String {
            self.spare(span);
        }
    }

    pub fn spare(&mut self, span: Range<usize>) {
        self.marks.is_literal[span.start..span.end.min(self.bytes.len())].fill(true);
    }

    /// Goes back to `start`, and forgets what was read since. Having tried is paid from the budget.
    pub fn retreat(&mut self, start: usize) {
        self.marks.regions[start..self.at].fill(Region::Code);
        self.marks.is_literal[start..self.at].fill(false);
        self.search_budget = self.search_budget.saturating_sub(self.at - start);
        self.at = start;
    }

    /// Does the work as if the text ended at `end`, and goes on from there.
    pub fn up_to(&mut self, end: usize, work: impl FnOnce(&mut Self)) {
        let (whole, heredocs) = (self.bytes, std::mem::take(&mut self.heredocs));
        self.bytes = &whole[..end];
        work(self);
        (self.bytes, self.at, self.heredocs) = (whole, end, heredocs);
    }

    /// Does work that may come back to itself. It is false where that nests too deeply.
    pub fn nested(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        self.depth += 1;
        let is_done = self.depth <= MOST_DEPTH && work(self);
        self.depth -= 1;
        is_done
    }

    /// Reads the rest of the text as code of a language.
    pub fn read(&mut self, forms: Forms) {
        self.read_until(forms, b"");
    }

    pub fn read_until(&mut self, forms: Forms, stops: &[u8]) {
        let outer = (self.forms, self.opens);
        (self.forms, self.opens) = (forms, [false; 256]);
        for form in forms.iter().copied().flatten() {
            self.opens[usize::from(form.open.as_bytes()[0])] = true;
        }
        self.code(stops);
        (self.forms, self.opens) = outer;
    }

    /// Reads code, up to one of these bytes outside brackets.
    pub fn code(&mut self, stops: &[u8]) {
        let mut brackets = 0usize;
        while let Some(&byte) = self.bytes.get(self.at) {
            if !stops.is_empty() && brackets == 0 && stops.contains(&byte) {
                return;
            }
            if self.opens[usize::from(byte)] && self.form() {
                continue;
            }
            self.at += 1;
            match byte {
                b'(' | b'[' | b'{' => brackets += 1,
                b')' | b']' | b'}' => brackets = brackets.saturating_sub(1),
                b'\n' if !self.heredocs.is_empty() => self.read_heredocs(),
                _ => {}
            }
        }
    }

    fn form(&mut self) -> bool {
        let (forms, first) = (self.forms, self.peek(0));
        forms.iter().copied().flatten().any(|form| {
            let len = form.open.len();
            form.open.as_bytes()[0] == first
                && self.sees(form.open)
                && (form.when)(self)
                && match form.body {
                    Body::LineComment => self.take(self.rest_of_line().len(), Region::Comment),
                    Body::Comment { close, nests } => self.comment(len, close, nests.then_some(form.open)),
                    Body::String { close, style } => self.string(len, close.as_bytes(), style),
                    Body::Custom(read) => read(self),
                }
        })
    }

    /// Reads a comment whose opening is `open_len` bytes long.
    pub fn comment(&mut self, open_len: usize, close: &str, nested_open: Option<&str>) -> bool {
        let (rest, mut len, mut depth) = (self.rest(), open_len, 1);
        while depth > 0 && len < rest.len() {
            if rest[len..].starts_with(close.as_bytes()) {
                (len, depth) = (len + close.len(), depth - 1);
            } else if let Some(open) = nested_open.filter(|open| rest[len..].starts_with(open.as_bytes())) {
                (len, depth) = (len + open.len(), depth + 1);
            } else {
                len += 1;
            }
        }
        if depth > 0 {
            // Either this opens no comment, or the text is broken: nothing is known of the rest.
            self.marks.is_unclosed = true;
            self.spare(self.at..self.bytes.len());
        }
        self.take(len, Region::Comment)
    }

    /// Reads a string whose opening is `open_len` bytes long. With an empty `close` it takes the rest.
    pub fn string(&mut self, open_len: usize, close: &[u8], style: Style) -> bool {
        let (start, mut depth) = (self.at, 0);
        self.take(open_len, Region::String);
        loop {
            let Some(&byte) = self.bytes.get(self.at) else {
                self.marks.is_unclosed |= !close.is_empty();
                break;
            };
            if byte == b'\n' && !style.spans_lines {
                break;
            } else if style.inner.is_some_and(|inner| self.nested(inner)) {
                continue;
            } else if Some(byte) == style.escape {
                // A blank after the backslash that continues a line does not end the string.
                let blanks = run_len(&self.rest()[1..], b" \t\r");
                self.take(if self.peek(1 + blanks) == b'\n' { 2 + blanks } else { 2 }, Region::String);
                continue;
            } else if close.first() == Some(&byte) && self.rest().starts_with(close) {
                if depth == 0 {
                    self.take(close.len(), Region::String);
                    break;
                }
                depth -= 1;
            } else if Some(byte) == style.nests {
                depth += 1;
            }
            self.marks.regions[self.at] = Region::String;
            self.at += 1;
        }
        self.spare(start..self.at);
        true
    }

    /// Reads a string whose opening ends in any delimiter, as in `q{a}` or `%q|a|`.
    pub fn delimited(&mut self, open_len: usize, style: Style) -> bool {
        let open = self.peek(open_len - 1);
        let close = counterpart(open);
        let escape = style.escape.filter(|&escape| escape != close);
        self.string(open_len, &[close], Style { nests: (open != close).then_some(open), escape, ..style })
    }

    /// Reads code in a string, if it starts here with `open`. That ends in a bracket.
    pub fn interpolation(&mut self, open: &str) -> bool {
        let Some(&bracket) = open.as_bytes().last().filter(|_| self.sees(open)) else { return false };
        self.advance(open.len());
        self.code(&[counterpart(bracket)]);
        self.advance(1);
        true
    }

    /// Reads a variable in a string, if one starts here with `sigil`.
    pub fn variable(&mut self, sigil: &str) -> bool {
        let Some(name) = self.rest().strip_prefix(sigil.as_bytes()) else { return false };
        starts_name(name) && self.take(sigil.len() + word_len(name), Region::Code)
    }

    fn read_heredocs(&mut self) {
        for Heredoc { text, end, style } in std::mem::take(&mut self.heredocs) {
            // A string that was opened on the same line may have run over it.
            if self.at <= text.end && end <= self.bytes.len() {
                self.up_to(text.end, |own| _ = own.string(0, b"", style));
                self.take(end - text.end, Region::String);
            }
        }
    }
}
