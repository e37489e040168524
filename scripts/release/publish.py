"""Builds an engine and pushes it to a git remote, as refs/engines/KEY/PLATFORM."""

import hashlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from notice import notice
from targets import PLATFORMS, ROOT, output, program_name, say

SOURCES = ["Cargo.lock", "Cargo.toml", "build.rs", "src"]


def rust_files(folder: Path) -> list[Path]:
    found = []
    for path in folder.iterdir():
        if path.name.endswith(".rs") and not path.name.startswith("."):
            found.append(path)
        elif "." not in path.name and path.is_dir():
            found += rust_files(path)
    return found


def source_files() -> list[str]:
    return sorted([*SOURCES[:-1], *(path.relative_to(ROOT).as_posix() for path in rust_files(ROOT / "src"))])


def key() -> str:
    """The same as `key` in lua/whittle/engine/install/store.lua."""
    digest = hashlib.sha256()
    for name in source_files():
        text = (ROOT / name).read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{name} {len(text)}\n".encode() + text)
    return digest.hexdigest()[:16]


def uncommitted() -> list[str]:
    changed = output("git", "diff", "HEAD", "--name-only", "--relative", "--", *SOURCES).splitlines()
    return changed + sorted(set(source_files()) - set(tracked()))


def tracked() -> list[str]:
    return output("git", "ls-files", "-z", "--", *SOURCES).strip("\0").split("\0")


def committed_key() -> str:
    if names := uncommitted():
        sys.exit(f"whittle: {names[0]} is not committed, so no clone would have these sources; commit it first")
    if names := sorted(set(tracked()) - set(source_files())):
        sys.exit(f"whittle: a change to {names[0]} would not change the key, which covers only Rust files in src")
    return key()


def ref(target: str) -> str:
    return f"refs/engines/{key()}/{PLATFORMS[target]}"


def exists(remote: str, name: str) -> bool:
    return bool(output("git", "ls-remote", "--", remote, name))


def commit_of(engine: Path, target: str, source_commit: str) -> str:
    """It has no parent, so that fetching it brings nothing else."""
    with tempfile.TemporaryDirectory() as folder:
        text = Path(folder, "NOTICE")
        text.write_bytes(notice(engine, target, source_commit))
        entries = ""
        for mode, path, name in [("100644", text, "NOTICE"), ("100755", engine, program_name(target))]:
            entries += f"{mode} blob {output('git', 'hash-object', '-w', '--no-filters', path)}\t{name}\0"
    tree = output("git", "mktree", "-z", input=entries)
    # A build machine has no git identity of its own.
    identity = {}
    for role in ["AUTHOR", "COMMITTER"]:
        identity |= {f"GIT_{role}_NAME": "make publish", f"GIT_{role}_EMAIL": ""}
    message = f"The engine for {target}, built from {source_commit}"
    return output("git", "commit-tree", "-m", message, tree, env={**os.environ, **identity})


def publish(remote: str, target: str, compile_engine) -> None:
    if not remote:
        sys.exit("whittle: say where to, as in `make publish REMOTE=origin`")
    before, name, source_commit = committed_key(), ref(target), output("git", "rev-parse", "HEAD")
    if exists(remote, name):
        return say(f"{name} exists already, and is left as it is")
    engine = compile_engine(target)
    if committed_key() != before:
        sys.exit("whittle: the sources have changed during the build; run this again")
    commit = commit_of(engine, target, source_commit)
    try:
        # The empty lease makes the remote refuse, if another build has created the ref meanwhile.
        push = ["git", "push", "--quiet", "--no-follow-tags", f"--force-with-lease={name}:"]
        output(*push, "--", remote, f"{commit}:{name}")
    except subprocess.CalledProcessError:
        if not exists(remote, name):
            raise
        return say(f"{name} exists already, and is left as it is")
    print(name)
