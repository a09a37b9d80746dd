"""Set up .venv in the checkout, then run a task in it.

usage: python tools/dev.py demo | test [pytest options] | lint | build | benchmark [options]
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# task: (the extras it needs, its commands)
TASKS = {
    "demo": ("", [["-m", "iotxl", "demo", "demo"]]),
    "test": ("[test]", [["-m", "pytest"]]),
    "lint": ("[test]", [["-m", "ruff", "check", "."], ["-m", "ruff", "format", "--check", "."], ["-m", "mypy"]]),
    "build": ("", [["tools/build_workbooks.py"]]),
    "benchmark": ("[benchmark]", [["-m", "benchmarks"]]),
}


def run(*arguments: str) -> None:
    if status := subprocess.run([PYTHON, *arguments], cwd=ROOT, check=False).returncode:
        raise SystemExit(status)


def set_up(extras: str) -> None:
    if not PYTHON.exists():
        venv.create(VENV, with_pip=True)
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + extras.encode()).hexdigest()
    stamp = VENV / f"installed-{digest[:12]}"
    if not stamp.exists():
        print("Installing iotxl into .venv ...", flush=True)
        run("-m", "pip", "install", "--quiet", "--editable", f".{extras}")
        stamp.touch()


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        raise SystemExit(__doc__)
    extras, commands = TASKS[sys.argv[1]]
    set_up(extras)
    for command in commands:
        run(*command, *sys.argv[2:])
