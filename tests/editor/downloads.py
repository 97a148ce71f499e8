"""Opens each format of a schedule without the product, for its tasks' first and last days."""

import csv
import io
import json
import re
import zlib
from datetime import date, timedelta
from xml.etree import ElementTree

import openpyxl

from tests.conftest import chart_in
from tests.editor.conftest import moment


def _days(first, last):
    return tuple(date.fromisoformat(str(day)[:10]) for day in (first, last))


def _of_rows(rows):
    return {row["name"]: _days(row["start_date"], row["finish_date"]) for row in rows}


def _in_json(path):
    return _of_rows(json.loads(path.read_bytes())["activities"])


def _in_delimited(path):
    lines = path.read_text("utf-8-sig").splitlines()
    return _of_rows(csv.DictReader(lines, delimiter="\t" if path.suffix == ".tsv" else ","))


def _in_workbook(path):
    titles, *rows = openpyxl.load_workbook(path)["Schedule"].values
    records = (dict(zip(titles, row, strict=True)) for row in rows)
    return {row["name"]: _days(row["start"], row["finish"]) for row in records}


def _in_plan(path):
    plan = json.loads(path.read_bytes())
    return {task["name"]: _days(*plan["dates"][str(task["key"])][1:3]) for task in plan["tasks"]}


def _in_page(path):
    """The chart's dates, which the table for browsers without scripts must repeat."""
    chart = {row["name"]: _days(*map(moment, row["bar"]["span"])) for row in chart_in(path)["rows"]}
    cells = re.findall("<tr><td>.*?</td>" + "<td>(.*?)</td>" * 3, path.read_text("utf-8"))
    assert {name: _days(*days) for name, *days in cells} == chart
    return chart


def _in_ms_project(path):
    return {
        task.findtext("{*}Name"): _days(task.findtext("{*}Start"), task.findtext("{*}Finish"))
        for task in ElementTree.parse(path).iterfind("{*}Tasks/{*}Task")
        if task.findtext("{*}Summary") != "1"
    }


def _in_primavera(path):
    table = path.read_text("cp1252").split("%T\tTASK\n")[1].split("%T")[0]
    return {
        row["task_name"]: _days(row["early_start_date"], row["early_end_date"])
        for row in csv.DictReader(io.StringIO(table), delimiter="\t")
    }


def _in_drawing(path):
    """Measures the bar beside each label against the axis, whose weeks have five days."""
    chart = ElementTree.parse(path).find(".//{*}g[@id='axes_1']")

    texts = chart.findall(".//{*}text")
    labels = [text for text in texts if "text-anchor: end" in text.get("style")]
    first, second, *_ = (text for text in texts if re.fullmatch(r"[\d-]{10}", text.text))
    monday, left = date.fromisoformat(first.text), float(first.get("x"))
    assert (monday.weekday(), second.text) == (0, str(monday + timedelta(7)))
    width = (float(second.get("x")) - left) / 5

    def day(x):
        weeks, days = divmod(round((x - left) / width), 5)
        return monday + timedelta(days, weeks=weeks)

    found = {}
    for bar in chart.iterfind(".//{*}path[@clip-path]"):
        numbers = [float(number) for number in re.findall(r"[-\d.]+", bar.get("d"))]
        xs, ys = numbers[::2], numbers[1::2]
        for label in labels if bar.get("style").startswith("fill: #") else ():
            if min(ys) < float(label.get("y")) < max(ys):
                found[label.text.split(" ", 1)[1]] = day(min(xs)), day(max(xs) - width)
    return found


DAYS_IN = {
    ".json": _in_json,
    ".plan.json": _in_plan,
    ".csv": _in_delimited,
    ".tsv": _in_delimited,
    ".xlsx": _in_workbook,
    ".html": _in_page,
    ".svg": _in_drawing,
    ".xml": _in_ms_project,
    ".xer": _in_primavera,
}


def lines_in_pdf(content):
    """The text of the first page. Matplotlib writes a line as an array of kerned pieces."""
    number = re.search(rb"/Contents (\d+) 0 R", content)[1]
    stream = re.search(rb"\n%b 0 obj.*?stream\n(.*?)endstream" % number, content, re.DOTALL)[1]
    arrays = re.findall(r"\[([^]]*)]\s*TJ", zlib.decompress(stream).decode("latin-1"))
    return ["".join(re.findall(r"\((.*?)\)", array)) for array in arrays]
