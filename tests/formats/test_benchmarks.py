import os
import random
import warnings

import pytest

import mrcpsp_cp
from mrcpsp_cp import InputError, Recipe, generate, read, read_result, solve, write
from tests.conftest import ROOT
from tests.oracle import random_instance
from tests.round_trips import differences

MM = (ROOT / "instances/small-10.mm").read_text()
RCP = "4 1\n3\n0 0 2 2 3\n5 2 1\n4\n2 2 1 4\n0 0 0\n"
MISTA = "2\n0\n9\np.mm\n4\n9\np.mm\n4\n12\t-1\t-1\t-1\n"
SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.fixture
def load(tmp_path):
    (tmp_path / "p.mm").write_text(MM)

    def load(content):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return read(tmp_path / "file")

    return load


@pytest.mark.parametrize("text", [MM, RCP, MISTA], ids=["mm", "rcp", "mista"])
@pytest.mark.parametrize("saved", SAVED_AS)
def test_a_file_reads_alike_however_it_was_saved(load, text, saved):
    assert load(SAVED_AS[saved](text)) == load(text)


def test_patterson_and_mista_mean_what_they_say(load):
    assert solve(load(RCP), "exact").value == 7
    portfolio = load(MISTA)
    assert (portfolio.objective, portfolio.due_dates) == ("total_project_delay", (9, 13))
    assert [(r.name, r.capacity) for r in portfolio.resources[:1]] == [("R1", 12)]
    assert len(portfolio.resources) == 7


def test_a_doubly_constrained_resource_is_one_of_each(load):
    text = MM.replace(":  2   N", ":  1   N").replace(":  0   D", ":  1   D")
    instance = load(text)
    assert [(r.name, r.renewable) for r in instance.resources[3:]] == [("D1", True), ("D1", False)]
    assert all(m.demands.get(3) == m.demands.get(4) for a in instance.activities for m in a.modes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MM.replace("):  12", "):  13"), "12 jobs are listed, but the head declares 13"),
        (MM.replace("):  12", "):  99999999"), "more than the limit"),
        (MM.replace("      12       1       0", "      12       1       1 2"), "cycle"),
        (
            MM.replace("      12       1       0", "      12       1       1 40"),
            "line 27: job 12 has an unknown successor",
        ),
        (MM.replace("      12       1       0", "      12       2       0"), "declares 2 modes"),
        (
            MM.replace("     1     1     0 ", "     1     1    -3 "),
            "line 32: each entry cannot be negative",
        ),
        (RCP + "7", "Is a count too low"),
        (RCP[:-4], "line 7: the file ends before"),
        (MISTA.replace("p.mm", "q.mm"), "line 4: .*q.mm: there is no such file"),
        (bytes(range(256)), "binary file"),
        ("", "it is empty"),
        ("Dear reader,\nhello", "format is not recognised"),
        ('{"format_version": 99, "activities": []}', "later release"),
        (
            '{"format_version": 1, "activities": [{"id": 1, "modes": [], "dedline": 3}]}',
            r"activities\[0\].dedline",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_bad_input_names_the_file_the_place_and_the_cause(load, content, message):
    with pytest.raises(InputError, match=f"file.*{message}"):
        load(content)


def test_no_truncation_is_misread(load):
    whole = load(MM)
    for length in range(0, len(MM), 3):
        try:
            assert load(MM[:length]) == whole
        except InputError:
            continue


def test_json_holds_every_feature(tmp_path):
    for seed in range(60):
        instance = random_instance(seed, 8)
        write(instance, tmp_path / "i.json")
        copy = read(tmp_path / "i.json")
        assert (copy.activities, copy.resources, copy.projects) == (
            instance.activities,
            instance.resources,
            instance.projects,
        )
        assert differences(instance, copy) == {}


@pytest.mark.parametrize("suffix", [".mm", ".csv", ".tsv", ".xlsx"])
def test_a_format_keeps_the_instance_or_refuses(tmp_path, suffix):
    kept = 0
    for instance in [
        generate(Recipe(8)),
        *(random_instance(seed, plain=seed < 10) for seed in range(30)),
    ]:
        try:
            write(instance, tmp_path / f"i{suffix}")
        except InputError as refusal:
            assert ".json" in str(refusal)
        else:
            assert (
                differences(instance, read(tmp_path / f"i{suffix}"), in_tables=suffix != ".mm")
                == {}
            )
            kept += 1
    assert kept >= (1 if suffix == ".mm" else 11)


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data))
        noise = rng.choice(
            [
                b"",
                b"-",
                b"9" * 25,
                b"\n",
                b'"',
                b",",
                b"0",
                b"1e99",
                b"\xff",
                b"null",
                b"2027-02-30",
                "²".encode(),
            ]
        )
        data[at : at + rng.choice([0, 1, 1, 30])] = noise
    return bytes(data)


@pytest.mark.parametrize(
    "name",
    [
        "p.mm",
        "p.rcp",
        "p.txt",
        "p.json",
        "tasks.csv",
        "resources.csv",
        "p.xlsx",
        "out.json",
        "out.csv",
        "bounds.csv",
        "ghent.csv",
    ],
)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(plan, name):
    from mrcpsp_cp.formats.benchmarks.ghent import read_solutions
    from mrcpsp_cp.formats.benchmarks.reference import read_reference

    folder, instance, rng = plan.parent, read(plan), random.Random(name)
    texts = {
        "p.mm": MM,
        "p.rcp": RCP,
        "p.txt": MISTA,
        "bounds.csv": "instance,lower_bound,best_known\nj1,3,4\nj2,5,5\n",
    }
    for file, text in (
        texts | {"ghent.csv": "ID;Type;Value;Time;Solution\n1;heuristic;4;0;1;0;0;4\n"}
    ).items():
        (folder / file).write_text(text)
    for suffix in (".json", ".xlsx"):
        write(instance, folder / f"p{suffix}")
    for suffix in (".json", ".csv"):
        mrcpsp_cp.save(solve(instance, "exact"), folder / f"out{suffix}")
    readers = {"resources": lambda _: read(plan), "out": lambda path: read_result(path, instance)}
    reader = (readers | {"bounds": read_reference, "ghent": read_solutions}).get(
        (folder / name).stem, read
    )

    clean, refused = (folder / name).read_bytes(), 0
    for _ in range(int(os.environ.get("MRCPSP_FUZZ", 120))):
        (folder / name).write_bytes(mutated(clean, rng))
        try:
            with warnings.catch_warnings(action="ignore"):
                reader(folder / name)
        except InputError as error:
            assert str(folder) in str(error)
            refused += 1
    assert refused > 5


def test_public_files_agree_with_the_psplib_package(data):
    psplib = pytest.importorskip("psplib")
    paths = [
        path
        for suffix in ("mm", "sm", "rcp")
        for path in sorted(data.glob(f"*/*.{suffix}"))
        if path.is_file()
    ]
    for path in paths[:: int(os.environ.get("MRCPSP_STRIDE", 9))]:
        ours, theirs = (
            read(path),
            psplib.parse(path, "patterson" if path.suffix == ".rcp" else "psplib"),
        )
        assert [(r.capacity, r.renewable) for r in ours.resources] == [
            (r.capacity, r.renewable) for r in theirs.resources
        ], path
        assert [(k.predecessor, k.successor) for k in ours.links] == [
            (i, j) for i, a in enumerate(theirs.activities) for j in a.successors
        ]
        for mine, other in zip(ours.activities, theirs.activities, strict=True):
            dense = [
                (m.duration, [m.demands.get(k, 0) for k in range(len(ours.resources))])
                for m in mine.modes
            ]
            assert dense == [(m.duration, m.demands) for m in other.modes], path
    assert [len(read(path).projects) for path in sorted(data.glob("mista/B-[19].txt"))] == [10, 20]
