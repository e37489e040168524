//! Properties of the pure code, on any bytes. `PROPTEST_CASES` makes a long fuzzing run of them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use whittle::command::{self, complete};
use whittle::pattern::Settings;
use whittle::route::switch::Switch;
use whittle::text::edit::Edits;
use whittle::text::utf8::cluster_start;
use whittle::text::{Pos, Text};
use whittle::word::split::Splitter;
use whittle::word::walker::{Page, Walker};
use whittle::word::{Direction, Words};

fn soup(pieces: &'static str, most: usize) -> impl Strategy<Value = Vec<u8>> {
    let known =
        prop::sample::select(pieces.split('·').map(|piece| piece.as_bytes().to_vec()).collect::<Vec<_>>());
    let piece = prop_oneof![12 => known, 1 => any::<u8>().prop_map(|byte| vec![byte])];
    prop::collection::vec(piece, 0..most).prop_map(|pieces| pieces.concat())
}

const WORDS: &str = "a·bc·X·YZ·s·1·0x·_·-·#· ·.·é·\u{301}·山·👩‍💻·🇩🇪";
const PATTERN: &str = r"a·b·.·*·\+·\{·-·1·,·}·\(·\)·\%(·\|·[·]·^·$·[:alpha:]·\n·\_·\zs·\ze·\<·\>·\%b·\%^·\%$·\%x·\v·\V·\R·(·)·|·?·\c·\·é·~";
const REPLACEMENT: &str = r"x·&·\1·\u·\L·\r·\#·\#{·}·n·$1·+·*·/·%·-·(·)·,·'·:·04·R·a·fill(·repeat(·char(·hex(·id(·cycle(·snake(·9·~·\·{";
const QUERY: &str = r#"/a/·/·"b"·"·!·(·)·&·|· ·\n·nth=·-1·..·2·,·odd·context=·per=line·reg=·g·n·w"#;

fn run(line: Vec<u8>, text: &[u8]) {
    let text = Text::from_bytes([text, b"\n"].concat());
    let rows = text.buffer_rows();
    let request = command::Request { line: line.into(), rows, range: Some((0, rows)), ..Default::default() };
    complete::complete(&complete::Request { line: request.line.clone(), recipes: Vec::new() });
    if let Err(error) = command::plan(&request, Switch::BySize, &mut Bare(text)) {
        assert!(!error.to_string().contains('\n'), "{error}");
    }
}

/// A buffer without extmarks, whose editor answers nothing else.
struct Bare(Text);

impl whittle::host::Host for Bare {
    fn read(&mut self, rows: std::ops::Range<usize>) -> whittle::error::Result<Text> {
        self.0.read(rows)
    }

    fn reach(&mut self, row: usize) -> whittle::error::Result<()> {
        self.0.reach(row)
    }

    fn answer(&mut self, question: &whittle::host::Question) -> whittle::error::Result<Vec<u8>> {
        match question {
            whittle::host::Question::Extmarks { .. } => Ok(rmp_serde::to_vec(&Vec::<Pos>::new()).unwrap()),
            _ => self.0.answer(question),
        }
    }
}

/// Where `w` or `b` stops on a line, from one end to the other.
fn stops(line: &[u8], direction: Direction) -> Vec<usize> {
    let host = &mut Text::from_bytes("");
    let splitter = Splitter::new(Words::default(), &Settings::default(), host).unwrap();
    let page = Page { row: 0, index: 0, text: line.into(), line_len: line.len(), fold: None };
    let start = Pos::new(0, if direction == Direction::Forward { 0 } else { line.len() });
    let (mut walker, mut stops) = (Walker::new(start, 1, vec![page], &splitter, host), Vec::new());
    loop {
        let before = walker.pos;
        match direction {
            Direction::Forward => walker.next_start(1, false),
            Direction::Backward => walker.far_edge(direction, 1, false, true),
        }
        .unwrap();
        if walker.pos.col == 0 || walker.pos.col == line.len() {
            return stops;
        }
        assert_eq!(walker.pos > before, direction == Direction::Forward, "every motion advances");
        assert_ne!(walker.pos, before);
        stops.push(walker.pos.col);
    }
}

fn edits_of(text: &Text, plan: &[(usize, usize, Vec<u8>)]) -> Edits {
    let (mut edits, mut end, last) = (Edits::default(), 0, text.bytes().len() - 1);
    for (gap, len, new) in plan {
        let start = last.min(end + gap);
        end = last.min(start + len);
        edits.replace(start..end, new).unwrap();
    }
    edits
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(std::env::var("WHITTLE_SEED").map_or(1, |seed| seed.parse().unwrap())),
        failure_persistence: None,
        cases: std::env::var("PROPTEST_CASES").map_or(2000, |cases| cases.parse().unwrap()),
        ..ProptestConfig::default()
    })]

    #[test]
    fn w_and_b_visit_the_same_stops_and_none_inside_a_cluster(mut line in soup(WORDS, 24)) {
        line.retain(|&byte| byte != b'\n');
        let (forward, mut backward) = (stops(&line, Direction::Forward), stops(&line, Direction::Backward));
        backward.reverse();
        prop_assert_eq!(&forward, &backward);
        prop_assert!(forward.iter().all(|&stop| cluster_start(&line, stop) == stop));
    }

    #[test]
    fn no_pattern_panics(pattern in soup(PATTERN, 8), text in soup("a·b·\n·(·)·'· ·é·\u{301}", 12)) {
        run([b"s/", &pattern[..], br"/<\1&>/g"].concat(), &text);
        run([b"keep ", &pattern[..]].concat(), &text);
    }

    #[test]
    fn no_replacement_or_field_panics(replacement in soup(REPLACEMENT, 10), text in soup("1·a·\n·99", 6)) {
        run([br"s/\(.\)/", &replacement[..]].concat(), &text);
        run([br"s/\(.\)/\#{", &replacement[..], b"}"].concat(), &text);
    }

    #[test]
    fn no_command_or_query_panics(name in 0..15usize, rest in soup(QUERY, 10), names in soup("a·B·_·{·}·,·/·\\·é· ", 10), text in soup(WORDS, 12)) {
        run([command::SUBCOMMANDS[name].name.as_bytes(), &rest].concat(), &text);
        run([b"rename /", &names[..]].concat(), &text);
    }

    #[test]
    fn chained_edits_give_the_text_of_one_after_the_other(
        plans in prop::collection::vec(prop::collection::vec((0..4usize, 0..4usize, soup("x·\n", 3)), 0..5), 2),
    ) {
        let original = Text::from_bytes("ab\ncd\n\nef\n");
        let first = edits_of(&original, &plans[0]);
        let middle = first.applied(&original).unwrap();
        let second = edits_of(&middle, &plans[1]);
        let both = first.then(&second, original.bytes(), middle.bytes()).unwrap();
        let (at_once, in_turn) = (both.applied(&original).unwrap(), second.applied(&middle).unwrap());
        prop_assert_eq!(at_once.bytes(), in_turn.bytes());
    }
}
