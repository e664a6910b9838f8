"""Imports run one way: down the layers of docs/architecture.md, and never in a circle."""

import ast
import re
from graphlib import TopologicalSorter

import pytest

from support import ROOT

PACKAGE = ROOT / "python" / "mosp_mvh"
RUST = ["model", "runtime", "sets", "bounds", "search", "mvh", "reduce", "finish", "plan", "solve"]
PYTHON = [
    *(
        "errors",
        "steps",
        "_base",
        "geo",
        "graph",
        "generators",
        "convert",
        "io",
        "front",
        "prepared",
    ),
    *("heuristic", "search", "batch", "cli", "_moved"),
]


def python_imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for name in node.names:
                places = [base / name.name, base]
                files = [
                    file for it in places for file in (it / "__init__.py", it.with_suffix(".py"))
                ]
                if name.name != "_core":
                    yield from [file for file in files if file.exists()][:1]


def test_python():
    imports = {path: set(python_imports(path)) for path in PACKAGE.rglob("*.py")}
    TopologicalSorter(imports).prepare()

    def layer(path):
        name = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        return len(PYTHON) if name.startswith("__") else PYTHON.index(name)

    assert [(a, b) for a, used in imports.items() for b in used if layer(b) > layer(a)] == []


@pytest.mark.parametrize("crate", ["mosp-core", "mosp-input", "mosp-py"])
def test_rust(crate):
    root, imports = ROOT / "rust" / crate / "src", {}
    for path in root.rglob("*.rs"):
        if "tests" in path.relative_to(root).parts or path.stem in ("lib", "tests"):
            continue
        text = path.read_text("utf-8").partition("#[cfg(test)]\nmod ")[0]
        folder = path.parent.parent if path.stem == "mod" else path.parent
        imports[path] = set()
        for ups, name, inner in re.findall(r"\b((?:super::)+|crate::)(\w+)(?:::(\w+))?", text):
            base = root if ups == "crate::" else [folder, *folder.parents][ups.count("super") - 1]
            files = [base / name / f"{inner}.rs", base / f"{name}.rs", base / name / "mod.rs"]
            imports[path].update([file for file in files if file.exists()][:1])
            if crate == "mosp-core" and ups == "crate::":
                assert RUST.index(name) <= RUST.index(
                    path.relative_to(root).with_suffix("").parts[0]
                )
        if path.stem == "mod":
            children = re.findall(r"mod (\w+);", text)
            imports[path] |= {
                path.parent / end for it in children for end in (f"{it}.rs", f"{it}/mod.rs")
            }
    TopologicalSorter(imports).prepare()
    assert any(imports.values()) or crate != "mosp-core"
