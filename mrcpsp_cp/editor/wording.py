"""Messages that were written for the command line, as the page should say them."""

import re

from mrcpsp_cp.plans.plan import Plan

_IN_THE_EDITOR = {
    r"\bactivity (?=\d)": "task ",
    r"(\d{4}-\d\d-\d\d) \(time \d+\)": r"\1",
    r"Say which it is with --column.*": "Say which it is under Columns",
    r'To read it, give --column "(.*?)=.*?"': r'To read it, choose "\1" for it under Columns',
    r"[Gg]ive --start-date": "Give it a first day",
    r"(with|With|without|has no) --start-date": r"\1 a first day",
    r"without --now": 'without a date in "Progress to"',
    r"until --capacity (NAME=N )?sets a limit": "until you give them a capacity",
    r"Choose another with --project": "The others are",
    r"--objective tardiness": '"Least lateness"',
}


def in_the_editor(message: str, plan: Plan) -> str:
    """A message with the page's controls in place of options, and without the file's name."""
    message = message.removeprefix(f"{plan.place}: ")
    for pattern, words in _IN_THE_EDITOR.items():
        message = re.sub(pattern, words, message)
    return message
