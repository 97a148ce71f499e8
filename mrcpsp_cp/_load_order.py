"""Keeps OR-Tools from hanging on macOS, where it and pyarrow each bring a copy of Abseil.

If pyarrow's copy loads first, CP-SAT's workers wait on each other for ever (OR-Tools 5119 and
5301). Importing `cp_model` has that effect, since it imports pandas before its own libraries.
"""

import sys
from importlib import import_module
from importlib.util import find_spec

_OR_TOOLS = "ortools.sat.python.cp_model_helper"  # native, and imports no pandas
_ARROW = "pyarrow.lib"


def load_or_tools_before_arrow() -> None:
    if sys.platform == "darwin" and _ARROW not in sys.modules and find_spec("pyarrow"):
        import_module(_OR_TOOLS)


def may_share_locks() -> bool:
    """Whether CP-SAT can run several workers: not if pyarrow was imported before this package."""
    loaded = [name for name in list(sys.modules) if name in (_ARROW, _OR_TOOLS)]
    return sys.platform != "darwin" or loaded[:1] != [_ARROW]
