"""The manual's examples, run as a reader would run them."""

import re
import shlex
from pathlib import Path

import pytest

from tests.conftest import ROOT


@pytest.mark.parametrize("page", ["planner.md", "cli.md", "python.md", "formats.md"])
def test_the_examples_run(cli, page):
    blocks = re.findall(
        r"^```(\w+) ?(\S*)\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S
    )
    names = {}
    assert blocks
    for language, file, text in blocks:
        if file:
            Path(file).write_text(text)
        elif language == "python":
            exec(text, names)
        elif language == "sh":
            for line in text.splitlines():
                done = cli(*shlex.split(line)[1:])
                assert done.returncode == 0, (line, done.stderr)


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), (page, file)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
                assert anchor in [
                    re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles
                ], (page, anchor)
