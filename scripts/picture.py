"""Types into Neovim in tmux, and saves each scene's screen as an SVG file in doc/."""

import html
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
CELL_WIDTH, CELL_HEIGHT, MARGIN = 9, 20, 12


class Scene(NamedTuple):
    columns: int
    rows: int
    # The first one is opened.
    files: dict[str, str]
    # Keys, each with a text that the screen shows once they have had their effect.
    steps: list[tuple[str, str]]


LOG = """\
09:57:02 INFO  GET /orders 200 in 31 ms
09:58:40 INFO  GET /orders 200 in 28 ms
09:59:07 ERROR cannot write to /data: no space left
    at Journal.append
09:59:08 INFO  heartbeat from 10.0.4.17
09:59:11 WARN  order 7731 timed out after 5000 ms
09:59:30 INFO  GET /health 200 in 2 ms
09:59:46 WARN  order 7732 timed out after 5003 ms
10:00:08 INFO  heartbeat from 10.0.4.17
10:00:21 WARN  order 7735 timed out after 5001 ms
"""
SCENES = {
    "preview": Scene(
        64,
        8,
        {
            "main.c": "int main(int argc, char **argv) {\n    open_input(argv[7], argv[7]);\n"
            "    open_output(argv[2]);\n    set_level(argv[9], argv[4]);\n}\n"
        },
        [(r":%Whittle s/argv\[\zs\d\+/\#/g", "argv[4], argv[5]")],
    ),
    "review": Scene(
        80,
        23,
        {
            "app.js": 'import { UserCard } from "./user_card.js";\n\nshow(new UserCard(USER_CARD_WIDTH));\n',
            "user_card.js": "// Draws the usercards on the home page.\nexport class UserCard {}\n",
        },
        [(":tab Whittle review rename /userCard/nameTag/ files=. paths=yes\r", "g? keys")],
    ),
    "log": Scene(
        80,
        16,
        {"app.log": LOG},
        [
            (":Whittle view /WARN\\|ERROR/ record=indent\r", "g? keys"),
            (":belowright Whittle tally\r", "shapes in"),
        ],
    ),
}
OPTIONS = "+set termguicolors number showtabline=0"
STYLE = re.compile(r"\x1b\[([\d;]*)m")


def capture(neovim: str, scene: Scene) -> str:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in scene.files.items():
            Path(folder, name).write_text(text)
        opened = next(iter(scene.files))

        def tmux(*arguments: str) -> str:
            command = ["tmux", "-S", f"{folder}/socket", "-f", "/dev/null", *arguments]
            return subprocess.run(command, capture_output=True, text=True, check=True, cwd=folder).stdout

        def wait_for(text: str) -> None:
            for _ in range(100):
                if text in tmux("capture-pane", "-p"):
                    return
                time.sleep(0.1)
            sys.exit(f"the screen never showed {text}")

        editor = [neovim, "--clean", "-n", "--cmd", "let &rtp ..= ',' .. $PLUGIN", OPTIONS, opened]
        tmux("new-session", "-d", "-x", str(scene.columns), "-y", str(scene.rows), "-e", f"PLUGIN={ROOT}", *editor)
        try:
            wait_for(opened)
            for keys, shown in scene.steps:
                tmux("send-keys", "-l", keys)
                wait_for(shown)
            return tmux("capture-pane", "-p", "-e", "-N")
        finally:
            tmux("kill-server")


def restyle(colours: dict[int, str], codes: list[int]) -> None:
    while codes:
        code = codes.pop(0)
        if code in (38, 48):
            colours[code] = "#{:02x}{:02x}{:02x}".format(*codes[1:4])
            del codes[:4]
        for layer in {0: (38, 48), 39: (38,), 49: (48,)}.get(code, ()):
            colours.pop(layer, None)


def drawn(screen: str, scene: Scene) -> str:
    shapes: list[str] = []
    colours: dict[int, str] = {}
    for row, line in enumerate(screen.splitlines()):
        x, y = MARGIN, MARGIN + row * CELL_HEIGHT
        for index, part in enumerate(STYLE.split(line)):
            if index % 2:
                restyle(colours, [int(code or 0) for code in part.split(";")])
            elif part:
                width, ink, paper = len(part) * CELL_WIDTH, colours.get(38, "#e0e2ea"), colours.get(48, "none")
                shapes.append(f'<rect x="{x}" y="{y}" width="{width}" height="{CELL_HEIGHT}" fill="{paper}"/>')
                shapes.append(f'<text x="{x}" y="{y + 15}" textLength="{width}" fill="{ink}">{html.escape(part)}</text>')
                x += width
    size = f'width="{scene.columns * CELL_WIDTH + 2 * MARGIN}" height="{scene.rows * CELL_HEIGHT + 2 * MARGIN}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="monospace" font-size="15" xml:space="preserve">'
    return "\n".join([head, f'<rect {size} rx="6" fill="#14161b"/>', *shapes, "</svg>\n"])


if __name__ == "__main__":
    for name, scene in SCENES.items():
        (ROOT / "doc" / f"{name}.svg").write_text(drawn(capture(sys.argv[1], scene), scene))
