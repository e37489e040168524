//! Finds the text in which blanks have a meaning: strings, and code such as `<pre>`.

use super::editor::{Highlighting, Source};
use super::kind::Region;
use super::scan::{self, Language};
use super::syntax::Syntax;
use crate::error::Result;
use crate::host::{Host, Question};
use crate::text::{Pos, Text};

/// The highlight scans the buffer anew after each scroll, which for this much takes about 30 ms of a thread.
const MOST_BYTES_TO_SCAN_FOR_SCREEN: usize = 4 << 20;

/// The literal text of a buffer. It is scanned once, when it is first asked about.
#[derive(Default)]
pub struct Literals {
    is_for_screen: bool,
    found: Option<Found>,
}

struct Found {
    editor: Highlighting,
    /// The buffer, and for each of its bytes whether it is literal.
    scanned: Option<(Text, Vec<bool>)>,
    /// The editor's syntax would have nothing to add.
    is_complete: bool,
}

impl Literals {
    /// These never keep the editor busy with text that is out of view, and so may miss a very long string.
    pub fn for_screen() -> Self {
        Self { is_for_screen: true, found: None }
    }

    /// For each place, how many bytes of its line may have a meaning from there on, the line break included.
    /// They do wherever any source takes them for a string, or cannot tell. The places are in order.
    pub fn lens(&mut self, places: &[Pos], host: Host) -> Result<Vec<usize>> {
        if places.is_empty() {
            return Ok(Vec::new());
        }
        let found = match &mut self.found {
            Some(found) => found,
            none => none.insert(Found::new(self.is_for_screen, host)?),
        };
        let mut lens = found.scanned_lens(places);
        let free: Vec<_> = (0..places.len()).filter(|&index| lens[index] < usize::MAX).collect();
        let asked: Vec<_> = free.iter().map(|&index| places[index]).collect();
        if let Some(mut source) = found.source(&asked, self.is_for_screen, host)? {
            for (index, region) in free.into_iter().zip(source.at(&asked, host)?) {
                if region.is_none_or(|region| region == Region::String) {
                    lens[index] = usize::MAX;
                }
            }
        }
        Ok(lens)
    }
}

impl Found {
    fn new(is_for_screen: bool, host: Host) -> Result<Self> {
        let editor: Highlighting = host.ask(&Question::Highlighting)?;
        let language = match editor.lacks_filetype() {
            true if editor.is_plain_text() => Language::of("text"),
            true => Language::of_extension(&editor.extension),
            false => Language::of(&editor.filetype),
        };
        let is_plain = language.is_some_and(Language::is_plain);
        if is_plain || (is_for_screen && editor.bytes > MOST_BYTES_TO_SCAN_FOR_SCREEN) {
            return Ok(Self { editor, scanned: None, is_complete: is_plain });
        }
        let whole = host.read(0..usize::MAX)?;
        let is_alone = editor.lacks_filetype() || !(editor.has_parser || editor.has_syntax);
        let marks = scan::literal_text(whole.bytes(), language, is_alone);
        let is_complete = language.is_some_and(|language| language.knows_literals(&marks));
        Ok(Self { editor, scanned: Some((whole, marks.is_literal)), is_complete })
    }

    fn scanned_lens(&self, places: &[Pos]) -> Vec<usize> {
        let Some((whole, is_literal)) = &self.scanned else { return vec![0; places.len()] };
        let mut locator = whole.locator();
        let len_at = |&place| {
            let start = locator.offset(place);
            let rest = is_literal.get(start..=whole.line_end(start)).unwrap_or_default();
            rest.iter().position(|&is_literal| !is_literal).unwrap_or(usize::MAX)
        };
        places.iter().map(len_at).collect()
    }

    /// Whom to ask about the places besides.
    fn source(&self, places: &[Pos], is_for_screen: bool, host: Host) -> Result<Option<Source>> {
        let (Some(&first), Some(&last)) = (places.first(), places.last()) else { return Ok(None) };
        let syntax = |syntax: Syntax| Some(Source::Syntax(syntax.without_interpolations()));
        Ok(match self.editor {
            Highlighting { shows_parser: true, .. } => Some(Source::parser(first, last, host)?),
            _ if self.is_complete => None,
            Highlighting { shows_syntax: true, .. } if is_for_screen => syntax(Syntax::as_shown()),
            _ if is_for_screen => None,
            Highlighting { has_parser: true, .. } => Some(Source::parser(first, last, host)?),
            Highlighting { has_syntax: true, .. } => syntax(Syntax::from_top()),
            _ => None,
        })
    }
}
