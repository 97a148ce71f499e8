"""Java's runtime has other character sets on each system, and no file depends on them."""

import json
import os
import struct
import subprocess
import sys

import pytest

from mrcpsp_cp import read
from tests.conftest import ROOT, command

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")
pytest.importorskip("jpype")

HIDDEN = {"GB2312": "EUC_CN", "Cp850": "IBM850", "Cp437": "IBM437", "Cp1251": "MS1251"}


def abstract_class(name):
    """A class file. Java takes a character set whose class it cannot make for one that it lacks."""
    pool = b""
    for number, text in enumerate((name, "java/lang/Object")):
        pool += struct.pack(">BH", 1, len(text)) + text.encode()
        pool += struct.pack(">BH", 7, 2 * number + 1)
    return (
        struct.pack(">IHHH", 0xCAFEBABE, 0, 52, 5)
        + pool
        + struct.pack(">7H", 0x421, 2, 4, *[0] * 4)
    )


@pytest.fixture
def fewer_charsets(tmp_path):
    (tmp_path / "sun/nio/cs").mkdir(parents=True)
    for name in HIDDEN.values():
        (tmp_path / f"sun/nio/cs/{name}.class").write_bytes(abstract_class(f"sun/nio/cs/{name}"))
    return os.environ | {"JAVA_TOOL_OPTIONS": f"--patch-module=java.base={tmp_path}"}


def test_the_character_sets_are_hidden(fewer_charsets):
    program = (
        "from mrcpsp_cp.formats.tools.mpxj.java import java, start; start('');"
        f"print(any(map(java('java.nio.charset.Charset').isSupported, {[*HIDDEN]})))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", program], env=fewer_charsets) == b"False\n"
    )


def test_tools_files_are_read_and_written_without_them(fewer_charsets, tmp_path):
    for source, out in ((ROOT / "instances/kitchen.xml", "a.xer"), ("a.xer", "b.xml")):
        line = command("solve", source, "--exact", "--json", "-o", out)
        done = subprocess.run(line, env=fewer_charsets, cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stderr
        assert len(json.loads(done.stdout)["activities"]) == 6


@pytest.mark.parametrize(
    ("code_page", "encoding", "name"),
    [
        ("ANSI", "cp1252", "Café"),
        ("MAC", "mac_roman", "Café"),
        ("850", "cp850", "Façade"),
        ("437", "cp437", "Größe"),
        ("ZH", "gb2312", "基础"),
        ("RU", "cp1251", "Крыша"),
    ],
)
def test_an_mpx_file_is_read_in_the_code_page_that_it_names(tmp_path, code_page, encoding, name):
    lines = [
        f"MPX,Microsoft Project for Windows,4.0,{code_page}",
        "12,1,0,480,/,:,am,pm,20,20",
        "20,Standard,0,1,1,1,1,1,0",
        "30,Site,,,Standard,01/03/2027",
        "61,90,98,1,40",
        f"70,1,1,{name},2d",
    ]
    (tmp_path / "plan.mpx").write_bytes("\r\n".join([*lines, ""]).encode(encoding))
    assert read(tmp_path / "plan.mpx").activities[0].name == name
