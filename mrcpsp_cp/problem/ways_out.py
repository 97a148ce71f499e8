"""What a user can do about a message. Each front end has its own words for that."""

from collections.abc import Mapping
from enum import StrEnum, auto


class Way(StrEnum):
    """A way out of a fault or a doubt. Saved plans hold these names."""

    # Reading a file
    NAME_THE_COLUMN = auto()  # about a meaning
    READ_THE_COLUMN = auto()  # about a meaning and a title
    LIST_THE_RESOURCE = auto()
    CHOOSE_A_PROJECT = auto()
    LEAVE_OUT = auto()  # about a setting, by its name in `Options`
    # Time
    GIVE_A_FIRST_DAY = auto()
    CHANGE_THE_WORKDAYS = auto()
    GIVE_A_STATUS_DATE = auto()
    CORRECT = auto()  # about a setting
    # Resources
    SET_A_CAPACITY = auto()
    ALLOW_FOR_EXCESS = auto()
    IGNORE_RESOURCES = auto()
    # The goal
    CHOOSE_THE_OBJECTIVE = auto()  # about its name
    NAME_THE_COST = auto()
    ASK_FOR_LEAST_CHANGE = auto()
    GIVE_OLD_DATES = auto()
    TAKE_AS_STARTED = auto()
    # Searching and asking
    SEARCH_EXACTLY = auto()
    CHOOSE_THE_BACKEND = auto()  # about its name
    CHOOSE_THE_FORM = auto()  # about its name
    ASK_WHY = auto()
    GIVE_A_SPREAD = auto()


Words = Mapping[Way, str]
"""A front end's sentence for each way out, with a place for each thing that it is about."""

IN_PYTHON: Words = {
    Way.NAME_THE_COLUMN: 'Say which it is with columns={{"{0}": TITLE}}',
    Way.READ_THE_COLUMN: 'To read it, give columns={{"{0}": "{1}"}}',
    Way.LIST_THE_RESOURCE: "If it is a resource, list it in resources.csv or give resources=",
    Way.CHOOSE_A_PROJECT: "Choose one with project=",
    Way.LEAVE_OUT: "Leave out {0}=",
    Way.GIVE_A_FIRST_DAY: "Give a calendar, or the plan a start",
    Way.CHANGE_THE_WORKDAYS: "See the weekdays of calendar=",
    Way.GIVE_A_STATUS_DATE: "To choose the day, give now=",
    Way.CORRECT: "See {0}=",
    Way.SET_A_CAPACITY: "To set a limit, give capacities=",
    Way.ALLOW_FOR_EXCESS: 'Give over_capacity="cap" to lower such needs, or "raise" to meet them',
    Way.IGNORE_RESOURCES: "To keep them, solve instance.without_resources()",
    Way.CHOOSE_THE_OBJECTIVE: 'For that, give objective="{0}"',
    Way.NAME_THE_COST: "Name it with cost=",
    Way.ASK_FOR_LEAST_CHANGE: "Give least_change=True instead",
    Way.GIVE_OLD_DATES: "Give warm_start=, or a plan that has dates",
    Way.TAKE_AS_STARTED: "If they did start, give the schedule as warm_start=",
    Way.SEARCH_EXACTLY: 'Use the method "exact"',
    Way.CHOOSE_THE_BACKEND: 'Use backend="{0}"',
    Way.CHOOSE_THE_FORM: 'Use form="{0}"',
    Way.ASK_WHY: "To see why, call find_conflict",
    Way.GIVE_A_SPREAD: 'Give a spread for all tasks as spread="-10%..+30%"',
}
