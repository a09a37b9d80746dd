"""What is shipped: the committed workbooks, and the wheel."""

import io
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

import iotxl
from tools.build_workbooks import workbooks

ROOT = Path(__file__).resolve().parent.parent


def contents(data):
    """A workbook's cells, names, drop-downs and macros. Bytes would differ with each release of XlsxWriter or zlib."""
    book, close = openpyxl.load_workbook(io.BytesIO(data)), lambda v: f"{v:.10g}" if isinstance(v, float) else v
    found = {"names": {name: entry.attr_text for name, entry in book.defined_names.items()}}
    for sheet in book:
        cells = [
            (c.coordinate, close(getattr(c.value, "text", c.value)), c.number_format) for row in sheet for c in row
        ]
        lists = [(str(rule.sqref), rule.formula1) for rule in sheet.data_validations.dataValidation]
        found[sheet.title] = (cells, lists, sorted(sheet.defined_names))
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if "xl/vbaProject.bin" in package.namelist():
            from oletools.olevba import VBA_Parser

            found["macros"] = sorted(code for *_, code in VBA_Parser("book.xlsm", data=data).extract_macros())
    return found


@pytest.mark.slow
def test_the_committed_workbooks_are_current():
    built = workbooks()
    committed = [*ROOT.glob("workbook/[!~]*"), *ROOT.glob("templates/[!~]*")]
    assert {path.relative_to(ROOT).as_posix() for path in committed} == set(built)
    for name, data in built.items():
        assert contents((ROOT / name).read_bytes()) == contents(data), f"{name}: run python tools/dev.py build"


@pytest.mark.slow
def test_the_demo_runs_from_a_wheel_outside_the_checkout(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT / "iotxl", source / "iotxl", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", tmp_path / "site", source]
    subprocess.run(install, check=True, capture_output=True)
    shutil.rmtree(source)
    script = "import iotxl.cli as c; print(c.__file__); exit(c.main(['demo']) or c.main(['install', '--to', 'a']))"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0 and done.stdout.startswith(str(tmp_path / "site")), done.stderr
    assert (tmp_path / "a/iotxl.xlam").exists()
    assert openpyxl.load_workbook(tmp_path / "IOT_Projection_results.xlsx").sheetnames[0] == "Summary"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "unwanted"), [(["--help"], {"numpy"}), (["project"], {"pandas", "xlwings", "openpyxl"})]
)
def test_commands_import_only_what_they_need(tmp_path, arguments, unwanted):
    if arguments == ["project"]:
        arguments = ["project", ROOT / "workbook/IOT_Projection.xlsm", "-o", tmp_path / "out.xlsx"]
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "iotxl", *arguments], capture_output=True, text=True, cwd=ROOT
    )
    assert done.returncode == 0
    assert not unwanted & {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_every_public_name_exists():
    assert all(getattr(iotxl, name) for name in iotxl.__all__)
