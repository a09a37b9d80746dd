"""Fixtures for what a newcomer may lack. With IOTXL_REQUIRE_ALL set, as in CI, their absence fails instead."""

import os
import shutil
from pathlib import Path

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "soffice" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


def unavailable(reason):
    (pytest.fail if os.environ.get("IOTXL_REQUIRE_ALL") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def tables():
    """The folder of real tables."""
    folder = Path(os.environ.get("IOTXL_TABLES", "no such folder"))
    if not (folder / "series").is_dir():
        unavailable("set IOTXL_TABLES to the folder of real tables")
    return folder.resolve()


@pytest.fixture(scope="session")
def soffice():
    """LibreOffice's program."""
    return shutil.which("soffice") or unavailable("LibreOffice is not installed")
