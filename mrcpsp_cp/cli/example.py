from pathlib import Path
from typing import Annotated

import typer

from mrcpsp_cp.cli.console import show


def example(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to put them.")] = Path(
        "mrcpsp-examples"
    ),
) -> None:
    """Copy some example plans into a folder."""
    from mrcpsp_cp.formats.examples import copy_examples

    copy_examples(folder)
    place = "this folder" if folder == Path() else folder
    show(f"Copied the examples to {place}. Try:")
    show(f"  mrcpsp-cp solve {folder / 'library.xlsx'} --start-date 2027-03-01 -o library.html")
