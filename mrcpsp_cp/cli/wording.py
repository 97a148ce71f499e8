"""The options that are the command line's ways out."""

from mrcpsp_cp.problem.message import Message, worded
from mrcpsp_cp.problem.ways_out import Way, Words

IN_THE_TERMINAL: Words = {
    Way.NAME_THE_COLUMN: 'Say which it is with --column "{0}=TITLE"',
    Way.READ_THE_COLUMN: 'To read it, give --column "{0}={1}"',
    Way.LIST_THE_RESOURCE: "If it is a resource, list it in resources.csv or give --resources",
    Way.CHOOSE_A_PROJECT: "Choose one with --project",
    Way.LEAVE_OUT: "Leave out {0}",
    Way.GIVE_A_FIRST_DAY: "Give --start-date",
    Way.CHANGE_THE_WORKDAYS: "See --workdays",
    Way.GIVE_A_STATUS_DATE: "To choose the day, give --now",
    Way.CORRECT: "See {0}",
    Way.SET_A_CAPACITY: "To set a limit, give --capacity NAME=N",
    Way.ALLOW_FOR_EXCESS: "Give --over-capacity cap to lower such needs, "
    "or --over-capacity raise to add capacity",
    Way.IGNORE_RESOURCES: "To keep them, give --no-resources",
    Way.CHOOSE_THE_OBJECTIVE: "For that, give --objective {0}",
    Way.NAME_THE_COST: "Name it with --cost",
    Way.ASK_FOR_LEAST_CHANGE: "Give --least-change instead",
    Way.GIVE_OLD_DATES: "Give --warm-start, a planning tool's file, "
    "or a table with a column of starts and --start-date",
    Way.TAKE_AS_STARTED: "If they did start, give the same file as --warm-start too",
    Way.SEARCH_EXACTLY: "Use --exact",
    Way.CHOOSE_THE_BACKEND: "Use --backend {0}",
    Way.CHOOSE_THE_FORM: "Use --form {0}",
    Way.ASK_WHY: "To see why, run: mrcpsp-cp explain",
    Way.GIVE_A_SPREAD: "Give a spread for all tasks as --spread=-10%..+30%",
}
_OPTIONS = {"calendar": "start-date", "capacities": "capacity", "columns": "column"}


def in_the_terminal(message: str) -> str:
    if isinstance(message, Message) and message.way in (Way.LEAVE_OUT, Way.CORRECT):
        (setting,) = message.about
        option = _OPTIONS.get(setting, setting.replace("_", "-"))
        message = Message(message, way=message.way, about=[f"--{option}"])
    return worded(message, IN_THE_TERMINAL)
