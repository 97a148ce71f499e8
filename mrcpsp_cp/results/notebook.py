"""How a result shows itself in a notebook: its summary, and its rows with a bar beside each."""

from html import escape
from typing import Any

_MOST_ROWS = 200


def notebook_html(summary: str, rows: list[dict[str, Any]]) -> str:
    # Notebooks typeset text between dollar signs unless these classes tell them not to.
    parts = [f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(summary)}</p>']
    if rows:
        end = max(1, *(row["finish"] for row in rows))
        header = "".join(f"<th>{escape(key)}</th>" for key in rows[0])
        parts.append(f'<table><tr>{header}<th style="width:20em"></th></tr>')
        for row in sorted(rows, key=lambda row: row["start"])[:_MOST_ROWS]:
            cells = "".join(f"<td>{escape(str(value))}</td>" for value in row.values())
            left = row["start"] / end
            width = (row["finish"] - row["start"]) / end
            bar = f"margin-left:{left:.1%};width:{width:.1%};min-width:2px;height:1em"
            parts.append(f'<tr>{cells}<td><div style="{bar};background:#4477aa"></div></td></tr>')
        parts.append("</table>")
    if len(rows) > _MOST_ROWS:
        parts.append(f"<p>The first {_MOST_ROWS} of {len(rows)} activities are shown.</p>")
    return "".join(parts) + "</div>"
