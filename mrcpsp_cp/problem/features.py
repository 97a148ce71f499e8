"""What an instance has beyond the classic problem, and which of that an engine is valid for.

The classic problem has modes, constant renewables, budgets, plain links and the makespan. Every
reduction, bound, prover, heuristic, polish and writer declares a `Support`. So a new feature is
refused everywhere until someone has thought about it, and cannot give a false proof by oversight.
"""

from enum import Enum
from typing import NamedTuple, Protocol

from mrcpsp_cp.problem.errors import InputError


class Feature(Enum):
    """Each value is the feature's name in a message."""

    # Rules
    PROJECTS = "several projects"
    PROJECT_RELEASES = "a project's release date"
    RELEASES = "release dates"
    DEADLINES = "deadlines"
    PINS = "pins"
    LAGS = "lags"
    OVERLAPS = "negative lags or links other than finish-to-start"
    MAXIMAL_LAGS = "maximal lags"
    SOFT_RULES = "soft deadlines or links"
    CHANGING_CAPACITY = "capacity that varies"
    BREAKS = "breaks"
    CALENDARS = "tasks' or lags' own calendars"
    SKILLS = "skills"
    PARTS = "needs for part of a task"
    RELEASING = "resources that are free outside a task's calendar"

    # Objectives
    PROJECT_DELAY = "the total project delay objective"
    TARDINESS = "the tardiness objective"
    SLIP = "the slip objective"
    COST = "the cost objective"
    COST_CALENDAR = "a price of time that counts only some of the periods"

    # What changes neither which schedules are valid, nor their values
    NAMES = "names of tasks or modes"
    PROJECT_NAMES = "a project's name"
    GROUPS = "groups"
    DATED_AXIS = "a calendar"
    UNIT = "a unit of time"
    DECIMALS = "decimal amounts"
    PEOPLE = "people's skills"
    PRIORITIES = "priorities"
    AS_LATE_AS_POSSIBLE = '"as late as possible"'
    ESTIMATES = "estimates"
    TARGETS = "targets or weights"
    OLD_FINISHES = "old finishes"
    PRICES = "a cost"


Features = frozenset[Feature]

# These families are closed. A new feature is listed by each engine that takes it, and never here.
DESCRIPTIVE = frozenset(
    {
        *(Feature.NAMES, Feature.PROJECT_NAMES, Feature.GROUPS, Feature.DATED_AXIS, Feature.UNIT),
        *(Feature.DECIMALS, Feature.PEOPLE, Feature.PRIORITIES, Feature.AS_LATE_AS_POSSIBLE),
        *(Feature.ESTIMATES, Feature.TARGETS, Feature.OLD_FINISHES, Feature.PRICES),
    }
)
TIME_WINDOWS = frozenset(
    {Feature.PROJECTS, Feature.PROJECT_RELEASES, Feature.RELEASES, Feature.DEADLINES}
)
ANY_LINKS = frozenset({Feature.LAGS, Feature.OVERLAPS, Feature.MAXIMAL_LAGS})
WORKING_TIME = frozenset({Feature.CHANGING_CAPACITY, Feature.BREAKS, Feature.CALENDARS})
LATENESS = frozenset({Feature.PROJECT_DELAY, Feature.TARDINESS, Feature.SLIP})
HOLDS = frozenset({Feature.PARTS, Feature.RELEASING})
FOR_THE_MAKESPAN = (
    DESCRIPTIVE | TIME_WINDOWS | ANY_LINKS | WORKING_TIME | {Feature.PINS, Feature.SOFT_RULES}
)
FOR_ANY_GOAL = FOR_THE_MAKESPAN | LATENESS | {Feature.COST}
OF_PLANS = FOR_ANY_GOAL | HOLDS | {Feature.COST_CALENDAR}


class HasFeatures(Protocol):
    """An instance or a network."""

    @property
    def features(self) -> Features: ...


class Support(NamedTuple):
    """The features under which an engine is valid. `name` is what messages call the engine."""

    name: str
    features: Features

    def covers(self, problem: HasFeatures) -> bool:
        return problem.features <= self.features

    def lacks(self, problem: HasFeatures) -> list[str]:
        """The names of a problem's features that the engine is not valid for."""
        return sorted(feature.value for feature in problem.features - self.features)

    def require(self, problem: HasFeatures, advice: str = "") -> None:
        """Raise `InputError` unless the engine is valid for a problem."""
        if not self.covers(problem):
            refusal = f"{self.name} cannot take {', '.join(self.lacks(problem))}"
            raise InputError(f"{refusal}. {advice}" if advice else refusal)
