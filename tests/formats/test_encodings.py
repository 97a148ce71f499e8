"""A file reads the same in whichever encoding it was saved, and editing keeps its other bytes."""

import codecs
from unittest.mock import patch

import pytest

from mrcpsp_cp import InputError, read
from mrcpsp_cp.formats.decoding import decode
from mrcpsp_cp.formats.tools.text.xer import XerFile
from mrcpsp_cp.formats.tools.text.xml_text import XmlFile

UNICODE = "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"


def tasks(*names):
    return "Task,Days\n" + "".join(f"{name},2\n" for name in names)


def xml(name, declared):
    return f'<?xml version="1.0" encoding="{declared}"?>\n<a><b>{name}</b><c>1</c></a>'


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize("name", ["Dig", "Café", "ID3 é", "混凝土浇筑"])
def test_unicode_is_read_with_or_without_a_mark(encoding, name):
    decoded = decode(tasks(name).encode(encoding))
    assert (decoded.text, decoded.code_page) == (tasks(name), None)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Café", "utf-8"), ("Gerüst", "cp1252"), ("Заливка бетона", "cp1251"), ("基礎工事", "cp932")],
)
def test_one_name_at_the_end_of_a_large_file_shows_the_encoding(name, encoding):
    text = tasks(*(f"Task {number}" for number in range(50_000)), name)
    assert decode(text.encode(encoding)) == (text, encoding)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_control_characters_in_a_note_do_not_hide_the_encoding(encoding):
    text = tasks("Gerüst\x1b\x01\x02")
    assert decode(text.encode(encoding)) == (text, encoding)


def test_stray_marks_do_not_make_a_code_page_pass_for_utf8():
    lines = ["%R\t1\tPréparation du béton\n", "%R\t2\tA note\n"]
    data = b"".join(codecs.BOM_UTF8 + line.encode("cp1252") for line in lines)
    assert decode(data) == ("".join(lines), "cp1252")


@pytest.mark.parametrize(
    ("name", "declared", "encoding"),
    [
        ("5 €", "ISO-8859-15", "iso8859-15"),
        ("Doğrama", "windows-1254", "cp1254"),
        ("Café", "windows-1252", "utf-8"),
        ("Café", "us-ascii", "utf-8"),
        ("Café", "no-such-thing", "utf-8"),
        ("Café", "UTF-16", "utf-8"),
        ("Dig", "UTF-16", "utf-8"),
        ("Digs", "UTF-16", "utf-8"),
        ("Gerüst", "UTF-8", "cp1252"),
        ("Gerüst", "UTF-16", "cp1252"),
    ],
)
def test_xml_is_read_as_it_declares_unless_it_was_saved_otherwise(name, declared, encoding):
    assert decode(xml(name, declared).encode(encoding)).text == xml(name, declared)


@pytest.mark.parametrize("name", [b"\x81\x8d\x90\xa0\xff", b"\x8d\x48\x8e\x96\xfa\x4a\x87\x90"])
def test_editing_keeps_bytes_that_no_code_page_would_write_back(name):
    data = xml("NAME", "Shift_JIS").encode().replace(b"NAME", name)
    file = XmlFile(data)
    file.put(file.root, "c", "2")
    assert file.to_bytes() == data.replace(b"<c>1", b"<c>2")

    data = b"ERMHDR\r\n%T\tTASK\r\n%F\tname\tdays\r\n%R\t" + name + b"\t1\r\n%E\r\n"
    file = XerFile(data)
    next(file.rows("TASK"))["days"] = "2"
    assert file.to_bytes() == data.replace(b"\t1", b"\t2")


def test_an_element_may_mix_a_code_page_with_references():
    file = XmlFile(xml("Бетон &#28151;", "windows-1251").encode("cp1251"))
    assert file.root["b"] == "Бетон 混"


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["ФУНДАМЕНТ", "СТЕНЫ"]),
        ("cp1250", ["Sprzątanie", "Montaż drzwi", "Więźba"]),
        ("cp1252", ["WÄNDE", "TÜREN", "PRÜFUNG", "GERÜST"]),
        ("cp1252", ["Viabilità", "Unità 1"]),
        ("cp1252", ["Étude", "Mise à jour"]),
        ("cp1252", ["Diseño", "Nº 1", "1ª fase"]),
    ],
)
def test_a_few_names_are_enough_even_in_capitals(encoding, names):
    assert decode(tasks(*names).encode(encoding)) == (tasks(*names), encoding)


def test_a_table_is_decoded_once(tmp_path):
    (tmp_path / "plan.csv").write_bytes(tasks("Gerüst").encode("cp1252"))
    with patch("mrcpsp_cp.formats.files.decode", wraps=decode) as counted:
        assert read(tmp_path / "plan.csv").activities[0].id == "Gerüst"
    assert counted.call_count == 1


def test_editing_keeps_a_stray_byte_in_utf8():
    name = "Бетон и стены ".encode() + b"Caf\xe9"
    data = b"ERMHDR\r\n%T\tTASK\r\n%F\tname\tdays\r\n%R\t" + name + b"\t1\r\n%E\r\n"
    file = XerFile(data)
    row = next(file.rows("TASK"))
    row["days"] = "2"
    assert file.text(row["name"]) == "Бетон и стены Café"
    assert file.to_bytes() == data.replace(b"\t1", b"\t2")


def test_utf16_that_ends_within_a_character_is_refused(tmp_path):
    (tmp_path / "plan.csv").write_bytes(tasks("Pour").encode("utf-16")[:-1])
    with pytest.raises(InputError, match="cut off"):
        read(tmp_path / "plan.csv")


def test_after_a_mark_one_sound_letter_outweighs_a_stray_byte():
    assert decode(codecs.BOM_UTF8 + "Wände ".encode() + b"Caf\xe9").text == "Wände Café"
