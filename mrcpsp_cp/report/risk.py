"""What `risk` shows: the curve of finishes, the chance of each date, and where to act."""

import textwrap
from pathlib import Path

from mrcpsp_cp.formats.files import format_json, write_output, writing
from mrcpsp_cp.formats.tables.sheets import format_delimited, format_workbook
from mrcpsp_cp.report.saving import PICTURE_SUFFIXES, require_suffix
from mrcpsp_cp.report.text import text_table
from mrcpsp_cp.results.risk import ActivityRisk, Chance, Risk, in_percent

RISK_SUFFIXES = (".html", *PICTURE_SUFFIXES, ".xlsx", ".csv", ".tsv", ".json")
_MOST_ON_A_SCREEN = 10
_MOST_CHANCES_ON_A_SCREEN = 30

Rows = list[list[object]]


def ranking(risk: Risk) -> list[ActivityRisk]:
    """Those that move the end most come first. A dummy is no place to act."""
    activities = risk.instance.activities
    real = (
        a for a in risk.activities if any(mode.duration for mode in activities[a.activity].modes)
    )
    return sorted(real, key=lambda a: (-round(a.influence, 2), -a.criticality))


def chance_in_words(risk: Risk, chance: Chance) -> str:
    instance = risk.instance
    if chance.predecessor is not None:
        return f"its maximal lag after {instance.label(chance.predecessor)}"
    is_a_start = chance.kind == "pin"
    time = instance.when(chance.time or 0) if is_a_start else risk.when(chance.time)
    return f"its {chance.kind}, {time}"


def _least_likely_first(risk: Risk) -> list[Chance]:
    return sorted(risk.chances, key=lambda chance: chance.probability)


def risk_text(risk: Risk) -> str:
    label = risk.instance.label
    parts = [textwrap.fill(risk.summary(), 100, break_on_hyphens=False)]
    if chances := _least_likely_first(risk):
        rows: Rows = [
            [label(chance.activity), chance_in_words(risk, chance), in_percent(chance.probability)]
            for chance in chances[:_MOST_CHANCES_ON_A_SCREEN]
        ]
        parts.append(text_table([["task", "keeps", "chance"], *rows]))
        if others := len(chances) - len(rows):
            parts[-1] += f"\nand {others:,} more that are no less likely"

    ranked = ranking(risk)
    most_critical = sorted(ranked, key=lambda a: -a.criticality)[: _MOST_ON_A_SCREEN // 2]
    shown = {*ranked[:_MOST_ON_A_SCREEN], *most_critical}
    rows = [
        [label(j), in_percent(share), f"{influence:.2f}"]
        for j, share, influence in ranked
        if ActivityRisk(j, share, influence) in shown
    ]
    parts.append(
        "Where to act. Influence is from 0 to 1: how closely the end follows the task's duration.\n"
        + text_table([["task", "on the critical chain", "influence"], *rows])
    )
    return "\n\n".join(parts)


def _tables(risk: Risk) -> dict[str, Rows]:
    instance = risk.instance
    curve: Rows = [[time, risk.when(time), round(share, 6)] for time, share in risk.curve]
    tasks: Rows = [
        [
            instance.activities[j].id,
            instance.activities[j].name,
            round(share, 6),
            round(influence, 6),
        ]
        for j, share, influence in ranking(risk)
    ]
    chances: Rows = [
        [
            instance.label(chance.activity),
            chance_in_words(risk, chance),
            round(chance.probability, 6),
        ]
        for chance in _least_likely_first(risk)
    ]
    tables: dict[str, Rows] = {
        "Finish": [["finish", "date" if instance.calendar else "length", "probability"], *curve],
        "Tasks": [["id", "name", "criticality", "influence"], *tasks],
    }
    return tables | {"Dates": [["task", "keeps", "probability"], *chances]} if chances else tables


def save_risk(risk: Risk, path: Path) -> Path:
    with writing(path):
        return write_output(path, _content(risk, require_suffix(path, RISK_SUFFIXES)))


def _content(risk: Risk, suffix: str) -> str | bytes:
    """In delimited text the tables follow each other, with an empty row between."""
    if suffix == ".json":
        return format_json(risk.to_dict())
    if suffix == ".xlsx":
        return format_workbook(_tables(risk) | {"Summary": [["risk"], [risk.summary()]]})
    if suffix in (".csv", ".tsv"):
        rows = [row for table in _tables(risk).values() for row in [*table, []]]
        return format_delimited(rows[:-1], "," if suffix == ".csv" else "\t")
    if suffix == ".html":
        from mrcpsp_cp.report.page import risk_page

        chances = [(c, chance_in_words(risk, c)) for c in _least_likely_first(risk)]
        return risk_page(risk, ranking(risk), chances)
    from mrcpsp_cp.report.charts import risk_chart

    return risk_chart(risk, ranking(risk), suffix)
