import random
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from mrcpsp_cp import (
    Builder,
    Calendar,
    InputError,
    InputWarning,
    OpenModel,
    Schedule,
    check,
    find_conflict,
    read,
    solve,
    write,
)
from tests.conftest import chart_in
from tests.oracle import finish_of, is_off, random_instance, with_breaks
from tests.plans import prove, verdict

MONDAY = Calendar(date(2027, 3, 1))


def plan(folder, *resources, tasks="A,5,1"):
    header = "name,type,capacity,from,to,workdays"
    (folder / "resources.csv").write_text("\n".join([header, *resources]))
    (folder / "tasks.csv").write_text(f"id,duration,Kiln\n{tasks}\n")
    return folder / "tasks.csv"


def test_working_time_equals_counting_period_by_period():
    compared = 0
    for seed in range(60):
        instance = with_breaks(random_instance(seed), seed)
        for j, own in instance.pausing.items():
            for m, working in own.items():
                mode = instance.activities[j].modes[m]
                needed = [instance.resources[k] for k in mode.demands]
                for start in range(20):
                    finish = finish_of(instance, mode, start)
                    schedule = {j: (m, start)}
                    faults = [f for f in check(instance, schedule) if "is off" in f or "never" in f]
                    assert bool(faults) == (finish is None), seed
                    if finish:
                        assert instance.finish(j, m, start) == finish <= start + instance.longest[j]
                        off = [
                            t
                            for t in range(start, finish)
                            if any(is_off(instance, r, t) for r in needed)
                        ]
                        assert [
                            t for span in working.pauses(start, finish) for t in range(*span)
                        ] == off
                        compared += bool(off)
    assert compared > 300


@pytest.mark.parametrize(
    ("row", "value"),
    [("Kiln,,off,3,5,", 7), ("Kiln,,OFF,2027-03-04,2027-03-05,", 7), ("Kiln,,0,3,5,", 10)],
)
def test_a_task_pauses_over_a_break_but_not_over_no_capacity(tmp_path, row, value):
    assert solve(read(plan(tmp_path, "Kiln,r,1,,,", row), calendar=MONDAY)).value == value


@pytest.mark.parametrize("days", ['"Mon,Wed"', "monday and Wednesday", "Mon / Wed"])
def test_a_resource_has_its_own_week(tmp_path, days):
    result = solve(read(plan(tmp_path, f"Kiln,r,1,,,{days}"), calendar=MONDAY))
    assert result.rows()[0]["finish_date"] == date(2027, 3, 15)


def test_a_paused_task_keeps_its_other_resources():
    builder = Builder().renewable("Kiln", 1, breaks=[(1, 4)]).renewable("Crew", 1)
    builder.activity("a", 2, {"Kiln": 1, "Crew": 1}, deadline=5).activity("b", 2, {"Crew": 1})
    assert prove(builder.build()).value == 7
    assert "Crew is overloaded from 1 to 3" in check(builder.build(), Schedule((0, 0), (0, 1)))[0]


@pytest.mark.parametrize(
    ("rows", "calendar", "message"),
    [
        (["Kiln,r,1,,,Mon-Thu"], None, "row 2, workdays: .* Give a calendar"),
        (["Kiln,r,1,,,Mon-Tur"], MONDAY, 'row 2, workdays: "Mon-Tur" is not a weekday'),
        (["Kiln,r,1,,,Sat"], MONDAY, "row 2, workdays: the plan does not work on Sat"),
        (["Kiln,n,9,,,Mon"], MONDAY, "row 2, workdays: a nonrenewable resource has no workdays"),
        (["Kiln,r,1,,,", "Kiln,,off,,,"], None, "row 3, capacity: a break needs from and to"),
        (["Kiln,r,1,,,", "Kiln,,1,3,9,Mon"], MONDAY, "row 3, workdays: .* one week throughout"),
        (["Kiln,r,1,,,", "Kiln,,off,5,3,"], None, "row 3, to: the span ends before it begins"),
    ],
)
def test_a_bad_break_is_located(tmp_path, rows, calendar, message):
    with pytest.raises(InputError, match=message):
        read(plan(tmp_path, *rows), calendar=calendar)


def test_a_workday_that_the_plan_lacks_gives_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="does not work on Sat"):
        read(plan(tmp_path, "Kiln,r,1,,,Tue-Sat"), calendar=MONDAY)


def test_the_outputs_show_the_pause_and_read_back(cli, tmp_path):
    tasks = plan(tmp_path, "Kiln,r,1,,,", "Kiln,,off,3,5,")
    cli(
        "solve",
        tasks,
        *(word for kind in ("json", "csv", "html", "svg") for word in ("-o", f"out.{kind}")),
    )
    assert [row["bar"].get("pauses") for row in chart_in("out.html")["rows"]] == [[[3, 5]]]
    assert "paused" in Path("out.svg").read_text()
    assert [cli("check", tasks, f"out.{kind}").returncode for kind in ("json", "csv")] == [0, 0]
    Path("out.csv").write_text("id,start\nA,4\n")
    assert "A starts at 4, when Kiln is off" in cli("check", tasks, "out.csv").stdout
    assert "makespan 7" in cli("solve", tasks, "--warm-start", "out.json", "--now", "4").stdout
    (copy,) = write(read(tasks), tmp_path / "copy.xlsx")
    assert read(copy).resources[0].breaks == ((3, 5),)


@pytest.mark.parametrize(("end", "deadline"), [(5, 6), (None, None)])
def test_a_conflict_names_the_break(end, deadline):
    builder = Builder().renewable("Kiln", 1, breaks=[(3, end)])
    conflict = find_conflict(builder.activity("a", 5, {"Kiln": 1}, deadline=deadline).build())
    assert "pauses while Kiln is off (from 3 " in conflict.statements[0]


def test_a_holiday_after_a_friday_start_loses_no_working_days():
    calendar = Calendar(date(2027, 3, 5), holidays=(date(2027, 3, 9),))
    instance = (
        Builder(calendar=calendar)
        .renewable("Crew", 1, workdays="Mon-Thu")
        .renewable("Van", 1)
        .activity("dig", 2, {"Crew": 1})
        .activity("lay", 3, {"Crew": 1, "Van": 1})
        .activity("haul", 4, {"Van": 1})
        .build()
    )
    known = Schedule(modes=(0, 0, 0), starts=(1, 5, 0))
    assert check(instance, known) == []
    assert known.makespan(instance) == 8

    for variant in (instance, instance.finishing_by(8)):
        assert verdict(prove(variant)) == ("optimal", 8)
    assert find_conflict(instance.finishing_by(8)) is None


@pytest.mark.parametrize("first_day", range(1, 6))
def test_the_model_allows_every_start_that_the_calendar_does(first_day):
    """The deadline ends the window in each stretch between holidays in turn."""
    holidays = tuple(date(2027, 3, day) for day in (9, 10, 16, 22, 24, 26))
    builder = Builder(calendar=Calendar(date(2027, 3, first_day), holidays=holidays))
    free = builder.renewable("Crew", 1, workdays="Mon-Thu").activity("a", 2, {"Crew": 1}).build()
    finishes = {start: finish_of(free, free.activities[0].modes[0], start) for start in range(16)}
    for deadline in range(5, 17):
        model = OpenModel(free.finishing_by(deadline), warm_start=None)
        for start, finish in finishes.items():
            model.model.clear_assumptions()
            model.model.add_assumption(is_here := model.model.new_bool_var(""))
            model.add(model.start("a") == start).only_enforce_if(is_here)
            expected = finish if finish and finish <= deadline else None
            assert model.solve(workers=1).makespan == expected, (deadline, start)


def test_the_time_indexed_model_does_not_grow_with_a_break():
    builder = Builder().renewable("Kiln", 1, breaks=[(1, 10**8)])
    builder.activity("a", 2, {"Kiln": 1}, deadline=10**8 + 1)
    instance = builder.activity("b", 1, {"Kiln": 1}, release=10**8, deadline=10**8 + 2).build()
    assert OpenModel(instance, form="time-indexed", warm_start=None).solve().value == 10**8 + 2


def test_the_model_does_not_grow_with_the_weeks():
    def variables(longest):
        rng, builder = random.Random(0), Builder(calendar=MONDAY)
        builder.renewable("Crew", 2, workdays="Mon,Tue,Thu")
        for j in range(10):
            builder.activity(str(j), rng.randint(longest // 2, longest), {"Crew": 1})
        return len(OpenModel(builder.build(), warm_start=None).model.proto.variables)

    assert variables(10) == variables(100_000)


def test_long_durations_pause_exactly():
    builder = Builder(calendar=MONDAY).renewable("Crew", 1, workdays="Mon-Thu")
    instance = builder.activity("a", 4001, {"Crew": 1}).activity("b", 399, {"Crew": 1}).build()
    assert solve(instance, "annealing", max_schedules=2000).value == 5499
    assert prove(replace(instance, calendar=Calendar(date(2027, 3, 5)))).value == 5500
