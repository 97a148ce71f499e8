import os
import re
import shutil
import subprocess
import warnings
from dataclasses import replace
from datetime import date

import openpyxl
import pytest

from mrcpsp_cp import Builder, Calendar, Result, Schedule, read_result, save, solve
from mrcpsp_cp.report.chain import critical_chain

NAMES = ["<script>alert(1)</script>", "=1+1", r"$x$ and $\oops$", "Çà 基礎"]


@pytest.fixture(scope="module")
def result():
    builder = (
        Builder("</title><b>", Calendar(date(2027, 3, 1)))
        .renewable("<i>Crew", 2)
        .nonrenewable("@Money", 9)
    )
    for j, name in enumerate(NAMES):
        if j % 2 == 0:
            builder.project(f"-P{j}")
        builder.activity(f"+{j}", name=name).mode(j + 1, {"<i>Crew": 2, "@Money": 1}, name="=mode")
    return solve(builder.activity("end", 0, after="+3").build("total_project_delay"), "exact")


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx"])
def test_a_saved_schedule_reads_back(result, tmp_path, suffix):
    save(result, tmp_path / f"out{suffix}")
    assert read_result(tmp_path / f"out{suffix}", result.instance).schedule == result.schedule


def test_names_stay_text_everywhere(result, tmp_path):
    with warnings.catch_warnings(action="ignore"):
        for suffix in (".html", ".csv", ".xlsx", ".svg", ".png", ".pdf"):
            save(result, tmp_path / f"out{suffix}")
    for html in ((tmp_path / "out.html").read_text(), result._repr_html_()):
        assert "<script>alert" not in html
        assert "&lt;script&gt;alert" in html
    assert "'=1+1" in (tmp_path / "out.csv").read_text()
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "out.xlsx").active for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]
    assert r"$x$ and $\oops$" in (tmp_path / "out.svg").read_text()
    assert [(tmp_path / f"out.{s}").read_bytes()[:4] for s in ("png", "pdf")] == [
        b"\x89PNG",
        b"%PDF",
    ]
    assert list(result.to_frame()["name"]) == [*NAMES, ""]


def test_the_critical_chain_follows_links_and_resources():
    builder = Builder().renewable("R", 1).activity("A", 2).activity("B", 3, {"R": 1}, after="A")
    instance = builder.activity("C", 2, {"R": 1}).activity("D", 1).build()
    assert critical_chain(instance, Schedule((0, 0, 0, 0), (0, 2, 5, 0))) == {0, 1, 2}


PROBE = """<script>
const select = document.getElementById("project");
const shown = () => [...document.querySelectorAll(".task")].filter(row => row.offsetHeight).length;
const before = shown();
select.value = "0";
select.dispatchEvent(new Event("change"));
document.querySelector(".task .bar").dispatchEvent(new MouseEvent("mousemove", {bubbles: true}));
document.title = `probe ${before} ${shown()} ${!tip.hidden} ${tip.textContent.includes("03-01")}`;
</script>"""


def probed(result, tmp_path, probe):
    """The title that a script gives the page, in headless Chromium."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser:
        pytest.skip("Chromium is not installed")
    save(result, tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text()
    assert not re.search(r"https?:|src=", page)
    (tmp_path / "out.html").write_text(page + probe)
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    )
    flags += "--disable-component-update --disable-sync --dump-dom"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    arguments = [
        browser,
        *flags.split(),
        f"--user-data-dir={tmp_path / 'profile'}",
        (tmp_path / "out.html").as_uri(),
    ]
    dom = subprocess.run(arguments, capture_output=True, text=True, timeout=120).stdout
    return re.search("<title>(.*)</title>", dom)[1]


def test_the_page_filters_and_shows_details_in_a_browser(result, tmp_path):
    assert probed(result, tmp_path, PROBE) == "probe 5 2 true true"


EXPLORE = """<script>
const count = () => document.querySelectorAll("#gantt [data-depth]:not([hidden])").length;
const seen = [count()], box = document.getElementById("search");
document.querySelector(".group").click();
seen.push(count());
document.querySelector("[data-open=false]").click();
seen.push(count());
box.value = "PIECE 3999";
box.dispatchEvent(new Event("input"));
seen.push(count());
box.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter"}));
const told = () => document.getElementById("selection").innerText.replace(/\\s+/g, " ");
seen.push(told());
document.querySelector("#selection button").click();
seen.push(document.querySelector(".selected:not([hidden]) .label").textContent, told());
document.title = seen.join(";");
</script>"""


def test_a_large_page_folds_finds_and_explains_in_a_browser(tmp_path):
    builder = Builder().renewable("Crew", 1).activity("long", 4010)
    for j in range(4000):
        builder.activity(str(j), 1, {"Crew": 1}, name=f"pièce {j}", after=[str(j - 100)] * (j > 99))
    instance = builder.build()
    grouped = (
        replace(a, outline=(f"G{j // 100}",) * bool(a.name))
        for j, a in enumerate(instance.activities, -1)
    )
    result = Result(
        replace(instance, activities=tuple(grouped)),
        "feasible",
        Schedule((0,) * 4001, (0, *range(4000))),
    )
    *counts, last, chosen, before = probed(result, tmp_path, EXPLORE).split(";")
    assert (counts, chosen) == (["4041", "3941", "41", "2"], "3998 pièce 3998")
    assert "Slack 10 periods Waits for Crew, which is taken by 3998 pièce 3998" in last
    assert "Comes after 3899 pièce 3899 FS Comes before nothing" in last
    assert "Comes after 3898 pièce 3898 FS" in before
