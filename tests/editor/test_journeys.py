"""The main journeys, in a real browser. The fixture fails a test that logs any error."""

import re

import pytest
from playwright.sync_api import expect

from mrcpsp_cp.editor.server.desk import Desk
from tests.editor.conftest import MONDAY, RESOURCES, User

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")
expect.set_options(timeout=30_000)

A, B, C, D, E = range(5)
MARKUP = '<img src=x onerror=alert(1)>"&amp;'


@pytest.fixture
def page(new_page, serve, user):
    opened = new_page(serve(user.desk))
    expect(opened.locator(".bar")).to_have_count(5)
    return opened


def cell(page, key, field):
    return page.locator(f"#cell-{key}-{field}")


def figure(page, name):
    return page.locator(f'[data-figure="{name}"] b')


def type_into(page, key, field, text):
    cell(page, key, field).click()
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def fill(page, label, text):
    field = page.locator("#panel").get_by_label(label, exact=True).first
    field.fill(text)
    field.press("Enter")


def box_of(locator):
    """A redrawing may replace the element just as it is measured."""
    return next(filter(None, (locator.bounding_box() for _ in range(20))))


def middle(locator):
    box = box_of(locator)
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def drag_by_days(page, locator, days):
    x, y = middle(locator)
    day = box_of(page.locator(".lower .tick").nth(2))["width"]
    drag(page, (x, y), (x + days * day, y))


def test_a_change_is_levelled_marked_and_undone(page):
    type_into(page, B, "duration", "5")
    expect(figure(page, "Finish")).to_have_text("Fri 12 Mar 2027")
    expect(page.locator(".row.moved")).to_have_count(2)
    expect(page.locator(".row .old")).to_have_count(2)
    expect(page.locator("#news")).to_contain_text("2 tasks moved")
    expect(page.locator("#panel")).to_contain_text("Waits for Digger, which is taken by C Drains")
    page.keyboard.press("Control+z")
    expect(figure(page, "Finish")).to_have_text("Wed 10 Mar 2027")
    page.get_by_role("button", name="Redo").click()
    expect(cell(page, D, "start")).to_have_text("12 Mar 2027")


def test_bars_are_dragged_resized_and_linked(page):
    def part(key, selector):
        return page.locator(f'.row[data-key="{key}"] {selector}')

    drag_by_days(page, part(D, ".bar"), 2)
    expect(cell(page, D, "start")).to_have_text("12 Mar 2027")
    expect(part(D, ".bar.pinned")).to_be_visible()
    drag_by_days(page, part(E, ".grip"), -2)
    expect(cell(page, E, "duration")).to_have_text("2 days")
    drag(page, middle(part(B, ".bar")), middle(part(E, ".bar")))
    expect(cell(page, E, "predecessors")).to_have_text("C, B")
    expect(cell(page, E, "start")).to_have_text("10 Mar 2027")
    part(E, ".bar").hover()
    drag(page, middle(part(E, ".from-start")), middle(part(D, ".bar")))
    expect(cell(page, D, "predecessors")).to_have_text("B, E SS")


def test_a_plan_is_made_from_nothing_with_the_keyboard_alone(new_page, serve):
    page = new_page(serve(Desk()))
    keys = page.keyboard
    page.get_by_role("button", name="Start empty").press("Enter")
    expect(page.locator("#empty")).to_be_visible()
    for name, duration, follows in (("Phase", "1", ""), ("Dig", "3", ""), ("Pour", "2", "Dig")):
        keys.press("Control+Enter")
        expect(page.locator(".cell-editor")).to_be_focused()
        keys.type(name)
        keys.press("Tab")
        keys.type(duration)
        keys.press("Tab")
        keys.press("ArrowRight")
        keys.press("ArrowRight")
        keys.type(follows)
        keys.press("Tab" if follows else "ArrowRight")
        keys.type("Crew")
        keys.press("Enter")
        if name == "Dig":
            keys.press("Alt+Shift+ArrowRight")
    expect(figure(page, "Length")).to_have_text("6 working days")  # Dig had waited for Phase
    expect(page.locator('.row[aria-level="2"]')).to_have_count(2)
    page.locator("#optimise").press("Enter")
    expect(figure(page, "Length")).to_have_text("5 working days")
    page.get_by_role("treegrid").focus()
    keys.press("Delete")
    expect(figure(page, "Length")).to_have_text("3 working days")


def test_a_conflict_is_named_and_its_way_out_is_taken(page):
    cell(page, B, "name").click()
    expect(page.locator("#panel h2").first).to_have_text("B Footings")
    fill(page, "Needs", "Digger: 2")
    expect(page.locator(".conflict")).to_contain_text("Digger has a capacity of 1")
    expect(cell(page, B, "start")).to_have_text("5 Mar 2027")
    page.get_by_role("button", name="Raise Digger to 2").click()
    expect(page.locator(".conflict")).to_have_count(0)
    expect(page.locator(".load")).to_contain_text("peak 2 of 2")


def test_what_is_refused_comes_back_to_be_put_right(page):
    type_into(page, B, "duration", "soon")
    expect(page.locator("#toast")).to_contain_text('"soon" is not a number')
    expect(page.locator(".cell-editor")).to_have_value("soon")
    page.keyboard.press("Escape")
    expect(cell(page, B, "duration")).to_have_text("3 days")


def test_a_search_shows_its_bound_and_is_stopped(new_page, serve):
    page = new_page(serve(Desk()))
    page.get_by_role("button", name="Open the example").click()
    page.get_by_label("The most time to search").select_option("600")
    page.click("#optimise")
    expect(figure(page, "None is below").or_(page.get_by_text("Proved best"))).to_be_visible()
    page.evaluate("optimise.textContent === 'Stop' && optimise.click()")
    expect(page.locator("#optimise")).to_have_text("Optimise")
    expect(page.locator("#news")).to_contain_text(re.compile("Optimised|nothing better"))


def test_scenarios_are_compared_and_advice_is_given(page):
    page.get_by_role("tab", name="Compare").click()
    fill(page, "The scenario's name", "One digger")
    page.get_by_role("tab", name="Advice").click()
    page.get_by_role("button", name="Try each resource").click()
    expect(page.locator(".savings tbody tr").first).to_have_text("Digger +1nothing")
    page.get_by_role("button", name="Simulate").click()
    expect(page.locator(".risk")).to_contain_text("Wed 10 Mar 2027, as planned")
    expect(page.locator(".marker")).to_have_text("80%")

    page.get_by_role("tab", name="Resources").click()
    fill(page, "The capacity of Digger", "2")
    page.click("#optimise")
    expect(cell(page, B, "start")).to_have_text("3 Mar 2027")
    page.get_by_role("tab", name="Compare").click()
    expect(page.locator(".comparison")).to_contain_text("Cost600600")
    expect(page.locator(".comparison")).to_contain_text("2 tasks moved")
    page.get_by_role("button", name="under the bars").click()
    expect(page.get_by_label("Old dates")).to_have_value("scenario:One digger")


def test_a_dropped_file_has_its_missed_column_picked_and_is_downloaded(new_page, serve):
    page = new_page(serve(Desk()))
    expect(page.locator(".drop")).to_be_visible()
    files = {"site.csv": "id,Kesto,Muu,Digger\nA,2,7,1\nB,3,8,1\n", "resources.csv": RESOURCES}
    page.evaluate(
        """files => {
            const dataTransfer = new DataTransfer();
            for (const name in files) dataTransfer.items.add(new File([files[name]], name));
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
        }""",
        files,
    )
    expect(page.locator(".problems")).to_contain_text('needs a column "duration"')
    page.get_by_label("What the column Kesto holds").select_option("duration")
    expect(figure(page, "Length")).to_have_text("5 days")
    page.get_by_role("button", name="Download").click()
    with page.expect_download() as download:
        page.click('[data-kind=".csv"]')
    assert download.value.suggested_filename == "site-levelled.csv"
    assert download.value.path().read_text().splitlines()[-1].endswith(("B,1,2,5", "B,1,0,3"))


def test_opening_the_file_again_offers_its_edits(page, new_page, serve, site):
    type_into(page, B, "duration", "5")
    expect(page.locator("#saved")).to_have_text("Edits saved")
    later = new_page(serve(User.opening(site, start_date=MONDAY).desk))
    expect(later.locator(".offer")).to_contain_text("You made 1 change")
    later.get_by_role("button", name="Go on with them").click()
    expect(cell(later, B, "duration")).to_have_text("5 days")


def test_a_second_tab_sees_the_first_ones_edit_and_cannot_overwrite_it(page, new_page):
    other = new_page(page.url)
    cell(other, B, "duration").click()
    other.keyboard.type("1")
    type_into(page, B, "duration", "5")
    expect(other.locator("#toast")).to_contain_text("In another tab: B (Footings) now takes 5 days")
    other.keyboard.press("Enter")
    expect(other.locator("#toast")).to_contain_text("Another tab changed the plan first")
    expect(cell(page, B, "duration")).to_have_text("5 days")


def test_names_stay_text_everywhere(page):
    type_into(page, B, "name", MARKUP)
    expect(page.locator("#panel h2").first).to_have_text(f"B {MARKUP}")
    for tab, label in (("Resources", "The resource's name"), ("Plan", "Name")):
        page.get_by_role("tab", name=tab).click()
        fill(page, label, MARKUP)
    page.get_by_role("tab", name="Compare").click()
    fill(page, "The scenario's name", MARKUP)
    type_into(page, B, "start", "2027-03-01")
    for place in (".conflict", ".load", "#news", "#toolbar h1"):
        expect(page.locator(place)).to_contain_text(MARKUP)
    expect(page.locator("img")).to_have_count(0)
