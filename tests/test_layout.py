"""The rules that hold the package together."""

import ast
import tomllib
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).parent.parent


def package_of(path):
    return ".".join(["collavoce", *path.relative_to(ROOT).parent.parts])


def imports_of(source, package):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def screen_imports(source, package):
    names = imports_of(source, package)
    return [name for name in names if name.startswith(("collavoce.tui", "tui", "textual"))]


def test_the_engine_never_imports_the_screen():
    for path in (ROOT / "engine").rglob("*.py"):
        assert not screen_imports(path.read_text("utf-8"), package_of(path)), path


def test_an_import_of_the_screen_would_be_noticed():
    for line in ("from .. import tui", "from ..tui.app import App", "import textual.app"):
        assert screen_imports(f"def late():\n    {line}", "collavoce.engine")


def test_every_folder_of_code_goes_into_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    tops = ("engine", "tui", "scores", "soundfonts")
    found = {package_of(path) for top in tops for path in (ROOT / top).rglob("*.py")}
    assert found == set(listed["packages"])
