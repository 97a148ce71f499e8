"""Turns bytes into text. Every reader does so here."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from mrcpsp_cp.formats.code_pages import WESTERN, code_page_of, is_mostly_utf8, name_of

WIDE = "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as "surrogateescape" keeps it


class Decoded(NamedTuple):
    """A file's text, and Python's name for the encoding in which it was read."""

    text: str
    encoding: str

    @property
    def code_page(self) -> str | None:
        """The encoding's everyday name, or None if it is Unicode."""
        return None if self.encoding.startswith("utf") else name_of(self.encoding)


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """The text of a file, without byte order marks. Stray bytes in UTF-8 count as Western."""
    encoding = encoding or _encoding_of(data)
    if encoding not in WIDE:
        data = data.replace(codecs.BOM_UTF8, b"")  # Primavera's notes have these in any encoding
    if encoding == "utf-8":
        text = data.decode(errors="surrogateescape")
        return Decoded(_STRAY_BYTE.sub(_as_western, text), encoding)
    return Decoded(data.decode(encoding, "replace").replace("\ufeff", ""), encoding)


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode(WESTERN, "replace")


def _encoding_of(data: bytes) -> str:
    head = data[:400]
    wide = max(WIDE, key=lambda encoding: _plain_letters(head, encoding))
    if 8 * _plain_letters(head, wide) > len(head):
        return wide
    if is_mostly_utf8(data):
        return "utf-8"
    if declared := _DECLARATION.match(data):
        with suppress(UnicodeError, LookupError):  # an editor may have saved it in another
            data.decode(name := codecs.lookup(declared[1].decode()).name)
            return name
    return code_page_of(data)


def _plain_letters(head: bytes, encoding: str) -> int:
    """How much of a file's beginning is ASCII in an encoding. A byte order mark settles it."""
    text = head.decode(encoding, "replace")
    return (
        len(head) * text.startswith("\ufeff") + len(re.findall("[\t-~]", text)) - text.count("\0")
    )


def exact_encoding(decoded: Decoded) -> str:
    """An encoding in which these bytes can be edited as text and written back without loss.

    For a code page that is Latin-1, which keeps every byte even if the guess was wrong. No code
    page has a tab, a line end or an angle bracket within a character.
    """
    return "latin-1" if decoded.code_page else decoded.encoding
