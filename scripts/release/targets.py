"""The platforms that get an engine, and how to compile for each. Missing tools are fetched into target/."""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent.parent
CROSS = (ROOT / "target" / "cross").resolve()

# By Rust's name for the target. lua/whittle/engine/install/store.lua gives a running Neovim the same names.
PLATFORMS = {
    "x86_64-unknown-linux-musl": "linux-x86_64",
    "aarch64-unknown-linux-musl": "linux-aarch64",
    "x86_64-pc-windows-gnu": "windows-x86_64",
    "aarch64-apple-darwin": "macos-aarch64",
    "x86_64-apple-darwin": "macos-x86_64",
}

RUST = ["rust=1.94", "rust-src=1.94"]
ZIG = ["ziglang==0.15.2", "cargo-zigbuild==0.24.1"]


def say(message: str) -> None:
    print(f"whittle: {message}", file=sys.stderr)


def output(*command: str | Path, **options) -> str:
    """Runs a program in the project's folder. If it fails, it has said why on standard error."""
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8", check=True, **options)
    return done.stdout.strip()


def chosen(name: str) -> str:
    """The target with this name, Rust's or ours. Without a name, the one for this machine."""
    system = {"darwin": "macos"}.get(platform.system().lower(), platform.system().lower())
    processor = {"amd64": "x86_64", "arm64": "aarch64"}.get(platform.machine().lower(), platform.machine())
    name = name or f"{system}-{processor}"
    for target, short_name in PLATFORMS.items():
        if name in (target, short_name):
            return target
    sys.exit(f"whittle: no engine is made for {name}; TARGET is one of {', '.join(PLATFORMS)}")


def program_name(target: str) -> str:
    return "whittle.exe" if "windows" in target else "whittle"


def host() -> str:
    return re.search(r"^host: (\S+)", output("rustc", "-vV"), re.MULTILINE)[1]


def compile_for_here() -> Path:
    """As `make build` does. Cargo says where the result is, since its configuration can move that."""
    build = ["cargo", "build", "--release", "--locked", "--target-dir=target"]
    messages = map(json.loads, output(*build, "--message-format=json-render-diagnostics").splitlines())
    return Path(next(message["executable"] for message in messages if message.get("executable")))


def has_standard_library(target: str) -> bool:
    return bool(shutil.which("rustc")) and Path(output("rustc", "--print=target-libdir", "--target", target)).is_dir()


def installed(name: str, install) -> Path:
    """The folder of a tool, which `install(folder)` fills unless an earlier call has finished that."""
    home = CROSS / name
    if not (home / "complete").exists():
        say(f"fetching {name} into target/cross")
        shutil.rmtree(home, ignore_errors=True)
        CROSS.mkdir(parents=True, exist_ok=True)
        install(home)
        (home / "complete").touch()
    return home


def rust_with_sources(target: str) -> Path:
    installer = next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)
    if installer is None:
        sys.exit(f"whittle: Rust has no standard library for {target}; run `rustup target add {target}`")
    create = [installer, "create", "--quiet", "--yes", "--override-channels", "-c", "conda-forge"]
    return installed("rust", lambda home: output(*create, "--prefix", home, *RUST))


def zig() -> Path:
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    return installed("zig", lambda home: output(*pip, "--target", home, *ZIG))


def compile_engine(target: str) -> Path:
    env, folders, flags = dict(os.environ), [], []
    # Flags such as target-cpu=native would make an engine that runs only here.
    env.pop("CARGO_ENCODED_RUSTFLAGS", None)
    env["RUSTFLAGS"] = ""
    subcommand = "build"
    if "windows" in target:
        if sys.platform != "win32" and not shutil.which("x86_64-w64-mingw32-gcc"):
            sys.exit("whittle: compiling for Windows needs MinGW; on Debian, install gcc-mingw-w64-x86-64-win32")
    elif "linux" in target or sys.platform != "darwin":
        subcommand, home = "zigbuild", zig()
        folders.append(home / "bin")
        env.update(PYTHONPATH=str(home), CARGO_ZIGBUILD_PYTHON_PATH=sys.executable)
        env.update(CARGO_ZIGBUILD_CACHE_DIR=str(CROSS / "cache"), ZIG_GLOBAL_CACHE_DIR=str(CROSS / "cache"))
    if not has_standard_library(target):
        folders.append(rust_with_sources(target) / "bin")
        flags.append("-Zbuild-std")
        env["RUSTC_BOOTSTRAP"] = "1"
        if "musl" in target:
            # musl's start-up objects come only with a ready-made standard library. Zig has its own.
            env["RUSTFLAGS"] = "-Clink-self-contained=no"
    env["PATH"] = os.pathsep.join([*map(str, folders), env["PATH"]])
    flags += ["--release", "--locked", "--target", target, "--target-dir", CROSS / "build"]
    output("cargo", subcommand, *flags, env=env)
    return CROSS / "build" / target / "release" / program_name(target)
