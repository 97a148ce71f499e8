"""Guesses the Windows code page of text that is not Unicode.

A plan has few words, often in capitals. chardet and charset-normalizer misread many such files.
"""

import codecs
import re
from collections import Counter
from collections.abc import Iterable

WESTERN = "cp1252"

# For each code page, letters outside ASCII that its languages use most.
_LATIN = {
    WESTERN: "éèàçêôîüöäßñáíóúãõâåøæùòìëï\u2019\u2013\u201c\u201d£€¥°",
    "cp1250": "ąćęłńóśźżčďěňřšťůžáéíúýőűöüăşţľ",
    "cp1254": "çğıöşüİ",
    "cp1257": "āčēģīķļņšūžąęėįųõäöü",
}
_OTHER_SCRIPTS = {
    "cp1251": "оеаинтсрвлкмдпу",
    "cp1253": "αοιετσνηυρπκμλςάέίόή",
    "cp1256": "اليمونرتبةعدسف",
    "cp1255": "יוהלארתמבשנם",
    "cp874": "านรอกเงมยลวดทสตะ่้ัิี",
}
# East Asian code pages, with the first bytes of their commonest characters.
_TWO_BYTES = {
    "cp932": range(0x82, 0x99),
    "cp949": range(0xB0, 0xC9),
    "gb18030": range(0xB0, 0xD8),
    "cp950": range(0xA4, 0xC7),
}
CODE_PAGES = (*_LATIN, *_OTHER_SCRIPTS, *_TWO_BYTES)
_NAMES = {
    "cp932": "Shift JIS",
    "euc_jp": "EUC-JP",
    "gb18030": "GB18030 (GBK)",
    "cp950": "Big5",
    "cp949": "EUC-KR",
    "koi8_r": "KOI8-R",
    "iso8859_2": "ISO 8859-2",
    "mac_roman": "Mac Roman",
}
_WORD = re.compile(rb"[@-~\x80-\xff]*[\x80-\xff][@-~\x80-\xff]*")
_ORDINAL = re.compile(rb"[Nn]?[\xaa\xba]")  # as in Nº and 1ª, and else a Romanian letter
_MOST_WORDS = 5000
_TELLING_COHERENCE = 0.3
_USUAL_SHARE = 0.75  # of a text's letters, that are among the commonest of its alphabet


def name_of(code_page: str) -> str:
    """As a spreadsheet's list of encodings has it."""
    if code_page in _NAMES:
        return _NAMES[code_page]
    return code_page.replace("cp125", "Windows-125").replace("cp", "code page ")


def is_mostly_utf8(data: bytes) -> bool:
    """Whether it has few stray bytes, or a leading mark and some sound letter."""
    text = data.replace(codecs.BOM_UTF8, b"").decode(errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    if not strays:
        return True
    sound = len(re.findall("[^\0-\x7f]", text)) - strays
    return sound > (0 if data.startswith(codecs.BOM_UTF8) else 2 * strays)


def code_page_of(data: bytes) -> str:
    """Only the words with bytes outside ASCII tell, and a plan may have very few of them."""
    words = list(Counter(_WORD.findall(data.replace(codecs.BOM_UTF8, b" "))))[:_MOST_WORDS]
    words = [word for word in words if not _ORDINAL.fullmatch(word)]
    sample = b" ".join(words)
    if 2 * _outside_ascii(filter(_is_in_another_script, words)) <= _outside_ascii(words):
        return max(_LATIN, key=lambda page: _share_of_common_letters(sample, page))
    pages = [*_OTHER_SCRIPTS, *_TWO_BYTES]
    return _by_language(sample, pages) or max(pages, key=lambda page: _likelihood(sample, page))


def _outside_ascii(words: Iterable[bytes]) -> int:
    return sum(byte > 0x7F for word in words for byte in word)


def _is_in_another_script(word: bytes) -> bool:
    """A Latin word has plain letters side by side, and few accents in a row."""
    has_plain_letters = re.search(rb"^[a-zA-Z]|[a-zA-Z]{2}", word)
    return _outside_ascii([word]) > 2 and (not has_plain_letters or _outside_ascii([word]) > 5)


def _by_language(sample: bytes, pages: list[str]) -> str | None:
    """None unless there is enough text for its language to show."""
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best and best.coherence >= _TELLING_COHERENCE else None


def _likelihood(sample: bytes, page: str) -> float:
    if page not in _TWO_BYTES:
        return _share_of_common_letters(sample, page) / _USUAL_SHARE
    try:
        characters = [each.encode(page) for each in sample.decode(page) if not each.isascii()]
    except UnicodeError:
        return 0
    is_common = [len(code) == 2 and code[0] in _TWO_BYTES[page] for code in characters]
    # Letters of another alphabet may pair up by chance, but not many times over.
    return sum(is_common) / len(is_common) * (1 + len(is_common) / 100)


def _share_of_common_letters(sample: bytes, page: str) -> float:
    """A capital within a word is a sign of the wrong code page."""
    text = sample.decode(page, "replace")
    common = (_LATIN | _OTHER_SCRIPTS)[page]
    letters = [
        (letter.lower() in common or letter in common)
        and not (letter.isupper() and before.islower())
        for before, letter in zip(f" {text}", text, strict=False)
        if not letter.isascii()
    ]
    return sum(letters) / max(len(letters), 1)
