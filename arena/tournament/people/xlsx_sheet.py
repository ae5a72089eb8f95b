"""Reads Excel workbooks, and changes single cells in them.

openpyxl only reads here. When it saves, it drops charts, pictures and the results of formulas.
"""

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from xml.dom.minidom import Document, Element, parseString

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter

from arena.core.errors import InputError
from arena.core.files.text_reader import plain
from arena.tournament.people.sheet import Place, Sheet

_UNPACKED_BYTES = 100_000_000
_WORKBOOK = "xl/workbook.xml"


def xlsx_sheets(data: bytes, path: Path) -> list[Sheet]:
    """The sheets that are not hidden."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(part.file_size for part in archive.infolist()) > _UNPACKED_BYTES:
                raise InputError("is too large for a list of students.", path)
            warnings.simplefilter("ignore")  # they are about styles, which stay as they are
            sheets = []
            for one in openpyxl.load_workbook(io.BytesIO(data), True, data_only=True).worksheets:
                one.reset_dimensions()  # some programs store wrong ones
                if one.sheet_state == "visible":
                    rows = [[_text(c.value, c.number_format) for c in r] for r in one.iter_rows()]
                    write = partial(_with_numbers, data, path, one.title)
                    sheets.append(Sheet(rows, "", write, one.title))
            return sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        problem = "is not an Excel workbook that can be read. Save it as .xlsx or .csv."
        raise InputError(problem, path) from error


def _text(value: object, number_format: str | None) -> str:
    if isinstance(value, int | float) and float(value).is_integer():
        # The format 00000 shows the zeros at the start of an id.
        return str(int(value)).zfill(len(re.sub(r"^(?!0+$).*", "", number_format or "")))
    return "" if value is None else " ".join(plain(str(value)).split())


def _with_numbers(data: bytes, path: Path, title: str, numbers: Mapping[Place, str]) -> bytes:
    written = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(written, "w") as new:
        workbook = parseString(old.read(_WORKBOOK))
        name = _part_name(old, workbook, title)
        sheet = parseString(old.read(name))
        rows, number = {}, 0
        for element in _all(sheet, "row"):
            number = int(element.getAttribute("r") or number + 1)
            rows[number - 1] = element
        for (row, column), value in numbers.items():
            cell = _cell(sheet, rows[row], row, column)
            if _all(cell, "f"):
                place = f"{get_column_letter(column + 1)}{row + 1}"
                raise InputError(f"cell {place} has a formula. Choose another --column.", path)
            if cell.hasAttribute("t"):
                cell.removeAttribute("t")
            for child in list(cell.childNodes):
                cell.removeChild(child)
            cell.appendChild(_new(sheet, cell, "v")).appendChild(sheet.createTextNode(value))
        for settings in _all(workbook, "calcPr"):
            settings.setAttribute("fullCalcOnLoad", "1")  # formulas may use the new numbers
        changed = {name: sheet, _WORKBOOK: workbook}
        for part in old.infolist():
            document = changed.get(part.filename)
            new.writestr(part, document.toxml("utf-8") if document else old.read(part))
    return written.getvalue()


def _part_name(archive: zipfile.ZipFile, workbook: Document, title: str) -> str:
    sheet = next(one for one in _all(workbook, "sheet") if one.getAttribute("name") == title)
    link = next(value for name, value in sheet.attributes.items() if name.endswith(":id"))
    links = _all(parseString(archive.read("xl/_rels/workbook.xml.rels")), "Relationship")
    target = next(one.getAttribute("Target") for one in links if one.getAttribute("Id") == link)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _cell(sheet: Document, parent: Element, row: int, column: int) -> Element:
    """An empty cell is often not stored, and is then added in its place."""
    following, number = None, 0
    for cell in _all(parent, "c"):
        place = cell.getAttribute("r")
        number = coordinate_to_tuple(place)[1] if place else number + 1
        if number == column + 1:
            return cell
        if number > column + 1:
            following = cell
            break
    cell = _new(sheet, parent, "c")
    cell.setAttribute("r", f"{get_column_letter(column + 1)}{row + 1}")
    parent.insertBefore(cell, following)
    return cell


def _new(document: Document, parent: Element, tag: str) -> Element:
    name = f"{parent.prefix}:{tag}" if parent.prefix else tag
    return document.createElementNS(parent.namespaceURI, name)


def _all(parent: Document | Element, tag: str) -> list[Element]:
    return list(parent.getElementsByTagNameNS("*", tag))
