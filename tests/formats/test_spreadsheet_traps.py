"""What a spreadsheet shows is not always what it saves."""

import warnings
from datetime import date

import openpyxl
import pytest

from mrcpsp_cp import Calendar, InputError, read

MARCH = Calendar(date(2027, 3, 1))


def workbook(*tasks, resources=()):
    book = openpyxl.Workbook()
    book.active.title = "Tasks"
    for row in tasks:
        book.active.append(row)
    if resources:
        sheet = book.create_sheet("Resources")
        for row in [["name", "type", "capacity", "from", "to"], *resources]:
            sheet.append(row)
    return book


@pytest.fixture
def read_book(tmp_path):
    def read_and_warned(book, **options):
        book.save(tmp_path / "plan.xlsx")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            instance = read(tmp_path / "plan.xlsx", **options)
        return instance, "\n".join(str(warning.message) for warning in caught)

    return read_and_warned


def demands(instance):
    return [[dict(mode.demands) for mode in a.modes] for a in instance.activities]


CREWS = [["Crew", "renewable", 2], ["Crane", "renewable", 2]]


def test_a_merged_cell_holds_for_each_of_its_rows(read_book):
    rows = ["id", "duration", "predecessors", "Crew"], ["A", 1], ["B", 3, "A", 2], ["C", 3]
    book = workbook(*rows, resources=CREWS[:1])
    book["Tasks"].merge_cells("C3:C4")
    book["Tasks"].merge_cells("D3:D4")
    instance, warned = read_book(book)
    assert (demands(instance), warned) == ([[{}], [{0: 2}], [{0: 2}]], "")
    assert [(link.predecessor, link.successor) for link in instance.links] == [(0, 1), (0, 2)]


def test_a_row_that_is_merged_only_for_height_is_no_further_mode(read_book):
    book = workbook(["id", "duration"], ["A", 3], [], ["B", 1])
    book["Tasks"].merge_cells("A2:A3")
    book["Tasks"].merge_cells("B2:B3")
    assert demands(read_book(book)[0]) == [[{}], [{}]]


def test_a_header_of_merged_titles_is_read_by_its_lowest_row(read_book):
    rows = ["id", "duration", "Needs"], [None, None, "Crew", "Crane"], ["A", 3, 1, 2]
    book = workbook(*rows, resources=CREWS)
    for cells in ("A1:A2", "B1:B2", "C1:D1"):
        book["Tasks"].merge_cells(cells)
    instance, warned = read_book(book)
    assert (demands(instance), warned) == ([[{0: 1, 1: 2}]], "")


def test_a_cell_that_is_merged_across_two_columns_is_pointed_out(read_book):
    book = workbook(["id", "duration", "Crew", "Crane"], ["A", 3, 2], resources=CREWS)
    book["Tasks"].merge_cells("C2:D2")
    assert 'row 2, Crew: this cell is merged across "Crane"' in read_book(book)[1]


def numbered():
    return workbook(["id", "duration", "after"], *([float(f"1.{n}"), n] for n in range(1, 11)))


def test_the_numeric_ids_1_1_and_1_10_stay_apart_where_they_are_shown_so(read_book):
    book = numbered()
    book["Tasks"].append([2, 1, 1.1])
    book["Tasks"]["A11"].number_format = book["Tasks"]["C12"].number_format = "0.00"
    instance, warned = read_book(book)
    assert [a.id for a in instance.activities] == [*(f"1.{n}" for n in range(1, 11)), "2"]
    assert (instance.links[0].predecessor, warned) == (9, "")


def test_the_ids_1_1_and_1_10_never_become_one_in_silence(read_book, tmp_path):
    assert "If it is task 1.10" in read_book(numbered())[1]
    (tmp_path / "tasks.csv").write_text("id,duration\n1.1,1\n1.2,1\n1.1,2\n")
    with pytest.warns(UserWarning, match="row 4, id: .* If it is task 1.10"):
        read(tmp_path / "tasks.csv")


def test_a_numeric_predecessor_that_could_be_either_id_is_pointed_out(read_book):
    book = workbook(["id", "duration", "after"], ["1.1", 1], ["1.10", 1], ["2", 1, 1.1])
    assert "row 4, after: this number could mean 1.1 or 1.10" in read_book(book)[1]


def test_a_format_alone_changes_no_id(read_book):
    book = workbook(["id", "duration", "after"], [1.5, 1], [2, 1, 1.5])
    for cell in ("A2", "A3", "C3"):
        book["Tasks"][cell].number_format = "0.00"
    instance, warned = read_book(book)
    assert ([a.id for a in instance.activities], len(instance.links), warned) == (
        ["1.5", "2"],
        1,
        "",
    )


@pytest.mark.parametrize("thursday", [46450, "46450", 46450.7, 20270304])
def test_a_date_that_looks_like_a_number_is_read_as_the_date(read_book, thursday):
    spans = [CREWS[0], ["Crew", None, 1, thursday, thursday]]
    book = workbook(["id", "duration", "deadline", "Crew"], ["A", 5, thursday], resources=spans)
    instance, warned = read_book(book, calendar=MARCH)
    assert instance.activities[0].deadline == 4
    assert instance.resources[0].steps == ((0, 2), (3, 1), (4, 2))
    assert "is read as the date 2027-03-04" in warned


def test_without_a_calendar_such_a_number_is_doubted_unless_the_plan_is_as_long(read_book):
    for duration, is_doubted in ((5, True), (40_000, False)):
        instance, warned = read_book(workbook(["id", "duration", "due"], ["A", duration, 46450]))
        assert (instance.activities[0].deadline, "2027-03-04" in warned) == (46450, is_doubted)


def test_a_period_in_a_dates_format_is_refused(read_book):
    book = workbook(["id", "duration", "release"], ["A", 5, 12])
    book["Tasks"]["C2"].number_format = "yyyy-mm-dd"
    with pytest.raises(InputError, match="row 2, release: 1900-01-12 looks like a number"):
        read_book(book, calendar=MARCH)
