//! Properties of the pure code, on any bytes.

mod parsers;

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use whittle::host::Host;
use whittle::pattern::{Order, Pattern, Scan, Settings, Wanted};
use whittle::substitute::rename::{Names, Renaming};
use whittle::substitute::replace;
use whittle::text::edit::Edits;
use whittle::text::utf8::cluster_start;
use whittle::text::{Pos, Text};
use whittle::word::split::Splitter;
use whittle::word::style::{Style, pieces};
use whittle::word::walker::{Page, Walker};
use whittle::word::{Direction, Words};

use self::parsers::PARSERS;

static EMPTY: LazyLock<Text> = LazyLock::new(|| Text::from_bytes(""));

fn soup(pieces: &'static str, most: usize) -> impl Strategy<Value = Vec<u8>> {
    let known =
        prop::sample::select(pieces.split('·').map(|piece| piece.as_bytes().to_vec()).collect::<Vec<_>>());
    let piece = prop_oneof![12 => known, 1 => any::<u8>().prop_map(|byte| vec![byte])];
    prop::collection::vec(piece, 0..most).prop_map(|pieces| pieces.concat())
}

const WORDS: &str = "a·bc·X·YZ·s·1·0x·_·-·#· ·.·é·\u{301}·山·👩‍💻·🇩🇪";
const TEXT: &str = "a·b·aB·1·99·\n·\n·(·)·'· ·é·\u{301}";

/// Where `w` or `b` stops on a line, from one end to the other.
fn stops(line: &[u8], direction: Direction) -> Vec<usize> {
    let host = Host::of(&EMPTY);
    let splitter = splitter(host);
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

/// In snake case, without the one-letter subwords whose seams no style can show.
fn name() -> impl Strategy<Value = String> {
    let subwords =
        "user·id·k8s·i18n·utf8·html5·1·20·größe·maß·İzmir·ılık·οδος·πρωτεΐνη·дом·ﬁle·urls·cafe\u{301}";
    let subword = prop::sample::select(subwords.split('·').collect::<Vec<_>>());
    let first = prop::sample::select(&["k8s", "i18n", "get"][..]);
    let rest = prop::collection::vec(subword, 0..3);
    (first, rest).prop_map(|(first, rest)| [&[first], &rest[..]].concat().join("_"))
}

const FIRST_STYLES: [Style; 5] = [Style::SNAKE, Style::CAMEL, Style::PASCAL, Style::CONSTANT, Style::KEBAB];

fn splitter(host: Host) -> Splitter {
    Splitter::new(Words::default(), &Settings::default(), host.editor).unwrap()
}

fn restyled(name: &str, style: Style) -> String {
    let host = Host::of(&EMPTY);
    let cells = splitter(host).split(name.as_bytes(), host).unwrap();
    String::from_utf8(style.written(&pieces(name.as_bytes(), &cells))).unwrap()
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

fn pattern() -> impl Strategy<Value = String> {
    let any_of = |choices: &'static str| prop::sample::select(choices.split('·').collect::<Vec<_>>());
    let atoms = any_of(r"a·a·b·é· ·.·\w·\s·[^a]·\n·\_.·\_^·\_$·\<·\>·\zs·\ze·\%[ab]·\1·\%(\)");
    let multis = any_of(r"·····*·\+·\=·\{-}·\{,2}·\@=·\@!·\@<=·\@<!·\@1<=");
    let pieces = atoms.prop_map(String::from).prop_recursive(3, 12, 3, move |inner| {
        let branch =
            prop::collection::vec((inner, multis.clone()).prop_map(|(atom, multi)| atom + multi), 1..4);
        let branches = prop::collection::vec(branch.prop_map(|pieces| pieces.concat()), 1..3);
        (any_of(r"\(·\%("), branches)
            .prop_map(|(opening, branches)| format!(r"{opening}{}\)", branches.join(r"\|")))
    });
    prop::collection::vec(pieces, 1..4).prop_map(|pieces| pieces.concat())
}

/// The span and the first two groups of each match.
fn matches(pattern: &str, text: &Text, groups: u16) -> Option<Vec<String>> {
    let host = Host::of(text);
    let pattern = Pattern::new(pattern.as_bytes(), None, &Settings::default(), host.editor).ok()?;
    let (mut scan, mut all) =
        (Scan::new(&pattern, text, &text.rows().into(), Wanted { order: Order::Every, groups }), Vec::new());
    while let Some(span) = scan.next(host).unwrap() {
        let groups: Vec<_> =
            (1..3).filter(|index| groups >> index & 1 == 1).map(|index| scan.group(index)).collect();
        all.push(format!("{span:?} {groups:?}"));
    }
    Some(all)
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
    fn restyling_twice_is_restyling_once_and_adds_no_mark(name in name()) {
        let marks = |text: &str| text.chars().filter(|&c| whittle::text::class::is_combining(c)).count();
        for style in FIRST_STYLES.into_iter().chain([Style::TITLE, Style::WORDS, Style::DOT]) {
            let once = restyled(&name, style);
            prop_assert_eq!(&restyled(&once, style), &once);
            prop_assert_eq!(marks(&once), marks(&name));
        }
    }

    #[test]
    fn rename_finds_whatever_a_style_writes(name in name()) {
        let host = Host::of(&EMPTY);
        let splitter = splitter(host);
        let renaming = Renaming::new(name.as_bytes(), b"zzz", false, &splitter, host).unwrap();
        for style in FIRST_STYLES {
            let written = restyled(&name, style);
            let text = Text::from_bytes(format!("{written}\n"));
            let edits = replace(&mut Names::new(&renaming, &splitter, &text), &text, None, host).unwrap().edits;
            prop_assert_eq!(edits.applied(&text).unwrap().bytes().to_ascii_lowercase(), b"zzz\n", "{}", written);
        }
    }

    #[test]
    fn the_quick_matchers_agree_with_the_automaton(pattern in pattern(), text in "[aab é\n]{0,8}", groups in 0..4u16) {
        let text = Text::from_bytes(text + "\n");
        // This branch never matches, and its empty loop calls for the automaton.
        let with_quirk = format!(r"\%x01\%(\)*\|{pattern}");
        prop_assert_eq!(matches(&pattern, &text, groups << 1), matches(&with_quirk, &text, groups << 1));
    }

    #[test]
    fn no_parser_panics(inputs in PARSERS.map(|parser| soup(parser.pieces, 10)), text in soup(TEXT, 12)) {
        for (parser, input) in PARSERS.iter().zip(inputs) {
            println!("{}", parser.name);
            parser.feed(&input, &text);
        }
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
