"""The `iotxl` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from typing import NoReturn

from iotxl.commands import addin, analyse, convert, deflate, forecast, new, project
from iotxl.errors import IotxlError
from iotxl.version import __version__

_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(1, f"{self.prog}: {message}\nRun '{self.prog} --help' for the choices.\n")


def build_parser() -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = _Parser(
        prog="iotxl",
        description="Project, forecast and analyse input-output tables.",
        epilog="New here? Run 'iotxl demo'. Each command has its own --help.",
    )
    parser.add_argument("--version", action="version", version=f"iotxl {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for module in (project, new, forecast, analyse, deflate, convert, addin):
        module.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a label that the console cannot show must not stop a run
            stream.reconfigure(errors="replace")
    parser = build_parser()
    options = parser.parse_args(arguments)
    try:
        getattr(options, "run", lambda _: parser.print_help())(options)
    except IotxlError as error:
        print(f"iotxl: {error}", file=sys.stderr)
        return 1
    except OSError as error:  # such as a full disk under a library's temporary files
        file = error.filename or "A file"
        print(f"iotxl: {file} could not be read or written: {error.strerror or error}.", file=sys.stderr)
        return 1
    except MemoryError:
        print("iotxl: there is not enough memory. Run fewer scenarios, or aggregate the table.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("iotxl: interrupted. Earlier results are unchanged.", file=sys.stderr)
        return _INTERRUPTED
    return 0
