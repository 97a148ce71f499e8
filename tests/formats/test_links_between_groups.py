"""A link between two large groups goes through a junction, and means what each pair's would."""

import random
from unittest.mock import patch

import pytest

from mrcpsp_cp import InputError, read, read_plan, save, solve, write
from mrcpsp_cp.plans.conversion import outline
from tests.editor.conftest import User
from tests.formats.facts import MARCH

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")


def with_junctions_always():
    return patch.object(outline, "_MOST_PAIRS_FOR_A_TASK", 0)


def phases(folder, count, size, first_link=""):
    rows = ["id,duration,predecessors"]
    for p in range(1, count + 1):
        rows.append(f"{p},,{p - 1 or first_link}")
        rows += [f"{p}.{j},{1 + j % 7}," for j in range(1, size + 1)]
    (path := folder / "phases.csv").write_text("\n".join(rows))
    return path


def random_groups(folder, seed):
    rng = random.Random(seed)
    rows = ["id,duration,predecessors,resources,calendar,actual start,% complete"]
    for g in range(1, 4):
        terms = f"{rng.choice(['FS', 'SS', 'FF', 'SF'])}{rng.randint(-2, 3):+}d"
        rows.append(f"{g},,{f'{rng.randrange(1, g)}{terms}' if g > 1 else ''},,,,")
        for j in range(1, 4):
            needs = f"{rng.choice(['', 'Crane'])},{rng.choice(['', 'Mon-Sat', 'Mon-Wed'])}"
            progress = "2027-03-01,50" if seed % 2 and rng.random() < 0.2 else ","
            rows.append(f"{g}.{j},{rng.choice([2, 4, 6])},,{needs},{progress}")
    (path := folder / "groups.csv").write_text("\n".join(rows))
    return path


def test_five_phases_of_a_thousand_tasks_take_two_links_for_each_task_at_most(tmp_path):
    instance = read(phases(tmp_path, 5, 1000))
    assert len(instance.links) == 8000
    assert solve(instance).makespan == 5 * 7


def test_a_junction_changes_no_optimum(tmp_path):
    for seed in range(30):
        path = random_groups(tmp_path, seed)
        by_pairs = read(path, calendar=MARCH)
        with with_junctions_always():
            joined = read(path, calendar=MARCH)
        assert joined.marks.junctions or joined.marks.started
        assert solve(joined, "exact").value == solve(by_pairs, "exact").value, path.read_text()


def test_a_schedule_without_the_junction_is_still_whole(tmp_path, cli):
    path = phases(tmp_path, 2, 60)
    with patch.object(outline, "_MOST_PAIRS_FOR_A_TASK", 1000):
        save(solve(read(path)), tmp_path / "old.json")
    assert cli("check", path, "old.json").returncode == 0


def test_a_cycle_through_a_junction_names_tasks_alone(tmp_path):
    with pytest.raises(InputError, match=r"the links form a cycle: \d\.\d+ -> \d\.\d+ -> \d\.\d+$"):
        read(phases(tmp_path, 2, 60, first_link="2"))


def test_the_editor_shows_no_junction_and_moves_the_next_group(tmp_path, monkeypatch):
    monkeypatch.setenv("MRCPSP_EDITS", str(tmp_path))
    user = User.opening(phases(tmp_path, 2, 60))
    assert len(user.spans) == 120
    user.set("1.1", "duration", "20")
    assert {user.spans[f"2.{j}"][0] for j in range(1, 61)} == {20}


@pytest.mark.parametrize("suffix", [".xml", ".xer"])
def test_a_tools_file_gains_no_junction(tmp_path, suffix):
    tasks = [f"<UID>{n}</UID><ID>{n}</ID><Name>T{n}</Name>" for n in range(1, 7)]
    work = "<OutlineLevel>2</OutlineLevel><Duration>PT16H0M0S</Duration>"
    group = "<OutlineLevel>1</OutlineLevel><Summary>1</Summary>"
    link = "<PredecessorLink><PredecessorUID>1</PredecessorUID><Type>1</Type></PredecessorLink>"
    kinds = group, work, work, group + link, work, work
    (source := tmp_path / "source.xml").write_text(
        '<?xml version="1.0"?><Project xmlns="http://schemas.microsoft.com/project">'
        "<StartDate>2027-03-01T08:00:00</StartDate><Tasks>"
        + "".join(f"<Task>{task}{kind}</Task>" for task, kind in zip(tasks, kinds, strict=True))
        + "</Tasks></Project>"
    )
    with with_junctions_always():
        result = solve(read(source))
        save(result, tmp_path / f"levelled{suffix}")
    assert len(result.instance.activities) == 5
    written = read_plan(tmp_path / f"levelled{suffix}").work
    assert [task.start.day for task in written] == [1, 1, 3, 3]


def two_phases(folder, name, *changes):
    """The first ends at 4, and the second waits until 20. `changes` are further rows."""
    rows = ["id,duration,predecessors,release,constraint", "1,,,,", "2,,1,20,"]
    given = {row.split(",")[0]: row for row in changes}
    tasks = {f"{p}.{j}": f"{p}.{j},4,,," for p in (1, 2) for j in range(1, 61)} | given
    in_order = [rows[0], *sorted([*rows[1:], *tasks.values()], key=lambda row: row[0])]
    (path := folder / f"{name}.csv").write_text("\n".join(in_order))
    instance = read(path)
    assert instance.marks.junctions
    return instance


@pytest.mark.parametrize("change", ["1.7,12,,,", "1.99,2,,,"])
def test_a_junction_has_not_started_when_a_plan_is_made_again(tmp_path, change):
    old = solve(two_phases(tmp_path, "old"))
    result = solve(two_phases(tmp_path, "new", change), warm_start=old, now=8)
    assert (result.status, result.makespan) == ("optimal", 24)


def test_a_junction_does_not_slip_and_has_no_row(tmp_path):
    old = solve(two_phases(tmp_path, "old"))
    result = solve(two_phases(tmp_path, "new", "1.7,12,,,"), warm_start=old, least_change=True)
    assert (result.value, len(result.rows())) == (8, 120)


def test_a_junction_lets_a_task_be_as_late_as_possible(tmp_path):
    result = solve(two_phases(tmp_path, "late", "1.7,4,,,As Late As Possible"))
    assert {row["finish"] for row in result.rows() if row["id"] == "1.7"} == {20}


def test_a_written_plan_has_each_pair_in_place_of_the_junction(tmp_path):
    write(two_phases(tmp_path, "plan"), tmp_path / "plan.json")
    again = read(tmp_path / "plan.json")
    assert (len(again.activities), len(again.links)) == (120, 3600)


def test_a_junction_leaves_each_projects_end_alone(tmp_path):
    plan = read_plan(phases(tmp_path, 2, 60))
    for task in plan.tasks:
        task.project = "A" if task.id == "1.7" else "B"
    assert plan.to_instance().due_dates == (14, 1)


def test_a_new_file_for_a_tool_has_no_junction(tmp_path):
    with with_junctions_always():
        save(solve(read(phases(tmp_path, 2, 3), calendar=MARCH)), tmp_path / "plan.xml")
    plan = read_plan(tmp_path / "plan.xml")
    assert (len(plan.work), len(plan.links)) == (6, 9)


def test_started_work_that_breaks_a_link_through_a_junction_is_an_error(tmp_path):
    old = solve(two_phases(tmp_path, "old"))
    with pytest.raises(InputError, match="breaks the plan"):
        solve(two_phases(tmp_path, "new", "1.7,21,,,"), warm_start=old, now=22)
