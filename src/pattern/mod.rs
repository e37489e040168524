//! Vim's patterns, and Rust's after `\R`.
//!
//! `syntax` reads a pattern into a `tree`. That becomes an `outline`, a regex that passes over text
//! without a match, and a `program`, which `backtrack` runs where the regex cannot tell. Where
//! Neovim's default engine has a quirk, `automaton` decides instead. `matcher` holds these, `search` chooses among them,
//! and `scan` gives all of them in order.

mod automaton;
mod backtrack;
mod look;
mod matcher;
mod outline;
pub mod places;
mod program;
mod run;
mod scan;
mod search;
pub mod selection;
mod set;
mod subject;
mod syntax;
mod tree;

use std::ops::Range;
use std::sync::{Arc, Mutex};

use bstr::{BString, ByteSlice};
use regex_automata::{Anchored, Input};

use self::matcher::Matcher;
pub use self::scan::{Order, Revision, Scan, Wanted};
use self::syntax::lex::Magic;
pub use self::syntax::source;
use self::syntax::{parse, rust, skip};
use self::tree::{Look, MATCH_END, MATCH_START, Node, Place};
use crate::error::{Error, Result};
use crate::host::{Editor, Host, Question};
use crate::limit;
pub use crate::protocol::settings::{Flavor, Refinement, Settings};
use crate::text::Text;
use crate::text::class::Tables;

#[derive(Debug)]
pub struct Pattern {
    /// As the user would recognise it in a message.
    pub source: Vec<u8>,
    /// The same for Vim with 'magic' on, unless Vim could not read it.
    pub for_vim: Option<Vec<u8>>,
    pub ignore_case: bool,
    /// The most line breaks that a match may look ahead across, if there is a bound.
    pub most_breaks: Option<usize>,
    /// How many lines above its start a match may look at.
    rows_behind: usize,
    /// Whether `:s` looks for another match at a line's end.
    is_multiline: bool,
    /// Whether it has `\zs` or `\ze`.
    has_match_edges: bool,
    /// Whether `:s` may have changed text by the time that a match looks at it.
    sees_replacements: bool,
    matcher: Matcher,
    origin: Origin,
}

impl Refinement {
    pub fn allows_anywhere(&self) -> bool {
        self.regions.is_empty() && !self.in_prose && !self.in_selection
    }
}

/// All that a pattern is compiled from.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Origin {
    typed: Vec<u8>,
    /// Overrules the options.
    ignore_case: Option<bool>,
    settings: Settings,
}

/// Under `:global` one pattern serves every line.
static RECENT: Mutex<Vec<Arc<Pattern>>> = Mutex::new(Vec::new());
const MOST_RECENT: usize = 16;

impl Pattern {
    /// `ignore_case` overrules the options, as the `i` and `I` flags do.
    pub fn new(
        source: &[u8],
        ignore_case: Option<bool>,
        settings: &Settings,
        editor: &dyn Editor,
    ) -> Result<Arc<Self>> {
        let source = settings.previous_step.as_ref().filter(|_| source.is_empty()).map_or(source, |own| own);
        let source_or_search = if source.is_empty() { settings.last_search.as_slice() } else { source };
        let mut settings = settings.clone();
        if settings.previous_replacement.is_none() && source_or_search.contains(&b'~') {
            settings.previous_replacement = editor.ask::<Vec<BString>>(&Question::Tilde)?.pop();
        }
        let ignore_case = match source {
            [] if ignore_case.is_none() => is_exempt_from_smartcase(&settings, editor)?.then_some(true),
            _ => ignore_case,
        };
        if !source.is_empty() {
            settings.last_search.clear();
        }
        Self::recent_or_compiled(Origin { typed: source.into(), ignore_case, settings }, editor)
    }

    /// The same pattern for a buffer with these classes of characters, such as 'iskeyword' gives.
    pub fn with_tables(self: &Arc<Self>, tables: &Tables, editor: &dyn Editor) -> Result<Arc<Self>> {
        if self.has_tables(tables) {
            return Ok(self.clone());
        }
        let mut origin = self.origin.clone();
        origin.settings.tables = tables.clone();
        Self::recent_or_compiled(origin, editor)
    }

    pub fn has_tables(&self, tables: &Tables) -> bool {
        self.origin.settings.tables == *tables
    }

    fn recent_or_compiled(origin: Origin, editor: &dyn Editor) -> Result<Arc<Self>> {
        let known =
            RECENT.lock().ok().and_then(|recent| recent.iter().find(|known| known.origin == origin).cloned());
        if let Some(pattern) = known {
            return Ok(pattern);
        }
        let pattern = Arc::new(Self::compile(&origin, editor)?);
        if let (Ok(mut recent), true) = (RECENT.lock(), pattern.matcher.is_small()) {
            recent.insert(0, pattern.clone());
            recent.truncate(MOST_RECENT);
        }
        Ok(pattern)
    }

    fn compile(origin: &Origin, editor: &dyn Editor) -> Result<Self> {
        let (typed, demanded, settings) = (origin.typed.as_slice(), origin.ignore_case, &origin.settings);
        let source = if typed.is_empty() { settings.last_search.as_slice() } else { typed };
        if source.is_empty() {
            return Err(Error::usage("no previous search pattern"));
        }
        limit::PATTERN.check(source.len())?;
        let ignores_case =
            |has_capital| demanded.unwrap_or(settings.ignorecase && !(settings.smartcase && has_capital));

        if let Some(inner) = source::in_rust_syntax(typed, settings.regex).filter(|_| !typed.is_empty()) {
            if settings.refinement.skip.is_some() {
                return Err(skip::needs_vim());
            }
            let hir = rust::parse(inner, ignores_case)?;
            let most_breaks = rust::most_breaks(&hir);
            return Ok(Self {
                source: source.into(),
                for_vim: None,
                ignore_case: false,
                most_breaks,
                rows_behind: 0,
                is_multiline: most_breaks != Some(0),
                has_match_edges: false,
                sees_replacements: false,
                matcher: Matcher::from_rust(&hir)?,
                origin: origin.clone(),
            });
        }

        let magic = if settings.magic { Magic::Yes } else { Magic::No };
        let ignore_case = ignores_case(source::has_capital(source, magic));
        let mut parsed = parse::parse(source, ignore_case, settings, editor)?;
        let mut spread = source.to_vec();
        if let Some(skip) = &settings.refinement.skip {
            spread = skip::spread(source, &parsed.letters, skip, settings, editor)?;
            parsed = parse::parse(&spread, ignore_case, settings, editor)?;
        }
        let for_vim = source::for_vim(&spread, magic, settings.previous_replacement.as_ref())?;
        let tree = &parsed.tree;
        let (most_breaks, rows_behind) = (tree.most_breaks(tree), tree.rows_behind(tree));
        Ok(Self {
            source: source.into(),
            for_vim: (!tree.any(&|node| matches!(node, Node::BalancedUnit))).then_some(for_vim),
            ignore_case: parsed.switches.ignore_case,
            most_breaks,
            rows_behind,
            is_multiline: parsed.is_multiline,
            has_match_edges: tree.any(&|node| matches!(node, Node::Group(MATCH_START | MATCH_END, _))),
            sees_replacements: rows_behind > 0 || (most_breaks != Some(0) && tree.looks_back()),
            matcher: Matcher::from_vim(parsed, &settings.tables),
            origin: origin.clone(),
        })
    }

    /// The rows that matches tried from `rows` may look at.
    pub fn extent(&self, rows: &Range<usize>) -> Range<usize> {
        if self.matcher.needs_whole_buffer() {
            return 0..usize::MAX;
        }
        let end = self.most_breaks.map_or(usize::MAX, |breaks| rows.end.saturating_add(breaks));
        rows.start.saturating_sub(self.rows_behind)..end
    }

    /// Whether each line's matches depend on that line alone.
    pub fn is_local(&self) -> bool {
        self.most_breaks == Some(0) && self.rows_behind == 0
    }

    /// Whether its lines may be searched in any order. `:s` takes the cursor along, which a place may see.
    pub fn is_divisible(&self) -> bool {
        let has_place = self.matcher.has(|node| matches!(node, Node::Look(Look::Place(_))));
        self.is_local() && self.lies_anywhere() && !has_place
    }

    /// Whether it is a row of single characters, perhaps between edges of words or lines.
    pub fn is_fixed_text(&self) -> bool {
        let has_choices = self.matcher.has(|node| matches!(node, Node::Repeat { .. } | Node::Choice(_)));
        self.is_local() && self.is_ordinary() && !has_choices
    }

    /// Whether Neovim matches it in one pass over a few lines.
    pub fn is_ordinary(&self) -> bool {
        self.most_breaks.is_some() && self.matcher.is_small() && self.matcher.is_plain_automaton()
    }

    /// Whether it means the same as a part of another Vim pattern, and leaves the other parts alone.
    pub fn can_be_a_part(&self) -> bool {
        let has_switch = ["\\Z", "\\c", "\\C"].iter().any(|switch| self.source.contains_str(switch));
        !has_switch && !self.matcher.has(|node| matches!(node, Node::Reference(_)))
    }

    /// Bytes to look for within the lines of `text`, if that is all that the pattern comes to there.
    pub fn literal_in(&self, text: &Text) -> Option<&[u8]> {
        self.matcher.literal().filter(|_| self.is_local() && text.is_known_ascii() && self.lies_anywhere())
    }

    /// For each line of `text` whether it has a match, if a look at its start is enough to tell.
    pub fn line_starts_in(&self, text: &Text) -> Option<Vec<bool>> {
        let is_simple = self.is_local() && self.lies_anywhere() && text.is_known_ascii();
        let regex = is_simple.then(|| self.matcher.for_line_starts())??;
        let mut cache = regex.create_cache();
        let inputs =
            text.lines().map(|line| Input::new(&text.bytes()[line]).anchored(Anchored::Yes).earliest(true));
        Some(inputs.map(|input| regex.search_half_with(&mut cache, &input).is_some()).collect())
    }

    /// False only if these lines have no match, whatever 'iskeyword' their buffer would have.
    pub fn may_match_in(&self, bytes: &[u8]) -> bool {
        let needs_keywords = |source: &[u8]| {
            [r"\k", r"\K", r"\_k", r"\_K", ":keyword:"].iter().any(|atom| source.contains_str(atom))
        };
        needs_keywords(self.for_vim.as_ref().unwrap_or(&self.source)) || self.matcher.may_match_in(bytes)
    }

    /// Whether a file on disk cannot answer it: it asks for regions, marks, the cursor or screen columns.
    pub fn needs_buffer(&self) -> bool {
        let is_in_text = |place: &Place| matches!(place, Place::Line(_, Some(_)) | Place::Byte(_, Some(_)));
        let has_place =
            self.matcher.has(|node| matches!(node, Node::Look(Look::Place(place)) if !is_in_text(place)));
        has_place || !self.lies_anywhere()
    }

    /// Whether `in=` leaves it free.
    pub fn lies_anywhere(&self) -> bool {
        self.refinement().allows_anywhere()
    }

    pub fn refinement(&self) -> &Refinement {
        &self.origin.settings.refinement
    }

    /// The spans of the matches in one line.
    pub fn spans_in(&self, line: &[u8], host: Host) -> Result<Vec<Range<usize>>> {
        let text = Text::from_bytes([line, b"\n"].concat());
        let mut scan = Scan::new(self, &text, &(0..1).into(), Wanted::ALL);
        let spans = std::iter::from_fn(|| scan.next(host).transpose());
        spans.map(|span| span.map(|span| span.start..span.end.min(line.len()))).collect()
    }
}

/// `*` and `gd` search for a word whatever 'smartcase' says, and only Neovim knows who made the last
/// search. So it is asked whether that finds the word in small letters.
fn is_exempt_from_smartcase(settings: &Settings, editor: &dyn Editor) -> Result<bool> {
    let search = &settings.last_search;
    if !(settings.ignorecase && settings.smartcase && source::has_capital(search, Magic::Yes)) {
        return Ok(false);
    }
    let word = ["\\V", "\\<", "\\>", "\\"].iter().fold(search.to_vec(), |word, item| word.replace(item, ""));
    editor.ask(&Question::ExemptSearch { text: word.to_lowercase().as_bstr() })
}
