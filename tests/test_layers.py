"""The modules of the package import each other in no circle."""

import ast
import graphlib
from pathlib import Path

import orthobar as ob

PACKAGE = Path(ob.__file__).parent


def module_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


def imports(node, modules):
    """Those that run, inside functions too."""
    if isinstance(node, ast.ImportFrom):
        for name in node.names:
            yield whole if (whole := f"{node.module}.{name.name}") in modules else node.module
    elif not (isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING")):
        for child in ast.iter_child_nodes(node):
            yield from imports(child, modules)


def test_there_is_no_import_circle():
    paths = {module_of(path): path for path in PACKAGE.rglob("*.py")}
    modules = {*paths, "orthobar._core"}
    graph = {
        name: modules & set(imports(ast.parse(path.read_text(encoding="utf-8")), modules))
        for name, path in paths.items()
    }
    assert "orthobar._results.state" in graph["orthobar._results.flash"]
    graphlib.TopologicalSorter(graph).prepare()
