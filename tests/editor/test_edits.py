"""Each edit, with the dates that a planner would work out by hand."""

import pytest

from mrcpsp_cp import InputError
from mrcpsp_cp.editor.server.requests import Take
from tests.editor.conftest import MONDAY, User

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")

AT_FIRST = {"A": (1, 2), "B": (5, 9), "C": (3, 4), "D": (10, 10), "E": (5, 10)}


def test_a_plan_opens_levelled(user):
    assert user.days == AT_FIRST
    assert user.screen["figures"]["isProved"]
    assert user.screen["figures"]["cost"] == 600


@pytest.mark.parametrize(
    ("edit", "changes"),
    [
        (("B", "duration", "5"), {"B": (5, 11), "D": (12, 12)}),
        (("B", "duration", "1 wk"), {"B": (5, 11), "D": (12, 12)}),
        (("B", "finish", "2027-03-11"), {"B": (5, 11), "D": (12, 12)}),
        (("B", "duration", "1"), {"B": (5, 5)}),  # nothing else must move, so nothing does
        (("E", "duration", "3 edays"), {"E": (5, 7)}),
        (("D", "start", "2027-03-15"), {"D": (15, 15)}),
        (("D", "start", "2027-03-13"), {"D": (15, 15)}),  # a Saturday
        (("D", "release", "12 March 2027"), {"D": (12, 12)}),
        (("D", "predecessors", "B, Fence"), {"D": (11, 11)}),
        (("D", "predecessors", "B FS+2"), {"D": (12, 12)}),
        (("D", "predecessors", "B; E FF+2d"), {"D": (12, 12)}),
        (("E", "needs", "Digger"), {"E": (10, 15)}),
    ],
)
def test_an_edit_moves_only_what_it_must(user, edit, changes):
    user.set(*edit)
    assert user.days == AT_FIRST | changes
    assert user.moved == set(changes)
    user.take("undo")
    assert user.days == AT_FIRST
    user.take("redo")
    assert user.days == AT_FIRST | changes


@pytest.mark.parametrize("edit", [("D", "start", "2027-03-08"), ("D", "deadline", "2027-03-08")])
def test_what_leads_up_to_an_earlier_date_moves_sooner(user, edit):
    user.set(*edit)
    assert user.days == {"A": (1, 2), "B": (3, 5), "C": (8, 9), "D": (8, 8), "E": (10, 15)}


def test_half_a_day_shortens_the_period_and_moves_nothing_else(user):
    user.set("D", "duration", "4h")
    assert user.days == AT_FIRST
    assert user.moved == {"D"}
    assert user.row("D")["cells"]["duration"] == "0.5 days"
    assert user.screen["figures"]["length"] == "8 working days"


def test_a_proof_outlasts_a_new_name_and_no_other_edit(user):
    assert user.set("A", "name", "Clear up")["figures"]["isProved"]
    figures = user.set("E", "duration", "1")["figures"]
    assert (figures["isProved"], figures["bound"]) == (False, "")


def test_tasks_are_added_indented_moved_and_deleted(user):
    user.take("add task", after="A")
    assert user.outline == "A 1 B C D E"
    user.take("indent", task="B")
    user.take("indent", task="C")
    assert user.outline == "A 1 .B .C D E"
    user.take("move task", task="B", step=1)
    user.take("move task", task="1", step=1)
    assert user.outline == "A D 1 .C .B E"
    user.take("outdent", task="C")
    assert user.outline == "A D 1 .B C E"
    assert user.days == AT_FIRST
    user.take("delete task", task="1")
    assert (user.outline, user.row("D")["cells"]["predecessors"]) == ("A D C E", "")


def test_a_link_from_a_group_binds_all_that_is_in_it_and_outlasts_it(user):
    user.take("add task", after="D")
    user.take("indent", task="E")
    user.take("add link", predecessor="1", successor="D")
    assert user.days["D"] == (11, 11)
    user.take("delete task", task="E")
    assert user.row("1")["cells"]["duration"] == "0 days"
    assert user.row("D")["cells"]["predecessors"] == "B, 1"


def test_a_links_terms_are_changed_and_it_is_removed(user):
    user.take("set link", predecessor="B", successor="D", terms="SS+4 days..5 days")
    assert user.days["D"] == (11, 11)
    assert user.row("D")["cells"]["predecessors"] == "B SS+4 days..5 days"
    user.take("set link", predecessor="B", successor="D")
    assert user.row("D")["cells"]["predecessors"] == ""


def test_optimise_takes_a_quicker_mode_while_the_budget_allows(user):
    user.take("add mode", task="A")
    user.take("set mode", task="A", mode=1, field="duration", text="1")
    user.take("set mode", task="A", mode=1, field="needs", text="Money: 500")
    user.run("optimise")
    assert (user.days["A"], user.screen["figures"]["cost"]) == ((1, 1), 1000)
    user.set_resource("Money", "capacity", "999")
    assert (user.days["A"], user.screen["figures"]["cost"]) == ((1, 2), 600)
    user.take("delete mode", task="A", mode=0)
    assert user.screen["trouble"]


@pytest.mark.parametrize(
    ("field", "text", "changes"),
    [
        ("days off", "2027-03-08", {"B": (5, 10), "D": (11, 11)}),
        ("workdays", "Mon-Thu", {"B": (8, 10), "D": (11, 11)}),
        ("other capacities", "2027-03-08..2027-03-09 = 0", {"B": (10, 12), "D": (15, 15)}),
    ],
)
def test_a_resources_time_off_delays_its_tasks(user, field, text, changes):
    user.set_resource("Digger", field, text)
    assert user.days == AT_FIRST | changes
    shown = user.screen["resources"][0]["fields"][field]
    user.set_resource("Digger", field, shown)
    assert user.days == AT_FIRST | changes


def test_a_resource_without_a_limit_still_shows_its_load(user):
    user.set_resource("Digger", "capacity", "")
    user.run("optimise")
    (load,) = user.screen["chart"]["loads"]
    assert (user.days["B"], load["capacity"]) == ((3, 5), [])
    assert [amount for _, amount in load["load"]] == [2, 1, 0]


def test_people_are_chosen_by_their_skills(user):
    for _ in range(2):
        user.take("add resource")
    user.set_resource("Resource 1", "skills", "Weld")
    user.set("B", "needs", "Digger, weld")
    user.set("E", "needs", "Weld")
    assert user.days["E"] == (10, 15)
    user.take("undo")
    user.set_resource("Resource 2", "skills", "WELD, Fit")
    user.set("E", "needs", "Weld")
    assert user.days == AT_FIRST
    assert sorted(len(load.get("duties", ())) for load in user.screen["chart"]["loads"]) == [
        0,
        1,
        1,
    ]


def test_a_need_for_an_unknown_resource_adds_it_and_says_so(user):
    news = user.set("E", "needs", "2 Diger")["news"]
    assert news.endswith('Diger is a new resource. Did you mean "Digger"?')
    assert user.screen["resources"][-1]["fields"]["capacity"] == "2"


def test_the_plans_calendar_is_changed(user):
    user.take("set days off", text="2027-03-08..2027-03-09")
    assert (user.days["B"], user.screen["daysOff"]) == ((5, 11), ["2027-03-08", "2027-03-09"])
    user.take("set days off", text="2027-03-09", are_off=False)
    user.take("set plan", field="workdays", text="Mon-Sat")
    assert user.days["B"] == (5, 9)
    user.take("set plan", field="first day", text="2027-02-22")
    assert user.days["A"] == (22, 23)


def test_what_remains_of_work_under_way_goes_on_at_the_status_date(user):
    user.set("A", "progress", "done")
    user.set("C", "progress", "50%")
    assert user.days == AT_FIRST
    user.take("set plan", field="status date", text="2027-03-08")
    assert user.days == {"A": (1, 2), "B": (9, 11), "C": (3, 8), "D": (12, 12), "E": (9, 12)}
    assert [user.row(id)["cells"]["progress"] for id in "ABC"] == ["100%", "", "50%"]
    user.set("A", "finish", "2027-03-01")
    user.set("C", "duration", "4")
    assert (user.days["A"], user.days["C"]) == ((1, 1), (3, 9))


def test_a_plan_without_dates_counts_its_own_unit_until_it_gets_a_first_day(site):
    user = User.opening(site)
    user.set("D", "start", "9.5")
    user.set("E", "finish", "10")
    assert (user.spans["D"], user.spans["E"]) == ((9.5, 10.5), (4, 10))
    user.take("set plan", field="first day", text=str(MONDAY))
    assert user.days["D"] == (12, 15)


def test_a_milestone_is_pinned_to_the_day_that_is_typed(user):
    user.set("D", "duration", "0")
    user.set("D", "start", "2027-03-12")
    assert user.days["D"] == (12, 12)


def test_names_with_commas_survive_an_edit_of_the_list_that_holds_them(user):
    user.set("B", "id", "B, the first")
    user.set_resource("Digger", "name", "Digger, small")
    user.set("D", "predecessors", user.row("D")["cells"]["predecessors"] + ", C")
    user.set("C", "needs", "Digger, small, Money: 1,000.5")
    assert user.row("D")["cells"]["predecessors"] == "B, the first, C"
    assert user.row("C")["cells"]["needs"] == "Digger, small, Money: 1000.5"


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("B", "duration", "soon"), '"soon" is not a number'),
        (("B", "duration", "-1"), "is negative"),
        (("B", "duration", ""), "give a length of time"),
        (("B", "duration", "1e12"), "more than the limit"),
        (("B", "predecessors", "Drians"), 'no task is called "Drians"'),
        (("B", "predecessors", "B"), "cannot follow itself"),
        (("B", "start", "tomorrow"), "is not a date"),
        (("B", "start", "2026-03-01"), "the plan begins on 2027-03-01"),
        (("B", "start", "9999-12-31"), "is not between the years"),
        (("B", "finish", "2027-03-02"), "cannot finish before it starts"),
        (("B", "progress", "120"), "more than all of it"),
        (("B", "needs", "Digger or Money"), "Add a mode"),
        (("B", "id", "A"), 'another task has the id "A"'),
    ],
)
def test_a_bad_edit_is_refused_and_changes_nothing(user, edit, message):
    before = user.screen
    with pytest.raises(InputError, match=message):
        user.set(*edit)
    assert user.desk.screen() == before


@pytest.mark.parametrize(
    ("edit", "statement", "way_out"),
    [
        (("B", "start", "2027-03-02"), "B (Footings) is pinned to", "Unpin B (Footings)"),
        (("D", "deadline", "2027-03-05"), "must finish by", "Drop the deadline of D (Slab)"),
        (("B", "needs", "Digger: 3"), "Digger has a capacity of 1", "Raise Digger to 3"),
        (("D", "needs", "Money: 401"), "would do is 1001", "Lift the limit on Money"),
    ],
)
def test_a_conflict_keeps_the_last_good_bars_and_has_a_way_out(user, edit, statement, way_out):
    trouble = user.set(*edit)["trouble"]
    assert user.days == AT_FIRST
    assert statement in " ".join(trouble["statements"])
    step = {way["label"]: way["edit"] for way in trouble["waysOut"]}[way_out]
    assert user.desk.take(Take(step=step, tab="one", seen=10**9))["trouble"] is None


def test_a_cycle_is_named_and_another_edit_can_mend_it(user):
    trouble = user.set("A", "predecessors", "D")["trouble"]
    assert "cycle" in trouble["statements"][0]
    assert user.days == AT_FIRST
    assert user.set("D", "predecessors", "")["trouble"] is None


def test_phases_and_projects_become_rows_that_fold(tmp_path):
    (tmp_path / "p.csv").write_text(
        "project,phase,id,duration\nP,X,a,1\nP,Y,b,1\nQ,X,a,1\nP,X,c,1\n"
    )
    assert User.opening(tmp_path / "p.csv").outline == " .X ..a ..c .Y ..b  .X ..a"
