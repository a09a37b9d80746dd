"""`iotxl install`, `iotxl uninstall` and `iotxl doctor`."""

import argparse
from pathlib import Path
from typing import Any

from iotxl.commands.shared import Commands, add_command, show
from iotxl.errors import IotxlError
from iotxl.text import counted


def register(commands: Commands) -> None:
    details = "Builds iotxl.xlam for this Python, and puts it where Excel loads it. Close Excel first."
    parser = add_command(commands, "install", _install, "add the iotxl tab and functions to Excel", details)
    place = parser.add_mutually_exclusive_group()
    _add_folder(place, "--to", "build the add-in in this folder instead; works on Linux too")
    place.add_argument("--vba", type=Path, metavar="DIR", help="only write the .bas files for xlwings' own add-in")

    parser = add_command(commands, "uninstall", _uninstall, "remove the add-in", "Close Excel first.")
    _add_folder(parser, "--from", "the add-in's folder, if it was installed with --to")

    details = "Changes nothing. The exit status is 1 if there is a fault."
    parser = add_command(commands, "doctor", _doctor, "find out why the add-in does not work", details)
    parser.add_argument("books", nargs="*", type=Path, metavar="BOOK", help="a workbook whose buttons do nothing")
    _add_folder(parser, "--in", "the add-in's folder, if it was installed with --to")


def _add_folder(parser: Any, option: str, meaning: str) -> None:
    parser.add_argument(option, dest="folder", type=Path, metavar="DIR", help=meaning)


def _install(options: argparse.Namespace) -> None:
    from iotxl.excel.install.installer import install, write_modules

    show(write_modules(options.vba) if options.vba else install(options.folder))


def _uninstall(options: argparse.Namespace) -> None:
    from iotxl.excel.install.installer import uninstall

    show(uninstall(options.folder))


def _doctor(options: argparse.Namespace) -> None:
    from iotxl.excel.install.doctor import FAULT, diagnose

    findings = diagnose(options.folder, options.books)
    show([str(finding) for finding in findings])
    if faults := sum(finding.level == FAULT for finding in findings):
        raise IotxlError(f"{counted(faults, 'fault')} found. Each line above says what to do.")
    show(["No fault found. To try the add-in in Excel, press Self-test on the iotxl tab."])
