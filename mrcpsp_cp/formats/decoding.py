"""Turns bytes into text, in the encoding that chardet finds for them."""

import codecs
import re
from typing import NamedTuple

import chardet
from chardet.registry import lookup_encoding

WESTERN = "cp1252"

# A few accents fit many code pages about as well, and Windows-1252 is by far the commonest.
# Much higher, and small Turkish, Baltic and DOS files are lost to it.
_WESTERN_ODDS = 1.3
_WIDE = "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"
# Those that planners' programs write, named as in a spreadsheet's list of encodings.
_CODE_PAGES = {
    **{f"cp{number}": f"Windows-{number}" for number in range(1250, 1258)},
    **{f"cp{number}": f"code page {number}" for number in (850, 852, 866, 874)},
    "cp932": "Shift JIS",
    "euc_jis_2004": "EUC-JP",
    "gb18030": "GB18030 (GBK)",
    "big5hkscs": "Big5",
    "cp949": "EUC-KR",
    "koi8-r": "KOI8-R",
    "iso8859-2": "ISO 8859-2",
    "mac-roman": "Mac Roman",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)["']""")
_FIRST_TITLES = re.compile(rb"[A-Za-z ,;\t]*")
_BREAK = re.compile(rb"[<>\0-\x08\x0b-\x1f]")


class Decoded(NamedTuple):
    """A file's text, and Python's name for the encoding in which it was read."""

    text: str
    encoding: str

    @property
    def code_page(self) -> str | None:
        """The encoding's everyday name, or None if it is Unicode."""
        is_unicode = self.encoding.startswith("utf")
        return None if is_unicode else _CODE_PAGES.get(self.encoding, self.encoding)


def decode(data: bytes) -> Decoded:
    """The text of a file's bytes, without byte order marks, and the encoding that was taken."""
    declaration = _DECLARATION.match(data)
    declared = lookup_encoding(declaration[1].decode()) if declaration else None
    sample = data
    if b"\0" not in data[:400]:  # UTF-16 and UTF-32 cannot be cut at single bytes
        data = data.replace(codecs.BOM_UTF8, b"")  # Primavera's notes have these in any encoding
        sample = (declaration[0] + b"?>" if declaration else b"") + _telling_parts(data)
    guesses = chardet.detect_all(
        sample,
        ignore_threshold=True,
        max_bytes=len(sample) + 1,
        include_encodings=["utf-8", *_WIDE, *_CODE_PAGES, declared or WESTERN],
        compat_names=False,
    )
    encoding = max(guesses, key=_weight)["encoding"] or WESTERN
    return Decoded(data.decode(encoding, "replace").replace("\ufeff", ""), encoding)


def _weight(guess: chardet.DetectionDict) -> float:
    return guess["confidence"] * (_WESTERN_ODDS if guess["encoding"] == WESTERN else 1)


def _telling_parts(data: bytes) -> bytes:
    """The distinct lines and XML texts that are not plain ASCII, after a table's first titles.

    chardet weighs only the first 16 kB that it is given, and a plan's few accents may come later.
    Without the titles, it takes a lone French or Italian name for Cyrillic.
    """
    lines = (line for line in data.splitlines() if not line.isascii())
    parts = [part for line in lines for part in _BREAK.split(line) if not part.isascii()]
    titles = _FIRST_TITLES.findall(data[:30])[:1] if parts else []
    # After a line break, a name such as "ID3" cannot pass for the signature of a binary format.
    return b"".join(b"\n" + part + b"\n" for part in dict.fromkeys([*titles, *parts]))


def exact_encoding(data: bytes, decoded: Decoded) -> str:
    """An encoding in which these bytes can be edited as text and written back without loss.

    For a code page that is Latin-1, which keeps every byte even if the guess was wrong. No code
    page has a tab, a line end or an angle bracket within a character.
    """
    if decoded.code_page:
        return "latin-1"
    if decoded.encoding in ("utf-16", "utf-32"):  # these would write a mark of their own
        return decoded.encoding + ("-le" if data.startswith(codecs.BOM_LE) else "-be")
    return decoded.encoding
