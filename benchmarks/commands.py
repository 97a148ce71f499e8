"""Times each command and output on a planner's table, with groups, calendars and skills.

python benchmarks/commands.py FOLDER TASKS [COMMAND ...]
"""

import random
import subprocess
import sys
import time
from datetime import date
from pathlib import Path

SKILLS = "Weld", "Fit", "Wire", "Paint", "Test", "Lay"
TRADES = 25
PEOPLE = 30
FIRST_DAY = date(2027, 3, 1)
PLAN = f"plan.csv --start-date {FIRST_DAY}"
COMMANDS = {
    "convert": f"convert {PLAN} plan.json",
    "solve": f"solve {PLAN} --time-limit 3 -o result.json",
    "info": f"info {PLAN}",
    "check": f"check {PLAN} result.json",
    **{
        suffix: f"report {PLAN} result.json -o report.{suffix}"
        for suffix in ("csv", "xlsx", "html", "png", "svg", "pdf", "xml", "xer")
    },
    "save": f"convert {PLAN} saved.plan.json",
    "reopen": "info saved.plan.json",
    "reopen xlsx": "info report.xlsx",
    "explain": f"explain {PLAN} --time-limit 3",
    "risk": f"risk {PLAN} result.json --spread 20% --runs 200",
}


def write_tables(folder: Path, tasks: int) -> None:
    """Each floor is a group, in which the trades follow each other."""
    rng = random.Random(0)
    rows = ["id,name,duration,predecessors,resources,calendar"]
    for floor in range(1, tasks // TRADES + 1):
        rows.append(f"{floor},Floor {floor},,,,")
        for trade in range(1, TRADES + 1):
            links = [f"{floor}.{trade - 1}{rng.choice(['', '', 'SS+1d', 'FS+1d'])}"] * (trade > 1)
            links += [f"{floor - 1}.{trade}"] * (floor > 1 and trade % 3 == 0)
            needs = [f"{SKILLS[trade % len(SKILLS)]}:{rng.randint(1, 2)}"]
            needs += ["Crane"] * (rng.random() < 0.05)
            duration = f"{rng.choice([4, 8, 12, 16, 24, 40])}h"
            calendar = "Mon-Sat" if trade % 2 else ""
            cells = f"{floor}.{trade}", f"Trade {trade}", duration, ";".join(links), ";".join(needs)
            rows.append(",".join([*cells, calendar]))
    (folder / "plan.csv").write_text("\n".join(rows))

    rows = ["name,type,capacity,skills,workdays", "Crane,renewable,1,,"]
    for person in range(PEOPLE):
        skills = {SKILLS[person % len(SKILLS)], rng.choice(SKILLS)}
        workdays = "Mon-Thu" if person % 7 == 0 else ""
        rows.append(f"Person {person},renewable,1,{';'.join(sorted(skills))},{workdays}")
    (folder / "plan.resources.csv").write_text("\n".join(rows))


def main(folder: str, tasks: str, *names: str) -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    write_tables(Path(folder), int(tasks))
    for name in names or COMMANDS:
        began = time.perf_counter()
        command = [sys.executable, "-m", "mrcpsp_cp", *COMMANDS[name].split()]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        error = run.stderr.strip().splitlines()[-1] if run.returncode else ""
        print(f"{name:12}{time.perf_counter() - began:6.1f} s {error}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
