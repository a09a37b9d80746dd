import importlib.util

import pytest

from tests.conftest import unavailable


def require_pymrio():
    if not importlib.util.find_spec("pymrio"):
        unavailable("pymrio is not installed")
    return importlib.import_module("pymrio")


@pytest.fixture(scope="session")
def pymrio():
    return require_pymrio()


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    """The examples write files."""
    monkeypatch.chdir(tmp_path)
