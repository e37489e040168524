//! Finds comments and strings without the editor, by reading a text from its top.
//!
//! `table.rs` lists the forms of each language, and `scanner.rs` walks through a text with them.

mod blocks;
mod common;
mod compiled;
mod heredoc;
mod javascript;
mod markdown;
mod markup;
mod perl;
mod scanner;
mod scripts;
mod shell;
mod table;
mod unknown;

use bstr::ByteSlice;

pub use self::markdown::{MARKDOWN, as_ascii, front_matter_end};
pub use self::scanner::Marks;
use self::scanner::Scanner;
pub use self::table::{Coverage, Language};

impl Language {
    /// Without forms or passes there is nothing to find, and so no need to read the text.
    pub fn is_plain(&self) -> bool {
        self.forms.is_empty() && self.passes.is_empty()
    }

    /// Whether it has found all the literal text that there is.
    pub fn knows_literals(&self, marks: &Marks) -> bool {
        self.coverage == Coverage::Full || (self.coverage > Coverage::Partial && !marks.is_unclosed)
    }

    /// `bytes` are whole lines, from the first of a file on.
    pub fn scan(&self, bytes: &[u8]) -> Marks {
        self.scanner(bytes).marks
    }

    fn scanner<'a>(&self, bytes: &'a [u8]) -> Scanner<'a> {
        let mut scanner = Scanner::new(bytes);
        if !self.forms.is_empty() {
            scanner.read(self.forms);
        }
        for pass in self.passes {
            scanner.at = 0;
            pass(&mut scanner);
        }
        scanner
    }
}

/// For each byte, whether a blank there may have a meaning. `is_alone`: the editor has no opinion to add.
pub fn literal_text(bytes: &[u8], language: Option<&Language>, is_alone: bool) -> Marks {
    let mut scanner = language.map_or_else(|| Scanner::new(bytes), |language| language.scanner(bytes));
    if language.is_none_or(|language| language.coverage == Coverage::Partial) {
        unknown::long_strings(&mut scanner);
        if is_alone {
            unknown::quoted_strings(&mut scanner);
        }
    }
    markdown::doc_comments(
        &mut scanner,
        language.is_some_and(|language| language.coverage > Coverage::Partial),
    );
    if scanner.marks.is_unclosed {
        // A quote is missing or was misread, perhaps far above: from there on, strings pass for code.
        let first_long = bytes.find_iter("\n").find(|&end| scanner.marks.is_literal[end]);
        scanner.spare(first_long.unwrap_or(bytes.len())..bytes.len());
    }
    scanner.marks
}

#[cfg(test)]
mod tests {
    use super::table::LANGUAGES;
    use super::*;

    const PIECES: &str = r#""·"·'·`·"""·'''·\·\·⏎·⏎·⏎· · ·	·é·a·E·E⏎·r·f·q·s·R·#·$·@·%·~·?·/·*·//·/*·*/·(·)·[·]·{·}·<·>·<<·<<E·<<-·<<<E·${·$(·#{·[[·]]·--·---·-·|·:·=·,·;·!·&·<?·?>·<a·</·<pre>·<script>·</script>·<!--·```·::·define·format·=begin·__END__·println!(·\begin{·url(·(*·{-·case ·///·=<<·#<<·q:to·#[·<#"#;

    #[test]
    fn any_text_is_scanned_to_its_end() {
        let pieces: Vec<_> = PIECES.split('·').map(|piece| piece.replace('⏎', "\n")).collect();
        let mut rng = fastrand::Rng::with_seed(1);
        let cases = std::env::var("PROPTEST_CASES").map_or(3000, |cases| cases.parse().unwrap());
        for _ in 0..cases {
            let mut text: String =
                (0..rng.usize(..16)).map(|_| &*pieces[rng.usize(..pieces.len())]).collect();
            text.push('\n');
            for language in LANGUAGES.iter().map(Some).chain([None]) {
                let marks = std::panic::catch_unwind(|| literal_text(text.as_bytes(), language, true));
                assert_eq!(marks.map(|marks| marks.is_literal.len()).ok(), Some(text.len()), "{text:?}");
            }
        }
    }

    #[test]
    fn deep_nesting_does_not_exhaust_the_stack() {
        for open in ["\"${", "\"$(", "`${", "\"#{", "f\"{", "(<a>{", "\"\\("] {
            let text = open.repeat(5000) + "\n";
            for language in LANGUAGES {
                assert_eq!(language.scan(text.as_bytes()).regions.len(), text.len());
            }
        }
    }
}
