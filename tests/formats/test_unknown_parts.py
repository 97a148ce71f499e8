"""A benchmark file with a part that we do not know is refused, and not solved without it."""

import re

import pytest

from mrcpsp_cp import InputError, read
from tests.conftest import ROOT

PSPLIB = (ROOT / "instances/small-10.mm").read_text()
TRANSFERS = "TRANSFERTIMES R 1:\njobnr. 1 2\n1 0 4\n2 4 0\n"
STARS = "*" * 72 + "\n"
MSPSP = """nActs = 2; dur = [1,2]; nSkills = 1; sreq = [|1|1|];
nResources = 1; mastery = [|true|]; nPrecs = 1; pred = [1]; succ = [2];
"""
MSLIB = """\\* Project Module *\\
2 1 1 1 9 9
1 1 2
2 0
\\* Workforce Module *\\
1
\\* Skill Requirements Module *\\
1
1
"""


def before(title, text):
    return PSPLIB.replace(title, text + title)


@pytest.mark.parametrize(
    ("text", "part"),
    [
        (PSPLIB + TRANSFERS, "TRANSFERTIMES R 1:"),
        (PSPLIB.rstrip("*\n") + "\n" + TRANSFERS, "TRANSFERTIMES R 1:"),
        (before("PRECEDENCE", TRANSFERS + STARS), "TRANSFERTIMES R 1:"),
        (before("REQUESTS", "SETUP TIMES\nfrom to time\n2 3 4\n" + STARS), "SETUP TIMES"),
        (before("RESOURCES\n", "deadline : 12\n"), "deadline : 12"),
        (PSPLIB + "4 5 6\n", "4 5 6"),
        (PSPLIB + "INCOMPATIBLE:\nA B\n", "INCOMPATIBLE:"),
        (PSPLIB.replace("RELATIONS:\n", "RELATIONS:\ndeadline : 5\n"), "deadline : 5"),
        (MSPSP + "constraint start[2] > 50;\n", "constraint start[2] > 50"),
        (TRANSFERS + MSPSP, "TRANSFERTIMES R 1:"),
        (MSLIB + "\\* Cost Module\n3\n" + TRANSFERS, "TRANSFERTIMES R 1:"),
        (MSPSP + "deadline = [4, 2];\n", "deadline"),
        (MSLIB + "\\* Travel Module *\\\n3\n", "Travel Module"),
    ],
)
def test_an_unknown_part_is_named_with_its_line(tmp_path, text, part):
    (tmp_path / "case").write_text(text)
    line = text[: text.index(part)].count("\n") + 1 if part != "4 5 6" else text.count("\n")
    with pytest.raises(InputError, match=re.escape(f'case, line {line}: "{part}" is no part')):
        read(tmp_path / "case")


@pytest.mark.parametrize(
    "text",
    [
        PSPLIB + PSPLIB[PSPLIB.index("PRECEDENCE") :],
        PSPLIB.replace(STARS + "PRECEDENCE", "# deadlines\n3 5\nPRECEDENCE"),
        MSPSP + "dur = [3,3];",
        MSLIB + "\\* Workforce Module *\\\n0\n",
    ],
)
def test_a_part_that_comes_twice_is_refused(tmp_path, text):
    (tmp_path / "case").write_text(text)
    with pytest.raises(InputError, match="a second"):
        read(tmp_path / "case")


def test_remarks_are_no_rules(tmp_path):
    (tmp_path / "case").write_text(f"# made in 2027\n{PSPLIB}\nEnd of file\n")
    assert read(tmp_path / "case").links == read(ROOT / "instances/small-10.mm").links


@pytest.mark.parametrize("text", [MSPSP, f"/* seed = 3\n*/ % maxt = 9;\n{MSPSP}", MSLIB])
def test_the_files_without_those_parts_are_read(tmp_path, text):
    (tmp_path / "case").write_text(text)
    assert [a.modes[0].duration for a in read(tmp_path / "case").activities] == [1, 2]
