"""Primavera's XER format: tables of text with tabs. They can be edited, and lose nothing else."""

import re
from collections.abc import Iterator
from itertools import count

from mrcpsp_cp.formats.decoding import decode, exact_encoding
from mrcpsp_cp.plans.remarks import note
from mrcpsp_cp.problem import InputError

_LINE = re.compile(r"([^\r\n]*?)( *(?:\r*\n|\r|\Z))")
_WITH_ROLES = "ROLES", "ROLERATE", "ROLELIMIT", "ROLERCAT", "RSRC", "RSRCROLE", "TASKRSRC"


def is_xer(data: bytes) -> bool:
    return (
        data[:80].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"ERMHDR")
    )


def in_utf8(data: bytes, file: str) -> bytes:
    """An XER file as MPXJ needs it. One that is cut short is refused, as MPXJ would read it."""
    decoded = decode(data)
    if decoded.code_page:
        note(f"The file does not name its encoding. Its text looks like {decoded.code_page}")
    text = decoded.text.lstrip(" \t\r\n")
    lines = [line.rstrip(" ") for line in re.split(r"\r*\n|\r", text) if line.strip()]
    if not any(line.startswith("%E") for line in lines[-5:]):
        raise InputError(
            "this Primavera file lacks its last line, %E. Is it cut short?", place=file
        )
    return _with_roles_apart("\r\n".join(lines).encode())


def _with_roles_apart(data: bytes) -> bytes:
    """Renumber the roles that share a number with a resource, since MPXJ confuses the two."""
    if b"%T\tROLES" not in data:
        return data
    file = XerFile(data)
    resources = {row["rsrc_id"] for row in file.rows("RSRC")}
    roles = {row["role_id"] for row in file.rows("ROLES")}
    numbers = count(1 + max((int(key) for key in resources | roles if key.isdigit()), default=0))
    renumbered = {key: str(next(numbers)) for key in sorted(resources & roles - {""})}
    for table in _WITH_ROLES if renumbered else ():
        for row in file.rows(table):
            for field in ("role_id", "parent_role_id"):
                row[field] = renumbered.get(row[field], row[field])
    return file.to_bytes()


class XerTable:
    def __init__(self, fields: list[str]) -> None:
        self.fields = fields  # the cells of its line %F
        self.rows: list[XerRow] = []


class XerRow:
    def __init__(self, table: XerTable, cells: list[str]) -> None:
        self._table = table
        self.cells = cells

    def has(self, field: str) -> bool:
        return field in self._table.fields

    def __getitem__(self, field: str) -> str:
        """A field's value, which is empty if the table or the row lacks it."""
        position = self._table.fields.index(field) if self.has(field) else len(self.cells)
        return self.cells[position] if position < len(self.cells) else ""

    def __setitem__(self, field: str, value: str) -> None:
        """Set a field's value, and add the field to the table if it lacks it."""
        if value == self[field]:
            return
        table = self._table
        if not self.has(field):
            table.fields.append(field)
            for row in table.rows:
                row._fill()
        self._fill()
        self.cells[table.fields.index(field)] = value

    def _fill(self) -> None:
        self.cells += [""] * (len(self._table.fields) - len(self.cells))


class XerFile:
    """An XER file that keeps every byte that is not edited. Only ASCII may be put into it."""

    def __init__(self, data: bytes) -> None:
        decoded = decode(data)
        self._true_encoding = decoded.encoding
        self._encoding = exact_encoding(decoded)
        self._errors = "surrogateescape" if self._encoding == "utf-8" else "surrogatepass"
        lines = _LINE.findall(data.decode(self._encoding, self._errors))
        self._lines = [(text.split("\t"), ending) for text, ending in lines]
        self._tables: list[tuple[str, XerTable]] = []
        name = ""
        for cells, _ in self._lines:
            if cells[0] == "%T" and cells[1:]:
                name = cells[1].upper()
            elif cells[0] == "%F":
                self._tables.append((name, XerTable(cells)))
            elif cells[0] == "%R" and self._tables:
                _, table = self._tables[-1]
                table.rows.append(XerRow(table, cells))

    def rows(self, name: str) -> Iterator[XerRow]:
        return (row for title, table in self._tables if title == name for row in table.rows)

    def repeat(self, row: XerRow, times: int) -> None:
        """Put copies after a row. They are rows only once the file is read again."""
        position = next(p for p, (cells, _) in enumerate(self._lines) if cells is row.cells)
        self._lines[position:position] = [self._lines[position]] * times

    def text(self, value: str) -> str:
        """A cell's text, read in the file's own encoding."""
        return decode(value.encode(self._encoding, self._errors), self._true_encoding).text

    def to_bytes(self) -> bytes:
        text = "".join("\t".join(cells) + ending for cells, ending in self._lines)
        return text.encode(self._encoding, self._errors)
