//! Markdown, in files of its own and in doc comments.

use std::ops::Range;

use bstr::ByteSlice;
use pulldown_cmark::{Event, Options, Parser, Tag};

use super::blocks::lines;
use super::markup::HTML;
use super::scanner::{Scanner, run_len};
use super::unknown;
use crate::region::Region;

/// The filetypes that are Markdown.
pub const MARKDOWN: &str = "markdown mdx quarto rmd pandoc";

/// Spares front matter, code, and the HTML that keeps its blanks.
pub fn markdown(scanner: &mut Scanner) {
    let bytes = scanner.bytes;
    if let Some((inside, _)) = front_matter(bytes) {
        scanner.spare(inside);
    }
    let body = front_matter_end(bytes);
    let ascii = as_ascii(&bytes[body..]);
    let mut html = vec![b'_'; bytes.len()];
    for (event, span) in Parser::new_ext(&ascii, Options::ENABLE_FOOTNOTES).into_offset_iter() {
        let span = body + span.start..body + span.end;
        match event {
            Event::Start(Tag::CodeBlock(kind)) if kind.is_fenced() => {
                scanner.spare(
                    scanner.line_end(span.start) + 1
                        ..fence_end(bytes, &span).max(scanner.line_end(span.start) + 1),
                );
            }
            Event::Start(Tag::CodeBlock(_)) | Event::Code(_) => scanner.spare(span),
            Event::Start(Tag::HtmlBlock) | Event::InlineHtml(_) => {
                html[span.clone()].copy_from_slice(&bytes[span]);
            }
            _ => {}
        }
    }
    let mut page = Scanner::new(&html);
    page.read(HTML);
    // MDX and others see a fence also where CommonMark sees only HTML.
    unknown::pairs(&mut page, "```");
    scanner.marks.is_literal.iter_mut().zip(page.marks.is_literal).for_each(|(own, other)| *own |= other);
}

/// After the closing fence, or after the last line if there is none.
fn fence_end(bytes: &[u8], span: &Range<usize>) -> usize {
    let block = bytes[span.clone()].trim_ascii();
    let is_closed = block.len() > 3 && block.ends_with(&[block[0]; 3]);
    if is_closed { span.start + bytes[span.clone()].trim_ascii_end().len() } else { span.end + 1 }
}

/// The parser needs UTF-8, and no other character has a meaning to it.
pub fn as_ascii(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| char::from(if byte.is_ascii() { byte } else { b'x' })).collect()
}

/// What is between its first and its last line, and its end.
fn front_matter(bytes: &[u8]) -> Option<(Range<usize>, usize)> {
    let mut lines = lines(bytes, 0).map(|span| (bytes[span.clone()].trim_ascii_end(), span));
    let (open, first) = lines.next().filter(|(line, _)| matches!(*line, b"---" | b"+++"))?;
    let (_, last) = lines.find(|(line, _)| *line == open || *line == b"...")?;
    Some((first.end..last.start, last.end + 1))
}

pub fn front_matter_end(bytes: &[u8]) -> usize {
    front_matter(bytes).map_or(0, |(_, end)| end)
}

/// What starts a doc comment, in one language or another.
const DOC_SIGNS: [&str; 11] = ["///", "//!", "/**", "/*!", "---", "-- |", "-- ^", "{-|", "(**", "#'", "##"];

/// Spares the hard breaks and the fenced code in doc comments. If comments have not been marked, a line is
/// taken for one by how it starts.
pub fn doc_comments(scanner: &mut Scanner, are_marked: bool) {
    let bytes = scanner.bytes;
    let (mut is_in_doc, mut is_in_fence, mut hard_break) = (false, false, None);
    for span in lines(bytes, 0) {
        let start = span.start + run_len(&bytes[span.clone()], b" \t");
        let line = &bytes[start..span.end];
        let looks_like_one =
            !are_marked && ["///", "//!", "/*", "*"].iter().any(|sign| line.starts_with_str(sign));
        let is_comment = |at: usize| looks_like_one || scanner.marks.regions[at] == Region::Comment;
        let goes_on = span.start > 0 && is_comment(span.start - 1) || line.starts_with(b"--");
        is_in_doc = is_comment(start)
            && ((is_in_doc && goes_on) || DOC_SIGNS.iter().any(|sign| line.starts_with(sign.as_bytes())));
        if !is_in_doc {
            (is_in_fence, hard_break) = (false, None);
            continue;
        }
        let text = line[run_len(line, b"/*!-|^{(#'})")..].trim_ascii();
        if let Some(blanks) = hard_break.take().filter(|_| !text.is_empty()) {
            scanner.spare(blanks);
        }
        if text.starts_with(b"```")
            || text.starts_with(b"~~~")
            || text.starts_with(b"<pre>")
            || text.ends_with_str("</pre>")
        {
            is_in_fence = !is_in_fence && !text.ends_with_str("</pre>");
        } else if is_in_fence && !text.is_empty() {
            scanner.spare(span);
        } else if !text.is_empty() && line.ends_with(b"  ") {
            let end = start + line.trim_ascii_end().len();
            hard_break = Some(end..if bytes[end..].starts_with(b"  ") { end + 2 } else { span.end });
        }
    }
}
