"""Multi-mode resource-constrained project scheduling, with proofs.

>>> import mrcpsp_cp
>>> instance = mrcpsp_cp.generate(mrcpsp_cp.Recipe(activities=10))
>>> mrcpsp_cp.solve(instance, "exact").status.value
'optimal'

The names in `__all__` are the public interface; the subpackages may change.
"""

import logging
from importlib import import_module
from typing import TYPE_CHECKING, Any

from mrcpsp_cp._load_order import load_or_tools_before_arrow
from mrcpsp_cp._version import __version__
from mrcpsp_cp.plans.plan import check
from mrcpsp_cp.problem import (
    Activity,
    Builder,
    Calendar,
    CapacitySpan,
    Estimates,
    InputError,
    InputWarning,
    Instance,
    Link,
    LinkType,
    Member,
    Mode,
    Objective,
    PartDemand,
    Project,
    Resource,
    ResourceKind,
    Schedule,
    Status,
    Unit,
    WorkCalendar,
)
from mrcpsp_cp.problem.certificate import Certificate, certificate_faults
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.results.risk import Risk

if TYPE_CHECKING:
    from mrcpsp_cp.analysis.conflict import find_conflict
    from mrcpsp_cp.analysis.curves import trade_off
    from mrcpsp_cp.analysis.description import analyse
    from mrcpsp_cp.analysis.open_model import OpenModel
    from mrcpsp_cp.analysis.risk.simulation import risk
    from mrcpsp_cp.analysis.sensitivity import bottlenecks
    from mrcpsp_cp.bench.generator import Recipe, generate
    from mrcpsp_cp.formats.reading import read, read_plan
    from mrcpsp_cp.formats.schedules import read_result
    from mrcpsp_cp.formats.writing import write
    from mrcpsp_cp.methods.solving import solve
    from mrcpsp_cp.plans.goal import Goal
    from mrcpsp_cp.plans.parts import Assignment, PlanLink, PlanResource, Task, TaskMode
    from mrcpsp_cp.plans.plan import Plan
    from mrcpsp_cp.report.saving import save

# These are imported on first use, so that the help does not wait for a solver.
_HOMES = {
    "Assignment": "plans.parts",
    "Goal": "plans.goal",
    "OpenModel": "analysis.open_model",
    "Plan": "plans.plan",
    "PlanLink": "plans.parts",
    "PlanResource": "plans.parts",
    "Recipe": "bench.generator",
    "Task": "plans.parts",
    "TaskMode": "plans.parts",
    "analyse": "analysis.description",
    "bottlenecks": "analysis.sensitivity",
    "find_conflict": "analysis.conflict",
    "generate": "bench.generator",
    "read": "formats.reading",
    "read_plan": "formats.reading",
    "read_result": "formats.schedules",
    "risk": "analysis.risk.simulation",
    "save": "report.saving",
    "solve": "methods.solving",
    "trade_off": "analysis.curves",
    "write": "formats.writing",
}

__all__ = [
    "Activity",
    "Assignment",
    "Builder",
    "Calendar",
    "CapacitySpan",
    "Certificate",
    "Estimates",
    "Goal",
    "InputError",
    "InputWarning",
    "Instance",
    "Link",
    "LinkType",
    "Member",
    "Mode",
    "Objective",
    "OpenModel",
    "PartDemand",
    "Plan",
    "PlanLink",
    "PlanResource",
    "Project",
    "Recipe",
    "Resource",
    "ResourceKind",
    "Result",
    "Risk",
    "Schedule",
    "Status",
    "Task",
    "TaskMode",
    "Unit",
    "WorkCalendar",
    "__version__",
    "analyse",
    "bottlenecks",
    "certificate_faults",
    "check",
    "find_conflict",
    "generate",
    "read",
    "read_plan",
    "read_result",
    "risk",
    "save",
    "solve",
    "trade_off",
    "write",
]

logging.getLogger(__name__).addHandler(logging.NullHandler())
load_or_tools_before_arrow()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
