"""Draws docs/gaps.png from the first table of docs/benchmarks.md."""

import re
from pathlib import Path

from matplotlib.figure import Figure

DOCS = Path(__file__).parents[1] / "docs"
ROW = re.compile(r"^\| (mmlib\w+) \(\d+\) \| 10 s \| (-?[\d.]+)%[^|]*\| (-?[\d.]+)%", re.MULTILINE)

panels, ours, theirs = zip(*ROW.findall((DOCS / "benchmarks.md").read_text()), strict=True)
figure = Figure(figsize=(7, 2.5))
axes = figure.subplots()
for offset, name, gaps, colour in (
    (-0.2, "mrcpsp-cp", ours, "#4477aa"),
    (0.2, "PyJobShop", theirs, "#bbbbbb"),
):
    bars = axes.barh(
        [y + offset for y in range(len(panels))],
        list(map(float, gaps)),
        0.38,
        label=name,
        color=colour,
    )
    axes.bar_label(bars, [f"{gap}%" for gap in gaps], padding=3)
axes.set_yticks(range(len(panels)), panels)
axes.set_xlabel("mean gap to the best known schedule after 10 s on 2 cores, %")
axes.invert_yaxis()
axes.margins(x=0.13)
axes.use_sticky_edges = False
axes.axvline(0, color="black", linewidth=0.8)
axes.spines[["top", "right"]].set_visible(False)
axes.legend(frameon=False)
figure.savefig(DOCS / "gaps.png", dpi=110, bbox_inches="tight")
