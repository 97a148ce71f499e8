"""Makes a site of the Markdown that is written to be read in the repository.

python -m docs.make_site

It gathers the pages in build/manual, and Zensical builds build/site from those.
"""

import html
import re
import shutil
import subprocess
import sys
from pathlib import Path

from latex2mathml.converter import convert
from nbconvert import MarkdownExporter

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
PAGES = ROOT / "build/manual"
SITE = ROOT / "build/site"
FROM_THE_ROOT = {
    "README.md": "index.md",
    "CONTRIBUTING.md": "contributing.md",
    "CHANGELOG.md": "changelog.md",
    "CITATION.cff": "CITATION.cff",
    "LICENSE": "LICENSE.txt",
}
FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def gather() -> None:
    shutil.rmtree(PAGES, ignore_errors=True)
    shutil.copytree(DOCS, PAGES, ignore=shutil.ignore_patterns("*.py", "__pycache__"))
    for name, place in FROM_THE_ROOT.items():
        shutil.copy(ROOT / name, PAGES / place)
    for page in PAGES.glob("*.md"):
        page.write_text(relinked(page.read_text()))
    for notebook in PAGES.glob("notebooks/*.ipynb"):
        write_as_page(notebook)


def relinked(text: str) -> str:
    text = text.replace("](docs/", "](")
    for name, place in FROM_THE_ROOT.items():
        text = re.sub(rf"\]\((\.\./)?{re.escape(name)}", f"]({place}", text)
    return text.replace(".ipynb)", ".md)")


def write_as_page(notebook: Path) -> None:
    text, resources = MarkdownExporter().from_filename(str(notebook), {"unique_key": notebook.stem})
    notebook.with_suffix(".md").write_text(f"{text}\n\n[Download this notebook]({notebook.name})\n")
    for name, picture in resources["outputs"].items():
        notebook.with_name(name).write_bytes(picture)


def as_mathml(formula: re.Match[str]) -> str:
    """Browsers draw MathML themselves, so the site fetches no script for its formulas."""
    display = "block" if formula[1] == "div" else "inline"
    return convert(html.unescape(formula[2]), display=display)


def main() -> None:
    gather()
    build = [sys.executable, "-m", "zensical", "build", "--clean", "--strict"]
    subprocess.run(build, cwd=ROOT, check=True)
    for page in SITE.rglob("*.html"):
        page.write_text(FORMULA.sub(as_mathml, page.read_text()))


if __name__ == "__main__":
    main()
