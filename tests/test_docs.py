"""The examples in the docs, the docstrings and examples/ do what they show."""

import doctest
import re
import runpy
import shlex
import sys

import pytest

import mosp_mvh as mosp
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(pycon|console)", page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_pages(page, cli, tmp_path, monkeypatch):
    """`pycon` blocks are doctests, and `console` blocks commands. A block can name a file."""
    monkeypatch.chdir(tmp_path)
    names, runner = {}, doctest.DocTestRunner(optionflags=FLAGS)
    for kind, file, text in re.findall(
        r"```(\w+) ?(\S*)\n(.*?)```", page.read_text("utf-8"), re.DOTALL
    ):
        if file:
            (tmp_path / file).write_text(text, "utf-8")
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert runner.run(test, clear_globs=False).failed == 0
            names = test.globs
        elif kind == "console":
            for command, shown in re.findall(r"^\$ mosp-mvh (.*)\n([^$]*)", text, re.MULTILINE):
                status, output, messages = cli(*shlex.split(command))
                assert status == 0
                assert doctest.OutputChecker().check_output(shown, output + messages, FLAGS), output


@pytest.mark.parametrize("module", [mosp.graph, mosp.prepared, mosp.search, mosp.search._states])
def test_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize(
    "example", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name
)
def test_examples(example, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [example.name])
    runpy.run_path(str(example), run_name="__main__")
    assert "solutions" in capsys.readouterr().out


def test_the_street_example_counts_edges_merged_from_several_ways():
    source = (ROOT / "examples" / "street_routes.py").read_text("utf-8")
    names = {}
    exec(re.search(r"def metres_where.*?\n\n\n", source, re.DOTALL)[0], names)
    busy = names["metres_where"]("highway", ["primary"])
    kinds = ["primary", ["path", "primary"], ["path", "track"], None]
    assert [busy({"highway": kind, "length": 5}) for kind in kinds] == [5, 5, 0, 0]


def test_links_lead_somewhere():
    for page in [*PAGES, ROOT / "CONTRIBUTING.md"]:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
