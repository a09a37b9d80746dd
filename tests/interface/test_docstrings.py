"""Every public name is documented and typed, and every example runs: those of docs/python.md too."""

import argparse
import dataclasses
import doctest
import inspect
import re
from functools import cached_property
from pathlib import Path

import pytest

import iotxl
from iotxl.cli import build_parser
from tests.interface.conftest import require_pymrio

PAGE = Path(__file__).resolve().parents[2] / "docs/python.md"
NAMES = {name: getattr(iotxl, name) for name in iotxl.__all__ if name != "__version__"}
CLASSES = {name: one for name, one in NAMES.items() if inspect.isclass(one)}
FUNCTIONS = {name: one for name, one in NAMES.items() if name not in CLASSES}
MEMBERS = {
    f"{name}.{attribute}": member
    for name, kind in CLASSES.items()
    for base in reversed(kind.__mro__)
    if base.__module__.startswith("iotxl")
    for attribute, member in vars(base).items()
    if not attribute.startswith("_")
}
METHODS = {name: one for name, one in MEMBERS.items() if inspect.isfunction(one)}
PROPERTIES = {name: one for name, one in MEMBERS.items() if isinstance(one, property | cached_property)}
CALLABLES = FUNCTIONS | METHODS


def has_section(text, title):
    return bool(re.search(rf"^\s*{title}s?(:|\n\s*-+)$", text, re.MULTILINE))


def not_named(names, text):
    """Those that the text does not name before its example."""
    words = set(re.findall(r"\w+", text.partition(">>>")[0]))
    return [name for name in names if name != "self" and name not in words]


def run_examples(text, name):
    if re.search(r">>>.*pymrio", text):
        require_pymrio()
    test = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    report = []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    outcome = runner.run(test, out=report.append)
    assert outcome.attempted and not outcome.failed, "".join(report) or f"{name} has no example"


@pytest.mark.parametrize("name", CALLABLES)
def test_a_function_says_what_it_takes_returns_and_raises(name):
    text, signature = inspect.getdoc(CALLABLES[name]) or "", inspect.signature(CALLABLES[name])
    assert not_named(signature.parameters, text) == []
    assert has_section(text, "Return") or signature.return_annotation in (None, "None")
    assert has_section(text, "Raise") or list(signature.parameters) == ["self"]


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_says_what_it_holds(name):
    kind = CLASSES[name]
    if dataclasses.is_dataclass(kind):
        held = [field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")]
    else:
        held = inspect.signature(kind).parameters if kind is iotxl.Table else []
    assert kind.__doc__ and not_named(held, kind.__doc__) == []


def test_every_property_is_described():
    assert [name for name, one in PROPERTIES.items() if not one.__doc__] == []


def test_types_are_stated_and_none_is_any():
    getters = {name: getattr(one, "fget", None) or one.func for name, one in PROPERTIES.items()}
    makers = {name: one.__init__ for name, one in CLASSES.items() if inspect.isfunction(one.__init__)}
    for name, function in (CALLABLES | getters | makers).items():
        signature = inspect.signature(function)
        types = [one.annotation for one in signature.parameters.values() if one.name != "self"]
        for stated in (*types, signature.return_annotation):
            assert stated is not signature.empty, name
            assert not re.search(r"^(typing\.)?Any\b|\[str, (typing\.)?Any\]|Any \| None", str(stated)), name


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES | METHODS)
def test_the_example_runs(name):
    run_examples(inspect.cleandoc((NAMES | METHODS)[name].__doc__ or ""), name)


@pytest.mark.slow
def test_the_examples_of_the_manual_run():
    blocks = re.findall(r"```pycon\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    run_examples("\n".join(block for block in blocks if "pymrio" not in block), PAGE.name)
    run_examples("\n".join([blocks[0], *(block for block in blocks if "pymrio" in block)]), PAGE.name)


def test_the_manual_has_every_command_and_every_name():
    text = PAGE.read_text(encoding="utf-8")
    commands = next(one for one in build_parser()._actions if isinstance(one, argparse._SubParsersAction))
    assert [command for command in commands.choices if f"`iotxl {command}" not in text] == []
    assert [name for name in iotxl.__all__ if not re.search(rf"`(iotxl\.)?{name}\b", text)] == []
    assert "```python" not in text, "write examples as pycon, so that they are run"
