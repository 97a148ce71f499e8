"""The manual's examples, run as a reader would run them.

A block with a file's name as its title is saved as that file. `sh` and `python` blocks run, in
order, in one empty folder for each page. "It prints" must follow from the block before it.
"""

import os
import re
import shlex
import signal
import subprocess
import urllib.request
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import mrcpsp_cp
from docs import make_commands
from mrcpsp_cp.cli.console import Exit
from tests.conftest import ROOT, command

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.M | re.S)


def words(text):
    return " ".join(text.split())


def open_the_editor(arguments):
    environment = os.environ | {"MRCPSP_EDITS": str(Path("edits").resolve())}
    line = command(*arguments, "--no-browser")
    with subprocess.Popen(line, stdout=subprocess.PIPE, env=environment) as editor:
        try:
            link = editor.stdout.readline().decode().strip()
            assert urllib.request.urlopen(link).status == 200
        finally:
            editor.send_signal(signal.SIGINT)


def run_commands(cli, text, exit_code):
    printed = ""
    for line in text.splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert program == "mrcpsp-cp", line
        if arguments[0] == "open":
            open_the_editor(arguments)
            continue
        done = cli(*arguments)
        assert done.returncode == exit_code, (line, done.stderr)
        printed += done.stdout
    return printed


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("^```(sh|python)", page.read_text(), re.M)],
    ids=lambda page: page.name,
)
def test_the_examples_run_and_print_what_the_page_says(cli, capsys, page):
    names = {}
    printed = ""
    for language, title, text in BLOCK.findall(page.read_text()):
        if language == "sh":
            printed = run_commands(cli, text, Exit.INFEASIBLE if "no schedule" in title else 0)
        elif language == "python":
            exec(text, names)
            printed = capsys.readouterr().out
        elif title == "It prints":
            for line in text.splitlines():
                assert words(line) in words(printed), printed
        elif title:
            Path(title).write_text(text)


@pytest.mark.parametrize(
    ("file", "length"),
    [
        ("smallest.csv", "3 periods"),
        ("durations.csv", "10.5 days"),
        ("links.csv", "11 periods"),
        ("modes.csv", "2 periods"),
        ("groups.csv", "12 periods"),
        ("estimates.csv", "15 periods"),
        ("jira.csv", "5 periods"),
        ("plan-de.csv", "10 periods"),
    ],
)
def test_each_table_among_the_rules_means_what_they_say(tmp_path, file, length):
    tables = {title: text for _, title, text in BLOCK.findall((ROOT / "docs/plans.md").read_text())}
    (tmp_path / file).write_text(tables[file])
    result = mrcpsp_cp.solve(mrcpsp_cp.read(tmp_path / file), "exact")
    assert f"The schedule takes {length}." in result.summary()
    assert result.warnings == ()


def test_links_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), (page, file)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
                assert anchor in [
                    re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles
                ], (page, anchor)


@pytest.mark.parametrize("path", sorted(ROOT.glob("docs/notebooks/*.ipynb")), ids=lambda p: p.stem)
def test_the_notebooks_run(tmp_path, path):
    notebook = NotebookClient(nbformat.read(path, as_version=4)).execute(cwd=tmp_path)
    printed = [out.get("text", "") for cell in notebook.cells for out in cell.get("outputs", ())]
    assert any("The schedule takes" in text for text in printed)


def test_the_page_of_commands_is_their_help():
    assert make_commands.PAGE.read_text() == make_commands.page(), "run make docs"


def test_the_reference_has_every_public_name():
    listed = re.findall(r"^::: mrcpsp_cp\.(\w+)", (ROOT / "docs/api.md").read_text(), re.M)
    assert sorted([*listed, "__version__"]) == sorted(mrcpsp_cp.__all__)


def test_the_citation_is_of_this_version():
    assert f"\nversion: {mrcpsp_cp.__version__}\n" in (ROOT / "CITATION.cff").read_text()


@pytest.mark.parametrize("page", ["install", "planner", "how-to", "editor", "plans", "tools"])
def test_a_page_for_planners_has_none_of_the_researchers_words(page):
    text = (ROOT / f"docs/{page}.md").read_text()
    assert re.findall("makespan|kernel|incumbent|CP-SAT|infeasible|instance", text) == []
