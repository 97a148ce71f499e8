"""Reads an instance in whichever format its content shows."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path

from mrcpsp_cp.formats.files import Source, read_text
from mrcpsp_cp.formats.mista import is_mista, parse_mista
from mrcpsp_cp.formats.patterson import parse_patterson
from mrcpsp_cp.formats.psplib import is_psplib, parse_psplib
from mrcpsp_cp.problem import InputError, Instance


def read(path: str | PathLike[str]) -> Instance:
    source = Path(path)
    text = read_text(source)
    if is_psplib(text):
        return parse_psplib(text, str(source))
    if is_mista(text):
        return parse_mista(text, source)[0]
    return parse_patterson(text, str(source))
