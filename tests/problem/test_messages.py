"""The core names a place and a cause, and each front end adds its own way out."""

import ast
import io
import pickle
import re

import pytest

from mrcpsp_cp import InputError, read
from mrcpsp_cp.cli.wording import IN_THE_TERMINAL, in_the_terminal
from mrcpsp_cp.editor.wording import IN_THE_EDITOR, in_the_editor
from mrcpsp_cp.problem.ways_out import IN_PYTHON, Way
from tests.conftest import ROOT

OPTION = re.compile(r"(?<![\w(-])--[a-z]{2,}")
OF_THE_COMMAND = "cli/", "bench/", "editor/server/app.py"


def test_an_error_has_its_place_its_cause_and_each_front_ends_way_out():
    with pytest.raises(InputError) as caught:
        read(io.StringIO("id,duration,release\nA,1,2027-03-01"))
    (problem,) = pickle.loads(pickle.dumps(caught.value)).problems
    cause = "2027-03-01 is a date, so the plan needs a first day"
    assert (problem.place, problem.cause) == ("plan, row 2, release", cause)
    assert in_the_terminal(problem).endswith(f"{cause}. Give --start-date")
    assert in_the_editor(problem).endswith(f"{cause}. Give it a first day")
    assert str(caught.value).endswith(f"{cause}. Give a calendar, or the plan a start")


def test_each_front_end_has_words_for_every_way_out():
    assert set(IN_THE_TERMINAL) == set(IN_PYTHON) == set(Way)
    assert not any(map(OPTION.search, [*IN_THE_EDITOR.values(), *IN_PYTHON.values()]))


def test_only_the_command_line_names_an_option():
    package = ROOT / "mrcpsp_cp"
    named = [
        (path.name, node.value)
        for path in package.rglob("*.py")
        if not path.relative_to(package).as_posix().startswith(OF_THE_COMMAND)
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and OPTION.search(str(node.value))
    ]
    assert named == []
