"""Packs one plugin folder with the engine in bin/, for machines that cannot fetch one."""

import io
import re
import tarfile
from pathlib import Path

from notice import notice
from publish import uncommitted
from targets import ROOT, output, program_name

PARTS = ["autoload", "doc", "lua", "plugin", "LICENSE", "README.md"]


def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def source_commit() -> str:
    if not (ROOT / ".git").exists():
        return "unknown, since the sources were no git clone"
    return output("git", "rev-parse", "HEAD") + (", with changes that were not committed" if uncommitted() else "")


def pack(engine: Path, target: str) -> None:
    version = re.search(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(encoding="utf-8"), re.MULTILINE)[1]
    path = ROOT / "target" / "dist" / f"whittle.nvim-{version}-{target}.tar.gz"
    path.parent.mkdir(parents=True, exist_ok=True)
    text = notice(engine, target, source_commit())
    with tarfile.open(path, "w:gz") as archive:
        for part in PARTS:
            archive.add(ROOT / part, f"whittle.nvim/{part}", filter=anonymous)
        archive.add(engine.resolve(), f"whittle.nvim/bin/{program_name(target)}", filter=anonymous)
        member = tarfile.TarInfo("whittle.nvim/bin/NOTICE")
        member.size, member.mtime = len(text), int(engine.stat().st_mtime)
        archive.addfile(member, io.BytesIO(text))
    print(path.relative_to(ROOT))
