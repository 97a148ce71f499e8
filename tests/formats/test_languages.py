"""One plan, as MS Project and Excel write it in each language."""

import tomllib
from datetime import date
from importlib.resources import files

import pytest

from mrcpsp_cp import InputError, Link, solve
from mrcpsp_cp.formats.tables.header.language import folded, languages
from mrcpsp_cp.formats.tables.resources import RESOURCES
from mrcpsp_cp.formats.tables.tasks import TASKS
from tests.formats.facts import MARCH, arcs, durations, needs, warned

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")

# The titles; two days, a week and sixteen hours; a link from start to start; 8 March; the encoding.
EXPORTS = {
    "German": ("Nr.;Vorgangsname;Dauer;Vorgänger;Ressourcennamen;Stichtag",
               "2 Tage|1 Woche|16 Std.", "1AA+1 Tag", "Mo 08.03.27", "cp1252"),
    "French": ("N°;Nom de la tâche;Durée;Prédécesseurs;Noms ressources;Échéance",
               "2 jours?|1 sm|16 hr", "1DD+1 jr", "8 mars 2027", "cp1252"),
    "Spanish": ("Id;Nombre de tarea;Duración;Predecesoras;Nombres de los recursos;Fecha límite",
                "2 días|1 sem|16 horas", "1CC+1 día", "lun 08/03/27", "cp850"),
    "Portuguese": ("Id;Nome da tarefa;Duração;Predecessoras;Nomes dos recursos;Data limite",
                   "2 dias|1 sem|16 hrs", "1II+1 dia", "8 de março de 2027", "mac_roman"),
    "Italian": ("ID;Nome attività;Durata;Predecessori;Nomi risorse;Scadenza",
                "2 g|1 s|16 h", "1II+1 g", "08/03/2027", "cp1252"),
    "Dutch": ("Id;Taaknaam;Duur;Voorafgaande taken;Resourcenamen;Deadline",
              "2 dagen|1 wk|16 uur", "1GB+1 dag", "8-mrt-27", "cp1252"),
    "Polish": ("Id;Nazwa zadania;Czas trwania;Poprzedniki;Nazwy zasobów;Termin ostateczny",
               "2 dn|1 tydz.|16 godz.", "1RR+1 dzień", "pon, 08.03.27", "cp1250"),
    "Russian": ("Ид.;Название задачи;Длительность;Предшественники;Названия ресурсов;Крайний срок",
                "2 дней|1 нед|16 ч", "1НН+1 день", "08 Март 2027", "cp1251"),
    "Chinese": ("标识号;任务名称;工期;前置任务;资源名称;期限",
                "2 个工作日|1 周|16 工时", "1SS+1 个工作日", "2027年3月8日", "gbk"),
    "Japanese": ("ID;タスク名;期間;先行タスク;リソース名;期限",
                 "２日|1週間|16時間", "1SS+1日", "27/03/08 (月)", "cp932"),
}  # fmt: skip


def export(language):
    titles, lengths, link, day, _ = EXPORTS[language]
    first, second, third = lengths.split("|")
    return f"{titles} // 1;a;{first};;Ann;{day} // 2;b;{second};{link};; // 3;c;{third};2;Ann;"


@pytest.mark.parametrize("language", EXPORTS)
@pytest.mark.parametrize("is_legacy", [False, True])
def test_an_export_reads_alike_in_each_language(table, language, is_legacy):
    encoding = EXPORTS[language][-1] if is_legacy else "utf-8"
    instance = table(export(language), encoding=encoding, calendar=MARCH)
    assert durations(instance) == [2, 5, 2]
    assert instance.links == (Link(0, 1, "SS", 1), Link(1, 2))
    assert needs(instance) == [{"Ann": 1}, {}, {"Ann": 1}]
    assert instance.activities[0].deadline == 6
    assert "ignored" not in warned(instance)
    assert any(f"is in {language}" in note for note in instance.provenance.notes)


@pytest.mark.parametrize(
    ("encoding", "name", "text"),
    [
        ("cp932", "Shift JIS", "作業,日数 // 土練り,2"),
        ("euc_jp", "EUC-JP", "作業,日数 // 土練り,2"),
        ("gbk", "GB18030", "工序,工期 // 挖土,2"),
        ("big5", "Big5", "任務名稱,工期 // 開挖,2"),
        ("cp1251", "Windows-1251", "Задача,Дни // Копать,2"),
        ("cp866", "code page 866", "Задача,Длительность // Копать,2"),
        ("koi8_r", "KOI8-R", "Задача,Длительность // Копать,2"),
        ("cp1250", "Windows-1250", "Zadanie,Czas // Łączenie ścian,2"),
        ("cp1252", "Windows-1252", "Task,Days // Café,2"),
    ],
)
def test_a_legacy_encoding_is_read_and_named(table, encoding, name, text):
    instance = table(text, encoding=encoding)
    assert instance.activities[0].id == text.split(" // ")[1].split(",")[0]
    remarks = (*instance.provenance.notes, *instance.provenance.warnings)
    assert any(f"was read as {name}" in remark for remark in remarks)


@pytest.mark.parametrize(
    "title",
    ["Dauer in Wochen", "Geschätzte Dauer (Wochen)", "Durée (en semaines)", "Czas trwania [tyg.]",
     "Tiempo estimado (semanas)", "Продолжительность, недель", "计划工期（周）", "Wochen"],
)  # fmt: skip
def test_a_title_may_have_fillers_and_a_unit(table, title):
    first = "Vorgang" if title == "Wochen" else "id"
    assert durations(table(f"{first};{title} // A;2", calendar=MARCH)) == [10]


@pytest.mark.parametrize(
    ("titles", "link", "kind"),
    [
        ("Id;Duración;Predecesoras", "1CC", "SS"),
        ("Id;Duração;Predecessoras", "1CC", "FF"),
        ("Id;Duur;Voorgangers", "1BE", "FS"),
        ("Id;Duur;Voorgangers", "1EB", "SF"),
        ("Id;Dauer;Vorgänger", "1EE", "FF"),
    ],
)
def test_a_links_letters_mean_what_they_do_in_the_tables_language(table, titles, link, kind):
    assert table(f"{titles} // 1;2; // 2;2;{link}").links == (Link(0, 1, kind),)


def test_names_are_never_translated(table):
    instance = table(
        "Vorgang;Dauer;Vorgänger // X;1;keine // XAA;1; // Tag;1;XAA // Ende;1;X und Tag"
    )
    assert arcs(instance) == "Tag>Ende X>Ende XAA>Tag"


def test_lists_and_lags_keep_their_commas_apart(table):
    instance = table('Nr;Dauer;Vorgänger // 1;2; // 2;1,5 Tage; // 3;1;"1EA+0,5 Tage;2AA"')
    assert instance.links == (Link(0, 2, lag=1), Link(1, 2, "SS"))
    assert arcs(table("作業,日数,先行作業 // A,1,なし // B,1, // C,1,A、B")) == "A>C B>C"


def test_elapsed_days_count_the_weekend(table):
    instance = table("Nr;Dauer;Vorgänger // 1;5 Tage; // 2;2 fTage;1 // 3;1 Tag;2", calendar=MARCH)
    assert solve(instance, "exact").rows()[-1]["finish_date"] == date(2027, 3, 8)


def test_foreign_units_are_known_under_english_titles(table):
    assert durations(table("id,duration // A,2 jours // B,1 sm")) == [2, 5]


@pytest.mark.parametrize("cell", ["3 t", "3 s", "3 ms"])
def test_a_short_unit_needs_its_language(table, cell):
    with pytest.raises(InputError, match="is not in minutes, hours"):
        table(f"id,duration // A,{cell}")


def test_one_title_that_looks_foreign_settles_no_date(table):
    with pytest.raises(InputError, match="could be 08 March or 03 August"):
        table("id,duration,Van,deadline // A,1,x,08/03/2027", calendar=MARCH)


def test_a_weekday_settles_which_number_is_the_month(table):
    instance = table("id,duration,deadline // A,1,Mon 3/8/27 // B,1,3/9/27", calendar=MARCH)
    assert [activity.deadline for activity in instance.activities] == [6, 7]


def test_the_table_of_resources_may_be_foreign_too(table):
    instance = table(
        "Vorgang;Dauer;Maurer;Sand // A;2;2;5",
        "Ressourcenname;Art;Max. Einheiten // Maurer;Arbeit;300% // Sand;Material;9",
    )
    assert [(r.capacity, r.renewable) for r in instance.resources] == [(3, True), (9, False)]


def test_every_translated_title_is_one_that_we_know():
    with_neighbours = {"milestone", "summary", "owner", "unit", "units", "cost"}
    for language in languages():
        for english in set(language.titles.values()) - with_neighbours:
            assert TASKS.meanings([english]) or RESOURCES.meanings([english]), english


def test_no_word_has_two_meanings_in_its_file():
    for file in files("mrcpsp_cp.formats.tables.header").joinpath("languages").iterdir():
        document = tomllib.loads(file.read_text(encoding="utf-8"))
        for section in (part for part in document.values() if isinstance(part, dict)):
            pairs = {
                (folded(word), english) for english, words in section.items() for word in words
            }
            assert len(pairs) == len(dict(pairs)), (file.name, section)
