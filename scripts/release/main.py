"""What the Makefile's targets for engines run. REMOTE, TARGET and ONLY come in the environment."""

import os
import subprocess
import sys

import dist
import publish
import targets
import testing


def main(job: str) -> None:
    remote, name = os.environ.get("REMOTE", ""), os.environ.get("TARGET", "")
    if job == "dist" and not name:
        dist.pack(targets.compile_for_here(), targets.host())
        return
    target = targets.chosen(name)
    if job == "dist":
        dist.pack(targets.compile_engine(target), target)
    elif job == "publish":
        publish.publish(remote, target, targets.compile_engine)
    elif job == "published":
        print("yes" if publish.exists(remote, publish.ref(target)) else "no")
    elif job == "test-engine":
        testing.test(target, os.environ.get("ONLY", "").replace(",", " ").split())
    elif job == "engine":
        print(targets.compile_engine(target))
    else:
        sys.exit(f"whittle: unknown job `{job}`")


if __name__ == "__main__":
    try:
        main(sys.argv[1])
    except subprocess.CalledProcessError as error:
        sys.exit(f"whittle: `{' '.join(map(str, error.cmd[:2]))}` failed")
    except FileNotFoundError as error:
        sys.exit(f"whittle: {error.filename or error} is missing")
