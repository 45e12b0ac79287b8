"""What a package imports, read from its source."""

import ast
from pathlib import Path


def sayso_imports(package):
    """The second part of each `sayso...` module that any file of the package imports, anywhere in it."""
    modules = set()
    for path in Path(package.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                modules.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                modules.update(f"{node.module}.{alias.name}" for alias in node.names)
    return {name.partition(".")[2].partition(".")[0] for name in modules if name.partition(".")[0] == "sayso"}
