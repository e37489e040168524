"""The text that goes with each engine: what it was built from, and the licences of all that it links."""

import json
import re
from pathlib import Path

from targets import ROOT, output

LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)

INTRODUCTION = """\
whittle.nvim is under the MIT licence. The engine links nvim-rs, which is under the GNU LGPL 3.0. To
build it with another nvim-rs, check out the commit above, change Cargo.toml and run `make build`.
Cargo.lock at that commit names the sources of each library.

It also links Rust's standard library, copyright The Rust Project Contributors, under the MIT licence
or the Apache License 2.0. The libraries and the texts of all licences follow."""


def linked_packages(target: str) -> list[dict]:
    """Without those that only tests, build scripts and macros use."""
    tree = ["cargo", "tree", "--locked", "--edges=normal,no-proc-macro", "--prefix=none", "--target", target]
    linked = {tuple(line.split()[:2]) for line in output(*tree).splitlines()}
    metadata = json.loads(output("cargo", "metadata", "--locked", "--format-version=1", "--filter-platform", target))
    return [package for package in metadata["packages"] if (package["name"], "v" + package["version"]) in linked]


def licences(target: str) -> str:
    # The LGPL is a set of additions to the GPL, and asks for a copy of both.
    files = [("nvim-rs", ROOT / "licences" / "GPL-3.0.txt")]
    for part, library in [("musl", "musl"), ("windows-gnu", "mingw-w64")]:
        if part in target:
            files.append((library, ROOT / "licences" / f"{library}.txt"))
    rows = []
    for package in linked_packages(target):
        own = [path for path in Path(package["manifest_path"]).parent.iterdir() if LICENCE_FILE.match(path.name)]
        own = sorted(filter(Path.is_file, own))
        if not own:
            raise SystemExit(f"whittle: the library {package['name']} comes without the text of its licence")
        rows.append(f"  {package['name']} {package['version']}: {package['license']}")
        files += [(package["name"], path) for path in own]
    users_by_text: dict[str, list[str]] = {}
    for library, path in files:
        users_by_text.setdefault(path.read_text(encoding="utf-8").strip("\n"), []).append(library)
    sections = [f"{'=' * 79}\nFor {', '.join(users)}\n\n{text}" for text, users in users_by_text.items()]
    return "\n\n".join([INTRODUCTION, "\n".join(rows), *sections])


def notice(engine: Path, target: str, commit: str) -> bytes:
    """lua/whittle/engine/install/store.lua reads the fields, to tell a damaged engine."""
    head = [
        f"The engine of whittle.nvim, for {target}",
        f"commit: {commit}",
        f"bytes: {engine.stat().st_size}",
        f"object: {output('git', 'hash-object', '--no-filters', engine)}",
    ]
    return "\n".join([*head, "", licences(target), ""]).encode()
