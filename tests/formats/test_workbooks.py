"""A workbook that we wrote reopens as the same plan, and can be edited by hand."""

import io
import warnings
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

from mrcpsp_cp import (
    Calendar,
    InputError,
    InputWarning,
    Plan,
    read,
    read_plan,
    read_result,
    save,
    solve,
    write,
)
from mrcpsp_cp.plans.tree import in_outline_order
from tests.conftest import ROOT
from tests.random_documents import random_document

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")
MONDAY = date(2027, 3, 1)
SITE = """\
id,name,duration,predecessors,resources,Firm
1,Ground,,,,
1.1,Dig,2,,Crew,Acme
1.2,Pour,4,1.1,Crew,007
2,Roof,3,1,Crew,
"""


def written(what):
    """The workbook, and the warnings of writing it."""
    stream = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        save(what, stream, format="xlsx")
    return stream.getvalue(), [str(warning.message) for warning in caught]


def outline_and_columns(plan):
    ids = {task.key: task.id for task in plan.tasks}
    tasks = {(t.project, t.id): (t.name, ids.get(t.parent), t.columns) for t in plan.tasks}
    return tasks, [(resource.name, resource.columns) for resource in plan.resources]


@pytest.mark.parametrize("seed", range(90))
def test_a_random_plan_reopens_as_the_same_with_its_schedule(seed):
    plan = random_document(seed)
    plan.tasks = in_outline_order(plan.tasks)
    result = solve(plan, time_limit=0.05, workers=1)
    content, warned = written(result if result.schedule else plan)
    again = read_plan(io.BytesIO(content))
    assert [text for text in warned if "the stream" in text] == []
    assert again.to_instance().fingerprint == result.plan.to_instance().fingerprint
    assert (outline_and_columns(again), again.goal) == (outline_and_columns(plan), plan.goal)
    if result.schedule:
        assert read_result(io.BytesIO(content), plan).schedule == result.schedule


def test_real_plans_reopen_as_the_same_problem(data):
    for name in ("harbour-pointe.xer", "software-development.mpp", "house-building.gan"):
        plan = read_plan(data.parent / "plans" / name)
        content, warned = written(plan)
        before, after = plan.to_instance(), read(io.BytesIO(content))
        assert not [text for text in warned if " open as " in text]
        assert (len(after.links), after.unhindered_makespan) == (
            len(before.links),
            before.unhindered_makespan,
        )


@pytest.fixture
def book():
    plan = read_plan(io.StringIO(SITE), calendar=Calendar(MONDAY))
    return openpyxl.load_workbook(io.BytesIO(written(solve(plan, "exact"))[0]))


def put(sheet, name, title, value):
    """Into the row whose first cell is this name."""
    titles = [cell.value for cell in sheet[1]]
    column = 1 + (titles.index(title) if title in titles else len(titles))
    sheet.cell(1, column, title)
    row = next(row[0].row for row in sheet.iter_rows() if row[0].value == name)
    sheet.cell(row, column).value = value


def stream_of(book):
    book.save(stream := io.BytesIO())
    return io.BytesIO(stream.getvalue())


def last_day(book):
    return str(max(row["finish_date"] for row in solve(read(stream_of(book)), "exact").rows()))[:10]


def test_the_first_sheet_reads_as_a_planner_would_have_written_it(book):
    assert list(book.worksheets[0].values)[:3] == [
        (
            *("id", "name", "parent", "duration (days)", "start", "finish"),
            *("predecessors", "Crew", "Firm"),
        ),
        ("1", "Ground", None, None, datetime(2027, 3, 1), datetime(2027, 3, 8), *[None] * 3),
        ("1.1", "Dig", "1", 2, datetime(2027, 3, 1), datetime(2027, 3, 2), None, 1, "Acme"),
    ]


@pytest.mark.parametrize(
    ("sheet", "name", "title", "value", "ends"),
    [
        ("Schedule", "2", "duration (days)", 3, "2027-03-11"),
        ("Schedule", "1.2", "duration (days)", "2 days", "2027-03-09"),
        ("Schedule", "2", "predecessors", "1 FS+2", "2027-03-15"),
        ("Schedule", "2", "release", date(2027, 3, 15), "2027-03-17"),
        ("Schedule", "2", "calendar", "Mon,Fri", "2027-03-19"),
        ("Settings", "first day", "value", date(2027, 3, 8), "2027-03-18"),
        ("Settings", "status date", "value", date(2027, 3, 8), "2027-03-18"),
        ("Settings", "goal", "a note", "agreed with the client", "2027-03-11"),
        ("Schedule", "2", "Not before", date(2027, 3, 15), "2027-03-17"),
        ("Calendars", "Standard", "days", "Mon-Sat", "2027-03-10"),
    ],
)
def test_an_edited_cell_counts(book, sheet, name, title, value, ends):
    put(book[sheet], name, title, value)
    assert last_day(book) == ends


def test_rows_can_be_added(book):
    book["Schedule"].append([3, "Total", None, 1, None, None, 2])
    book["Calendars"].append([None, date(2027, 3, 2), date(2027, 3, 3)])
    assert last_day(book) == "2027-03-16"


def test_a_sum_below_the_tasks_is_no_task(book):
    book["Schedule"].append(["Total", None, None, 9])
    with pytest.warns(InputWarning, match="taken for a total"):
        assert len(read(stream_of(book)).activities) == 3


def test_a_group_whose_tasks_are_deleted_does_not_become_work(book):
    book["Schedule"].delete_rows(3, 2)
    with pytest.raises(InputError, match="row 2, duration"):
        read(stream_of(book))


def test_progress_can_be_typed_beside_the_dates(book):
    put(book["Schedule"], "1.1", "progress", "100%")
    put(book["Schedule"], "1.2", "progress", 0.25)
    put(book["Settings"], "status date", "value", date(2027, 3, 8))
    assert last_day(book) == "2027-03-15"


def test_progress_without_a_status_date_leaves_the_work_where_it_was(book):
    put(book["Schedule"], "1.1", "progress", "100%")
    put(book["Schedule"], "1.2", "progress", "50%")
    with pytest.warns(InputWarning, match="without a status date"):
        assert last_day(book) == "2027-03-11"


def test_work_that_is_marked_done_keeps_the_finish_beside_it(book):
    put(book["Schedule"], "1.1", "progress", "50%")
    put(book["Settings"], "status date", "value", date(2027, 3, 8))
    book = openpyxl.load_workbook(io.BytesIO(written(solve(read(stream_of(book)), "exact"))[0]))
    put(book["Schedule"], "1.1", "progress", "100%")
    put(book["Settings"], "status date", "value", date(2027, 3, 15))
    assert solve(read(stream_of(book))).rows()[0]["finish_date"] == date(2027, 3, 8)


def test_sorted_rows_are_the_same_plan(book):
    rows = list(book["Schedule"].values)[1:]
    book["Schedule"].delete_rows(2, len(rows))
    for row in (rows[2], rows[0], rows[3], rows[1]):
        book["Schedule"].append(row)
    assert last_day(book) == "2027-03-11"


def test_an_own_column_is_read_once_it_is_a_resource(book):
    put(book["Schedule"], "1.1", "Crane", 2)
    book = openpyxl.load_workbook(io.BytesIO(written(read_plan(stream_of(book)))[0]))
    book["Resources"].append(["Crane", "renewable", 1])
    assert solve(read(stream_of(book))).status == "infeasible"


def test_a_moved_task_is_checked(book):
    plan = read_plan(io.StringIO(SITE), calendar=Calendar(MONDAY))
    put(book["Schedule"], "2", "start", date(2027, 3, 8))
    put(book["Schedule"], "2", "finish", None)
    with pytest.raises(InputError, match="Roof"):
        read_result(stream_of(book), plan)
    put(book["Schedule"], "2", "start", date(2027, 3, 10))
    assert read_result(stream_of(book), plan).makespan == 10


@pytest.mark.parametrize(
    ("sheet", "name", "title", "value", "message"),
    [
        ("Settings", "goal", "setting", "gaol", 'no setting "gaol". Did you mean "goal"'),
        ("Settings", "goal", "value", "fast", "row .*value: the goal is one of"),
        ("Settings", "format", "value", "mrcpsp-cp plan 2", "later release"),
        ("Calendars", "Standard", "hours", "all day", "row 2, hours"),
        ("Schedule", "2", "calendar", "Standrd", 'Did you mean "Standard"'),
    ],
)
def test_a_slip_is_named(book, sheet, name, title, value, message):
    put(book[sheet], name, title, value)
    with pytest.raises(InputError, match=message):
        read(stream_of(book))


def test_each_mode_and_resource_keeps_its_own_columns():
    tasks = "id,mode,duration,Crew,Firm\nA,slow,3,1,Acme\nA,fast,1,2,Bolt\n"
    resources = "name,capacity,Phone\nCrew,2,0123\n"
    plan = read_plan(io.StringIO(tasks), io.StringIO(resources))
    again = read_plan(io.BytesIO(written(plan)[0]))
    assert (again.tasks[0].columns, again.tasks[0].modes[1].columns) == (
        {"Firm": "Acme"},
        {"Firm": "Bolt"},
    )
    assert (again.resources[0].columns, again.resources[0].capacity) == (
        {"Phone": "0123"},
        Decimal(2),
    )


def test_a_warning_names_what_a_workbook_cannot_hold():
    plan = read_plan(io.StringIO(SITE))
    plan.task("2").sections = ("In > out",)
    assert any("another plan" in text and "groups" in text for text in written(plan)[1])


def test_a_list_longer_than_a_cell_comes_back_whole():
    plan = Plan()
    ids = [plan.add_task(f"{'task' * 30} {number}", 1).id for number in range(300)]
    plan.add_task("End", 0, after=ids)
    assert len(read_plan(io.BytesIO(written(plan)[0])).links) == 300


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_bare_schedule_is_not_taken_for_a_plan(tmp_path, suffix):
    path = save(solve(read(ROOT / "instances/small-10.mm"), "exact"), tmp_path / f"dates{suffix}")
    with pytest.raises(InputError, match="holds only a schedule"):
        read(path)


def test_a_table_of_dates_alone_gets_a_warning():
    with pytest.warns(InputWarning, match="only dates"):
        read(io.StringIO("task,start,end\nA,2027-03-01,2027-03-02\nB,2027-03-03,2027-03-04"))


def test_an_instance_is_written_only_if_it_comes_back(tmp_path):
    instance = read(ROOT / "instances/small-10.mm")
    (path,) = write(instance, tmp_path / "small.xlsx")
    assert read(path).fingerprint == instance.fingerprint
