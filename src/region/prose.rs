//! `in=prose`: the text that is written for people.

use std::ops::Range;
use std::sync::LazyLock;

use bstr::ByteSlice;
use pulldown_cmark::{Event, LinkType, Options, Parser, Tag, TagEnd};
use regex::bytes::Regex;

use super::scan::{MARKDOWN, as_ascii, front_matter_end};

/// What of a text is prose.
pub enum Prose {
    All,
    Markdown,
    Comments,
}

impl Prose {
    pub fn of(filetype: &str) -> Self {
        match filetype {
            "" | "text" => Self::All,
            _ if filetype.split('.').any(|part| MARKDOWN.split(' ').any(|name| name == part)) => {
                Self::Markdown
            }
            _ => Self::Comments,
        }
    }
}

/// An address that is a link without any markup. Punctuation after it belongs to the sentence.
static ADDRESS: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r"(?-u)\b(?:[a-z]+://|www\.)[^\s<>\]]*[^\s<>\].,;:!?)*_]").ok());

/// A comment, an element that holds code, or a tag.
static HTML: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let code = ["pre", "code", "script", "style"].map(|name| format!(r"<{name}\b.*?</{name}>")).join("|");
    Regex::new(&format!(r#"(?is-u)<!--.*?-->|{code}|</?[a-z](?:"[^"]*"|'[^']*'|[^>])*>"#)).ok()
});

/// For each byte of a whole Markdown file, whether it is prose.
pub fn in_markdown(bytes: &[u8]) -> Vec<bool> {
    let start = front_matter_end(bytes);
    let mut is_prose = vec![false; start];
    is_prose.resize(bytes.len(), true);
    for span in not_prose(&as_ascii(&bytes[start..])) {
        is_prose[start..][span].fill(false);
    }
    is_prose
}

/// Code, the targets of links, and tags. They may overlap.
fn not_prose(source: &str) -> Vec<Range<usize>> {
    let bytes = source.as_bytes();
    let events = Parser::new_ext(source, Options::ENABLE_FOOTNOTES).into_offset_iter();
    let mut spans: Vec<_> =
        events.reference_definitions().iter().map(|(_, link)| link.span.clone()).collect();
    let (mut html, mut text_end) = (vec![b' '; bytes.len()], 0);
    let after_bracket =
        |span: Range<usize>| bytes[span.clone()].find_byte(b']').map_or(span.start, |at| span.start + at + 1);
    let mut block_end = 0;
    for (event, span) in events {
        spans.extend(definitions(bytes, block_end..span.start));
        block_end = block_end.max(span.end);
        match &event {
            Event::Start(Tag::CodeBlock(_)) | Event::Code(_) | Event::FootnoteReference(_) => {
                spans.push(span.clone());
            }
            Event::Start(Tag::FootnoteDefinition(_)) => spans.push(span.start..after_bracket(span.clone())),
            // The text of any other kind of link is also its target, or the label by which that is found.
            Event::Start(Tag::Link { link_type, .. } | Tag::Image { link_type, .. })
                if !matches!(link_type, LinkType::Inline | LinkType::Reference) =>
            {
                spans.push(span.clone());
            }
            Event::End(TagEnd::Link | TagEnd::Image) => {
                spans.push(after_bracket(text_end.min(span.end)..span.end)..span.end);
            }
            Event::Start(Tag::HtmlBlock) | Event::InlineHtml(_) => {
                html[span.clone()].copy_from_slice(&bytes[span.clone()]);
            }
            _ => {}
        }
        text_end = if matches!(event, Event::Start(_)) { span.start } else { span.end };
    }
    spans.extend(definitions(bytes, block_end..bytes.len()));
    let tags = HTML.iter().flat_map(|markup| markup.find_iter(&html));
    spans.extend(tags.filter(|found| !found.as_bytes().starts_with(b"<!--")).map(|found| found.range()));
    spans.extend(ADDRESS.iter().flat_map(|address| address.find_iter(bytes)).map(|found| found.range()));
    spans
}

/// What stands between two blocks defines links. The parser lists only the first definition of each label.
fn definitions(bytes: &[u8], between: Range<usize>) -> Option<Range<usize>> {
    let text = bytes.get(between.clone())?;
    let start = between.start + text.find_byte(b'[')?;
    Some(start..between.start + text.trim_ascii_end().len())
}

#[cfg(test)]
mod tests {
    /// Each `y` is prose, and no `n` is.
    #[test]
    fn markdown_is_prose_but_for_code_and_targets() {
        for text in [
            "# y `n` *y* ``n ` n``\n\n    n\n\n- y\n\n  ```n\n  n\n  ```\n> y\n",
            "é [y `]n` y](n \"n\") y ![y](<n n>) [![y](n)](n) [](n) [y\\]](n(n)) y\n",
            "[y][n] [n] [n][] [y] y[^n]\n\n[n]: n\n\n[^n]: y\n",
            "<http://n> <n@n.de> http://n/n, y (www.n.de) [http://n](n)y\n",
            "[n]: n\n[n]: n\n\ny\n\n[n]: n\n",
            "---\nn: n\n---\ny\n",
            "y <a href='n>n'>y</a> <code>n</code> y\n\n<div id=n>\ny <!-- y -->\n</div>\n\n<pre>\nn\n</pre>\n",
            "y\n~~~\nn\n",
        ] {
            for (at, (byte, is_prose)) in text.bytes().zip(super::in_markdown(text.as_bytes())).enumerate() {
                assert!(!b"yn".contains(&byte) || is_prose == (byte == b'y'), "byte {at} of {text:?}");
            }
        }
    }
}
