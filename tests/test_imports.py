"""The source's shape: imports go one way between packages, and in no circle between files. Lazy imports count."""

import ast
import graphlib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
LAYERS = [
    {"errors", "limits", "version", "form_names", "progress", "codes"},
    {"text"},
    {"labels"},
    {"engine"},
    {"workbook_format"},
    {"inputs", "reports"},
    {"jobs"},
    {"excel", "interface"},
    {"commands"},
    {"cli"},
    {"__init__", "__main__"},
]


def import_graph(package):
    """For each module of a package's folder, the modules of that package which it imports."""
    paths = {}
    for path in package.rglob("*.py"):
        parts = path.relative_to(package.parent).with_suffix("").parts
        paths[".".join(parts).removesuffix(".__init__")] = path
    return {module: set(_imports(module, path, paths)) & set(paths) - {module} for module, path in paths.items()}


def _imports(module, path, modules):
    home = module if path.name == "__init__.py" else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = node.module
            if node.level:
                source = ".".join(filter(None, [home.rsplit(".", node.level - 1)[0], node.module]))
            for alias in node.names:
                inner = f"{source}.{alias.name}"
                yield inner if inner in modules else source


def circle_in(graph):
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return " imports ".join(reversed(error.args[1]))
    return None


def test_imports_go_one_way():
    rank = {name: index for index, layer in enumerate(LAYERS) for name in layer}

    def package_of(module):
        return f"{module}.__init__".split(".")[1]

    for module, imported in import_graph(ROOT / "iotxl").items():
        for other in imported:
            own, used = package_of(module), package_of(other)
            assert used == own or rank[used] < rank[own], f"{module} imports {other}"


@pytest.mark.slow
def test_no_files_import_each_other_in_a_circle():
    assert circle_in(import_graph(ROOT / "iotxl")) is None


@pytest.mark.parametrize("statement", ["import shop.till", "from shop import till", "from .till import total"])
def test_a_circle_is_found_even_through_a_lazy_import(tmp_path, statement):
    (tmp_path / "shop").mkdir()
    (tmp_path / "shop/till.py").write_text("from shop.stock import count")
    (tmp_path / "shop/stock.py").write_text(f"def count():\n    {statement}")
    assert "shop.stock imports shop.till" in circle_in(import_graph(tmp_path / "shop"))
