"""The controls that are the page's ways out."""

import re

from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.message import Message, worded
from mrcpsp_cp.problem.ways_out import Way, Words

# Where the page has no control for a way out, it gives the cause alone.
IN_THE_EDITOR: Words = dict.fromkeys(Way, "") | {
    Way.NAME_THE_COLUMN: "Say which it is under Columns",
    Way.READ_THE_COLUMN: 'To read it, choose "{0}" for it under Columns',
    Way.LIST_THE_RESOURCE: "If it is a resource, list it in a table of resources",
    Way.CHOOSE_A_PROJECT: "Choose one under Project",
    Way.GIVE_A_FIRST_DAY: "Give it a first day",
    Way.CHANGE_THE_WORKDAYS: "The workdays are under Plan",
    Way.GIVE_A_STATUS_DATE: 'To choose the day, fill in "Progress to"',
    Way.SET_A_CAPACITY: "To set a limit, give a capacity under Resources",
    Way.ALLOW_FOR_EXCESS: "Lower the need, or raise the capacity under Resources",
    Way.IGNORE_RESOURCES: "To keep them, ignore the limits on resources, under Plan",
    Way.CHOOSE_THE_OBJECTIVE: "Choose the goal beside Optimise",
    Way.NAME_THE_COST: 'Choose one in "Cost is", under Plan',
    Way.GIVE_A_SPREAD: "Give a spread for all tasks, such as -10%..+30%",
}


def in_the_editor(message: str, file: str = "") -> str:
    """A message with the page's way out. A place that is just this file is left out."""
    message = Message(message)
    if message.place == file:
        message = Message(message.cause, "", message.way, message.about)
    return _for_a_planner(worded(message, IN_THE_EDITOR))


def refusal(error: InputError) -> str:
    return "\n".join(map(in_the_editor, error.in_brief))


def _for_a_planner(text: str) -> str:
    """The page says "task", and numbers no periods."""
    text = re.sub(r"\bactivity (?=\d)", "task ", text)
    return re.sub(r"(\d{4}-\d\d-\d\d) \(time \d+\)", r"\1", text)
