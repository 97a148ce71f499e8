"""Tells the benchmarks' formats apart by their content."""

import re
from dataclasses import replace

from mrcpsp_cp.formats.benchmarks.mista import is_mista, parse_mista
from mrcpsp_cp.formats.benchmarks.mplib import is_mplib, parse_mplib
from mrcpsp_cp.formats.benchmarks.multi_skill import is_mslib, is_mspsp, parse_mslib, parse_mspsp
from mrcpsp_cp.formats.benchmarks.patterson import parse_patterson
from mrcpsp_cp.formats.benchmarks.progen_max import is_progen_max, parse_progen_max
from mrcpsp_cp.formats.benchmarks.psplib import is_psplib, parse_psplib
from mrcpsp_cp.formats.files import Source
from mrcpsp_cp.problem import Instance

_PATTERSON = re.compile(r"\s*-?\d+\s+-?\d+(\s+-?\d|\s*$)")


def load_benchmark(text: str, source: Source) -> tuple[Instance, list[Source]] | None:
    """The instance and the other files that it names, or None if the text is no benchmark."""
    companions: list[Source] = []
    if is_psplib(text):
        instance = parse_psplib(text, str(source))
    elif is_mspsp(text):
        instance = parse_mspsp(text, str(source))
    elif is_mslib(text):
        instance = parse_mslib(text, str(source))
    elif is_progen_max(text):
        instance = parse_progen_max(text, str(source))
    elif is_mplib(text):
        instance = parse_mplib(text, str(source))
    elif is_mista(text):
        instance, companions = parse_mista(text, source)
    elif _PATTERSON.match(text):
        instance = parse_patterson(text, str(source))
    else:
        return None
    return replace(instance, polish=False), companions
