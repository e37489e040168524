//! After any queries and any edits of the source, a view has what `keep` and `drop` leave of a copy.

use fastrand::Rng;

use crate::support::Editor;

const LINES: [&str; 10] = ["a", "a", "b", "", " a 7", " x", "é 12 a", "09:00:00 b", "10:00:00 a", "b a"];
const QUERIES: [&str; 16] = [
    "/a/",
    "!/a/",
    "/./",
    "/a/ & !/b/ | /x/",
    "(seen)",
    "!seen",
    r"!seen /\a/",
    "!same",
    r"/a\na/",
    r"/b\_.*x/",
    r"/\n\@<=a\n\zs./",
    r"/.\%$/",
    r"/\d\+/ > 8",
    "(time >= 10:00)",
    "(time < 10:00 & /a/)",
    "/a/ in=prose",
];
const OPTIONS: [&str; 12] = [
    "",
    "",
    "",
    "nth=odd",
    "nth=2..4",
    "nth=-2..",
    "context=1",
    "before=2 nth=even",
    "after=2",
    "record=indent",
    "record=/b/ before=1",
    r"record=/a\nb/",
];

/// Gives the lines of the view and what they should be. The view's line numbers must lead to its lines.
const COMPARE: &str = r#"local commands = ...
    local view, whittle = vim.api.nvim_get_current_buf(), require('whittle')
    require('whittle.command.page.view').of(view).follower.update()
    local source, copy = vim.api.nvim_buf_get_lines(SOURCE, 0, -1, true), vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_lines(copy, 0, -1, true, source)
    vim.bo[copy].filetype = 'text'
    for _, command in ipairs(commands) do
        if not pcall(whittle.execute, command, { buf = copy }) and command:find('^keep') then
            vim.api.nvim_buf_set_lines(copy, 0, -1, true, {})
            break
        end
    end
    local shown, wanted = vim.api.nvim_buf_get_lines(view, 0, -1, true), vim.api.nvim_buf_get_lines(copy, 0, -1, true)
    vim.api.nvim_buf_delete(copy, { force = true })
    for row, line in ipairs(shown) do
        local number = require('whittle.command.page.drawing').source_row(view, row - 1)
        assert(line == (number and source[number + 1] or ''), 'a wrong line number')
    end
    return { shown, wanted, source }"#;

fn lines(random: &mut Rng, count: usize) -> Vec<rmpv::Value> {
    (0..count).map(|_| LINES[random.usize(..LINES.len())].into()).collect()
}

fn edit_source(editor: &mut Editor, random: &mut Rng) {
    let rows: usize = editor.lua("vim.api.nvim_buf_line_count(SOURCE)").parse().unwrap();
    let (first, end) = match random.u8(..8) {
        0 => {
            editor.run("vim.api.nvim_buf_call(SOURCE, function() vim.cmd('silent undo') end)");
            return;
        }
        1 | 2 => {
            let first = random.usize(..=rows);
            (first, rows.min(first + random.usize(..3)))
        }
        3 => (rows - 1, rows),
        _ => (rows, rows),
    };
    let count = random.usize(..4);
    let code = "local first, stop, lines = ...
        vim.api.nvim_buf_call(SOURCE, function() vim.cmd('let &l:undolevels = &l:undolevels') end)
        vim.api.nvim_buf_set_lines(SOURCE, first, stop, true, lines)";
    editor.lua_with(code, vec![first.into(), end.into(), lines(random, count).into()]);
}

#[test]
fn a_view_has_what_keep_would_leave() {
    let number = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (mut random, mut compared) = (Rng::with_seed(number("WHITTLE_SEED", 1)), 0);
    for route in ["api", "file"] {
        let mut editor = Editor::start(|command| {
            command.env("WHITTLE_ROUTE", route);
        });
        for _ in 0..40 * number("WHITTLE_SCALE", 1) {
            let start = "vim.cmd('enew | setlocal filetype=text') SOURCE = vim.fn.bufnr()
                vim.api.nvim_buf_set_lines(0, 0, -1, true, ...)";
            editor.lua_with(start, vec![lines(&mut random, 20).into()]);
            let mut commands: Vec<rmpv::Value> = Vec::new();
            for _ in 0..random.usize(1..4) {
                let name = if commands.is_empty() || random.bool() { "keep" } else { "drop" };
                // In a later query, `in=` counts context in the lines of the source.
                let query = QUERIES[random.usize(..QUERIES.len() - usize::from(!commands.is_empty()))];
                let command = format!("{name} {query} {}", OPTIONS[random.usize(..OPTIONS.len())]);
                let typed = command.replace("keep", "view").into();
                if editor.lua_with("return (pcall(require('whittle').execute, ...))", vec![typed])
                    == true.into()
                {
                    commands.push(command.into());
                }
            }
            for _ in 0..if commands.is_empty() { 0 } else { 8 } {
                let result = editor.lua_with(COMPARE, vec![commands.clone().into()]);
                assert!(
                    result[0] == result[1],
                    "{}: shown, wanted, source: {result}",
                    rmpv::Value::from(commands)
                );
                compared += usize::from(result[0].as_array().unwrap().len() > 1);
                (0..random.usize(1..3)).for_each(|_| edit_source(&mut editor, &mut random));
            }
            editor.given("silent %bwipeout!");
        }
    }
    assert!(compared > 200, "{compared}");
}
