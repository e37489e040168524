"""Packs one plugin folder with the engine in bin/, for machines without Rust."""

import re
import subprocess
import tarfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PARTS = ["autoload", "doc", "lua", "plugin", "LICENSE", "README.md"]


def output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def main() -> None:
    target = re.search(r"^host: (\S+)", output("rustc", "-vV"), re.MULTILINE)[1]
    engine = ROOT / "target" / "release" / ("whittle.exe" if "windows" in target else "whittle")
    version = output(engine, "--version").split()[1]
    path = ROOT / "target" / "dist" / f"whittle.nvim-{version}-{target}.tar.gz"
    path.parent.mkdir(exist_ok=True)
    with tarfile.open(path, "w:gz") as archive:
        for part in PARTS:
            archive.add(ROOT / part, f"whittle.nvim/{part}", filter=anonymous)
        archive.add(engine, f"whittle.nvim/bin/{engine.name}", filter=anonymous)
    print(path.relative_to(ROOT))


if __name__ == "__main__":
    main()
