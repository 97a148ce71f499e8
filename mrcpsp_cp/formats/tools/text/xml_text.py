"""XML whose simple elements can be changed, while every other character stays as it was."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from xml.parsers import expat

from mrcpsp_cp.formats.decoding import decode, exact_encoding
from mrcpsp_cp.problem import InputError

_RAW_BYTES = re.compile(r"[\0-\xff]+")  # any other character came from a reference, as &#1041;


def xml_in_utf8(data: bytes, file: str) -> bytes:
    text = decode(data).text.lstrip(" \t\r\n")
    if "<!ENTITY" in text:
        raise InputError("it defines XML entities, which no planning tool does", place=file)
    body = re.sub(r"\A<\?xml[^>]*>", "", text)
    return f'<?xml version="1.0" encoding="UTF-8"?>{body}'.encode()


@dataclass
class Element:
    """An XML element and its place in the file.

    `start` and `end` are the bytes of its first tag and of its last, or of what follows `/>`.
    """

    name: str
    start: int
    end: int = 0
    text: str = ""
    children: list["Element"] = field(default_factory=list)
    added: dict[str, str] = field(default_factory=dict)

    def child(self, name: str) -> "Element | None":
        return next((child for child in self.children if child.name == name), None)

    def all(self, *path: str) -> Iterator["Element"]:
        name, *rest = path
        for child in self.children:
            if child.name == name:
                yield from child.all(*rest) if rest else (child,)

    def __getitem__(self, name: str) -> str:
        """A child's text, which is empty if there is no such child."""
        child = self.child(name)
        return child.text.strip() if child else self.added.get(name, "")


class XmlFile:
    """An XML file that keeps every byte that is not edited. Only plain ASCII may be put into it."""

    def __init__(self, data: bytes) -> None:
        decoded = decode(data)
        self._code_page = decoded.encoding if decoded.code_page else None
        self._encoding = exact_encoding(decoded)
        text = data.decode(self._encoding, "surrogateescape")
        body = text.lstrip("\ufeff\xef\xbb\xbf \t\r\n")
        self._lead = text[: len(text) - len(body)]
        self._bytes = body.encode(errors="surrogateescape")
        self._edits: dict[tuple[int, str], tuple[int, bytes]] = {}
        self.root = self._parse()

    def _parse(self) -> Element:
        parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        open_elements = [Element("", 0)]

        def begin(name: str, _: object) -> None:
            element = Element(name, parser.CurrentByteIndex)
            open_elements[-1].children.append(element)
            open_elements.append(element)

        def end(_: str) -> None:
            element = open_elements.pop()
            element.end = parser.CurrentByteIndex
            element.text = self._legible(element.text)

        def take(text: str) -> None:
            if not open_elements[-1].children:
                open_elements[-1].text += text

        parser.StartElementHandler = begin
        parser.EndElementHandler = end
        parser.CharacterDataHandler = take
        try:
            parser.Parse(self._bytes, True)
        except expat.ExpatError as error:
            raise InputError(f"its XML is damaged: {error}") from None
        return open_elements[0].children[0]

    def _legible(self, text: str) -> str:
        """An element's text in the file's code page, where it was parsed as single bytes."""
        if not (code_page := self._code_page) or text.isascii():
            return text
        return _RAW_BYTES.sub(
            lambda run: run[0].encode("latin-1").decode(code_page, "replace"), text
        )

    def put(self, parent: Element, name: str, value: str, *, before: Sequence[str] = ()) -> None:
        """Change a child, or add it ahead of the first that is named in `before`, or else last."""
        new = f"<{name}>{value}</{name}>".encode()
        if child := parent.child(name):
            if child.text.strip() != value:
                self._edits[child.start, ""] = self._past(child), new
            child.text = value
            return
        later = next((child for child in parent.children if child.name in before), None)
        last = parent.children[-1]
        indent = self._indent(last)
        at, new = (later.start, new + indent) if later else (self._past(last), indent + new)
        self._edits[at, name] = at, new
        parent.added[name] = value

    def repeat(self, element: Element, times: int) -> None:
        """Put copies after an element. They are elements only once the file is read again."""
        end = self._past(element)
        copy = self._indent(element) + self._bytes[element.start : end]
        self._edits[end, element.name] = end, copy * times

    def text(self, value: str) -> str:
        return value

    def _past(self, element: Element) -> int:
        """The byte after an element."""
        opening_end = self._bytes.index(b">", element.start) + 1
        if self._bytes[opening_end - 2 : opening_end] == b"/>":
            return opening_end
        return self._bytes.index(b">", element.end) + 1

    def _indent(self, element: Element) -> bytes:
        before = self._bytes[max(0, element.start - 80) : element.start]
        return before[len(before.rstrip()) :]

    def to_bytes(self) -> bytes:
        pieces = []
        position = 0
        # What is added at a place goes ahead of an element that is changed there.
        for (start, _), (end, new) in sorted(self._edits.items(), key=lambda e: (e[0][0], e[1][0])):
            pieces += [self._bytes[position:start], new]
            position = end
        text = b"".join([*pieces, self._bytes[position:]]).decode(errors="surrogateescape")
        return (self._lead + text).encode(self._encoding, "surrogateescape")
