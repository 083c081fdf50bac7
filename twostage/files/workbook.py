"""Excel workbooks to and from cells, through openpyxl."""

import io
import math
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..checks import InputError
from . import limits
from .sheet import Sheet, Table, Unusable, Value, letters, shown, tidy, verbatim

NOT_STORED = Unusable("a formula without a stored value. Open the workbook in a spreadsheet and save it")
NOT_XML = re.compile(r"[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
LONGEST_TEXT = 32_767


class Workbook:
    """An open workbook. A sheet is read only when asked for."""

    def __init__(self, data: bytes, name: str) -> None:
        import openpyxl

        self.name = name
        with self._guard(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            self._check(archive)
            # A program that cannot calculate stores 0 for each formula, and sets this flag.
            parts = [part for part in archive.namelist() if part.endswith("/workbook.xml")]
            self.uncalculated = any(re.search(rb'fullCalcOnLoad="[1t]', archive.read(part)) for part in parts)
            self.book: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        self.titles = [sheet.title for sheet in self.book.worksheets]
        self.hidden = {sheet.title for sheet in self.book.worksheets if sheet.sheet_state != "visible"}

    def sheet(self, title: str) -> Sheet:
        # openpyxl's public rows are padded to the size that a sheet claims, and show neither merged
        # cells nor whether a formula has a value. The parser under them has none of these faults.
        from openpyxl.worksheet._reader import WorkSheetParser

        uncalculated = self.uncalculated

        class Parser(WorkSheetParser):
            def parse_cell(self, element: Any) -> Any:
                cell: Any = super().parse_cell(element)
                if len(element) and element[0].tag.endswith("}f"):
                    empty = cell["value"] is None and element.get("t") != "str"
                    if empty or (uncalculated and cell["value"] == 0):
                        cell["value"] = NOT_STORED
                return cell

        sheet, source = Sheet(f"Sheet {title!r}", {}), self.book[title]
        with self._guard(), source._get_source() as xml:
            parser = Parser(xml, source._shared_strings, data_only=True, date_formats=self.book._date_formats)
            for _, cells in parser.parse():
                for cell in cells:
                    if (value := _value(cell)) is not None:
                        sheet.rows.setdefault(cell["row"], {})[cell["column"]] = value
            sheet.rows = dict(sorted(sheet.rows.items()))
            if parser.merged_cells:
                _cover(sheet, [area.bounds for area in parser.merged_cells.mergeCell])
        return sheet

    def _check(self, archive: zipfile.ZipFile) -> None:
        names = archive.namelist()
        if "[Content_Types].xml" not in names or not any(re.search(r"workbook\d*\.xml", n) for n in names):
            raise InputError(
                f"{self.name} is not an .xlsx workbook. Save it as one, or unpack it if it is a ZIP."
            )
        size = sum(part.file_size for part in archive.infolist())
        limits.check_size(self.name, size, limits.UNPACKED_BYTES, "bytes when unpacked")
        cells = tags = 0
        for name in filter(lambda name: name.endswith((".xml", ".rels")), names):
            with archive.open(name) as part:
                xml = part.read(archive.getinfo(name).file_size)
            cells, tags = cells + xml.count(b"</c>"), tags + xml.count(b"<")
            if name.endswith(("styles.xml", "workbook.xml", "Types].xml", ".rels")):  # held whole in memory
                limits.check_size(self.name, xml.count(b"<"), limits.CELLS // 4, f"XML tags in {name}")
        limits.check_size(self.name, cells, limits.CELLS, "cells")
        limits.check_size(self.name, tags, 5 * limits.CELLS, "XML tags")

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we never use
                yield
        except InputError:
            raise
        except Exception as error:  # zipfile, the XML parser and openpyxl raise a dozen kinds between them
            raise InputError(
                f"{self.name} is damaged. Open it in a spreadsheet and save it again."
            ) from error


def _value(cell: dict[str, Any]) -> Value | None:
    value = cell["value"]
    if value is None or isinstance(value, Unusable):
        return value
    if cell["data_type"] == "e":
        return Unusable(f"the error {value}")
    if isinstance(value, str):
        value = value.replace("_x000D_", "")  # the first half of a Windows line break
        return value if tidy(value) else None
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    return Unusable(f"a date or time ({str(value).removesuffix(' 00:00:00')}). Format the cell and retype it")


def _cover(sheet: Sheet, areas: list[tuple[int, int, int, int]]) -> None:
    """Note what each merged area shows, in the rows and columns that are in use."""
    rows, columns = list(sheet.rows), sorted({c for row in sheet.rows.values() for c in row})
    covered = 0
    for left, top, right, bottom in areas:
        if (value := sheet.rows.get(top, {}).get(left)) is not None:
            down = rows[bisect_left(rows, top) : bisect_right(rows, bottom)]
            across = columns[bisect_left(columns, left) : bisect_right(columns, right)]
            covered += len(down) * len(across)
            limits.check_size(sheet.label, covered, limits.CELLS, "merged cells")
            sheet.merged.update({(r, c): value for r in down for c in across})


def workbook_bytes(tables: Mapping[str, Table]) -> bytes:
    """A sheet for each table, with a bold, frozen header and columns wide enough to read."""
    import openpyxl
    from openpyxl.styles import Font, PatternFill

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "twostage"
    for title, table in tables.items():
        sheet = book.create_sheet(title)
        widths: dict[int, int] = {}
        for r, row in enumerate(table, 1):
            for c, value in enumerate(row, 1):
                if value is not None and value != "":
                    _put(sheet.cell(r, c), value)
                    widths[c] = max(widths.get(c, 10), _width(value))
        for cell in sheet[1]:
            cell.font, cell.fill = Font(name="Calibri", bold=True), PatternFill("solid", fgColor="DDEBF7")
        for c, width in widths.items():
            sheet.column_dimensions[letters(c)].width = min(width, 110) + 3
        sheet.freeze_panes = "B2"
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _put(cell: Any, value: str | float) -> None:
    if isinstance(value, str):
        if NOT_XML.search(value) or len(value) > LONGEST_TEXT:
            raise InputError(f"A workbook cannot hold the text {shown(value)} as it is. Save as JSON.")
        cell.value, cell.data_type = value, "s"  # never a formula or an error code
        if value.startswith(("=", "+", "-", "@", "'")):
            cell.quotePrefix = True  # nor after the cell has been edited
    else:
        cell.value, cell.data_type = verbatim(float(value)), "n"  # openpyxl would round to 16 digits


def _width(value: str | float) -> int:
    text = value if isinstance(value, str) else f"{value:.10g}"
    return math.ceil((len(text) + len(text.encode("utf-8"))) / 2)  # Hangul is twice as wide
