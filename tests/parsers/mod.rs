//! Any bytes for each parser, and through it for the planner. The property tests and the fuzzer
//! share it.

use whittle::command::{complete, run};
use whittle::error::Result;
use whittle::host::{Editor, Host, Question};
use whittle::pattern::Settings;
use whittle::protocol::command::{Buffer, CompletionRequest, Request};
use whittle::protocol::preview::Window;
use whittle::route::switch::Switch;
use whittle::text::Text;

pub struct Parser {
    pub name: &'static str,
    /// What its inputs are made of, with `·` between.
    pub pieces: &'static str,
    /// Command lines, with `@` for the input.
    pub commands: &'static [&'static str],
}

pub const PARSERS: [Parser; 5] = [
    Parser {
        name: "command",
        pieces: r#"s·sub·find·list·keep·drop·count·cut·yank·rename·squeeze·trim·run·do·edit·/a/·/·\/·#·x·"·!·&·|· ·nth=·-1·..·2·,·odd·context=·per=line·reg=·tidy·lines=changed·in=code·skip=·skip=/./·g·c·n·e·p·w"#,
        commands: &["@", "s/a/b/@", "cut /a/ @"],
    },
    Parser {
        name: "pattern",
        pieces: r"a·b·.·*·\+·\{·-·1·,·}·\(·\)·\%(·\|·[·]·^·$·[:alpha:]·\n·\_·\zs·\ze·\<·\>·\%b·\%^·\%$·\%x·\v·\V·\R·(·)·|·?·(?s)·(?-u)·\A·\z·\c·\·é·~·\1·\@=·\@!·\@<=·\@2<!·\@>·\&·\%[·[[=e=]]·\%V·\%#·\%2l·\%>1c·\%<3v·\Z·\%C·́·\_.·\n\zs",
        commands: &[
            r"s/@/<\1&>/g",
            r"s/@/\r/",
            "s/@//gc",
            "keep @",
            "cut /@/ nth=-1",
            r"count /@/ skip=/\_s/",
        ],
    },
    Parser {
        name: "query",
        pieces: r#"/a/·/·"b"·"·\·!·(·)·&·|· ·\n·\R·nth=·-1·..·2·,·odd·before=·after=·context=·reg=·seen·same·record=·indent· record=/a/"#,
        commands: &["find @", "list! @", "drop @"],
    },
    Parser {
        name: "field",
        pieces: r"x·&·\1·\u·\L·\r·\#·\#{·}·n·k·total·$1·+·*·/·%·-·(·)·,·'·:·04·R·a·fill(·repeat(·len(·char(·hex(·id(·cycle(·upper(·snake(·$0)·$2)·n)·9)·$0,·len($0)·len($2)·id(n)·hex($0)·char(n)·fill($0)·repeat($0,n)·cycle(n,$2)·camel($0)·'é'·tally(·outline(·name(·title(·outline(n)·tally($0)·1.5·.·0.0·=·d·.2·0.0000000000000001·99999999999999.9·9·~·\·{",
        commands: &[r"s/\(.\+\)/@", r"s/\(.\)/\#{@}/g"],
    },
    Parser {
        name: "name", pieces: r"a·B·_·-·{·}·,·/·\·é·ß·İ·1·.· ·w", commands: &["rename /@"]
    },
];

impl Parser {
    /// Plans and previews each command. Any may be refused, but only with one line.
    pub fn feed(&self, input: &[u8], text: &[u8]) {
        let text = Text::from_bytes([text, b"\n"].concat());
        for command in self.commands {
            let line = command.split('@').map(str::as_bytes).collect::<Vec<_>>().join(input);
            complete(&CompletionRequest { line: line.clone().into(), ..Default::default() });
            let (request, host) = (request(line, &text), Host { editor: &Bare(&text), ..Host::of(&text) });
            if let Err(error) = run::execute(&request, Switch::BySize, host) {
                assert!(!error.to_string().contains('\n'), "{error}");
            }
            run::preview(&request, Window { first: 1, end: 3, listed: 2 }, host);
        }
    }
}

fn request(line: Vec<u8>, text: &Text) -> Request {
    let (rows, is_odd) = (text.buffer_rows(), text.bytes().len() % 2 == 1);
    let steps = [r"s/a\n\=/\r/g", "drop ^b", "squeeze", "trim"].map(Into::into);
    let patterns = Settings { ignorecase: is_odd, smartcase: true, ..Settings::default() };
    Request {
        line: line.into(),
        range: Some((rows / 3, rows)),
        buffer: Buffer { rows, cursor_rows: (0, 1), patterns, ..Default::default() },
        recipes: vec![("edit".into(), steps.into())],
        ..Default::default()
    }
}

/// An editor without marks or extmarks, which always says yes.
struct Bare<'a>(&'a Text);

impl Editor for Bare<'_> {
    fn answer(&self, question: &Question) -> Result<Vec<u8>> {
        Ok(match question {
            Question::Characters { .. } => return Host::of(self.0).editor.answer(question),
            Question::Evaluate { .. } => rmp_serde::to_vec(""),
            Question::Width { .. } => rmp_serde::to_vec(&1),
            Question::Confirm { .. } => rmp_serde::to_vec("yes"),
            _ => rmp_serde::to_vec(&[(); 0]),
        }
        .unwrap())
    }
}
