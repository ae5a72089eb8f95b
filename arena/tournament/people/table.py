"""Finds the students in a sheet, whether a platform exported it or someone typed it."""

import dataclasses
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from arena.core.errors import InputError
from arena.core.files.text_reader import read_bytes
from arena.tournament.people.csv_sheet import csv_sheets
from arena.tournament.people.names import letters
from arena.tournament.people.sheet import Sheet
from arena.tournament.records import Student

# If a sheet has several headings for one meaning, the one that is named first here counts.
_HEADINGS = {
    "name": "full name, student name, vollständiger name, nom complet, nombre completo, "
    "nome completo, volledige naam, полное имя, фио, imię i nazwisko, name, student, students, "
    "participant, teilnehmer, étudiant, estudiante, alumno, naam, namn, navn, 姓名, 氏名, 이름",
    "first": "first name, given name, forename, first, vorname, prénom, nombre, nome, voornaam, "
    "imię, förnamn, имя",
    "last": "last name, surname, family name, last, nachname, familienname, nom de famille, nom, "
    "apellidos, apellido, cognome, sobrenome, achternaam, nazwisko, efternamn, фамилия",
    "email": "email, email address, mail, student email, email adresse, courriel, "
    "adresse de courriel, correo, correo electrónico, dirección de correo, indirizzo email",
    "login": "github username, github, username, login, sis login id, login id, netid, "
    "benutzername, anmeldename, nom d'utilisateur, nombre de usuario",
    "id": "id, user id, student id, sid, id number, student number, org defined id, "
    "matrikelnummer, identifier",
    "team": "team, team name, équipe, equipo, group, group name, gruppe, groupe, grupo, gruppo, "
    "groep, grupa, группа",
    "role": "role, rolle, rol",
    "alias": "alias",
}
_KNOWN = {meaning: [letters(w) for w in words.split(",")] for meaning, words in _HEADINGS.items()}
_IDENTIFYING = {"name", "first", "last", "email", "login", "id"}
_ADDRESS = re.compile(r"[^@\s<>:]+@[^@\s<>]+\.[^@\s<>]+")
# Moodle writes the word for "participant" in the teacher's language, and then the id.
_PARTICIPANT = re.compile(r"([A-Z][^\d@]{4,}|[^\0-\x7f][^\d@]+)(\d+)")
_FORMATTED_ID = re.compile(r"(\d+|\d{1,3}(?:[., ]\d{3})+)(?:[.,]00?)?")  # 4711.0 or 4,711
_MOODLE_COLUMNS = 6  # no grading worksheet has fewer
_SUMMARIES = {"total", "totals", "sum", "average", "mean", "summe", "gesamt", "mittelwert"}
_TITLE_ROWS = 30
_SHEET_BYTES = 20_000_000


class Row(NamedTuple):
    number: int  # in the sheet, counted from 0
    student: Student
    team: str = ""
    role: str = ""
    alias: str = ""


@dataclasses.dataclass(frozen=True)
class Table:
    path: Path
    sheet: Sheet
    header: int  # the row with the headings
    columns: dict[str, int]  # by meaning, such as "email"
    platform: str  # empty if no known platform exported it
    rows: list[Row]

    @property
    def headings(self) -> list[str]:
        return self.sheet.rows[self.header]


def read_table(path: Path) -> Table:
    data = read_bytes(path, _SHEET_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        problem = "is an old Excel file, or has a password. Save it as .xlsx or .csv without one."
        raise InputError(problem, path)
    if data.startswith(b"PK\3\4"):
        from arena.tournament.people.xlsx_sheet import xlsx_sheets  # openpyxl loads slowly

        sheets = xlsx_sheets(data, path)
    else:
        sheets = list(csv_sheets(data, path))
    tables = [table for sheet in sheets if (table := _table(sheet, path))]
    if not tables:
        problem = "has no heading for names, addresses, logins or ids."
        raise InputError(f"{problem} Put `name`, `email` and `team` above the columns.", path)
    tables.sort(key=lambda one: (bool(one.rows), len(one.columns), len(one.headings)), reverse=True)
    best, *others = tables
    for other in others:
        if other.sheet.title and other.rows and other.columns.keys() == best.columns.keys():
            problem = f"the sheets '{best.sheet.title}' and '{other.sheet.title}' list students."
            raise InputError(f"{problem} Hide the one that should not be used.", path)
    return best


def _table(sheet: Sheet, path: Path) -> Table | None:
    found = {n: _columns(sheet, n) for n in range(min(len(sheet.rows), _TITLE_ROWS))}
    headers = [number for number, columns in found.items() if columns.keys() & _IDENTIFYING]
    if not headers:
        return None
    header = max(headers, key=lambda number: len(found[number]))
    columns, platform = found[header], _platform(sheet, header, found[header])
    below = range(header + 1, len(sheet.rows))
    if platform == "moodle":
        columns.setdefault("id", 0)
        if "name" not in columns:
            names = [sheet.cell(number, 1) for number in below]
            # With anonymous marking, the second column is the status, which many rows share.
            if len(set(names)) > 0.8 * len(names) > 1:
                columns["name"] = 1
    elif platform == "canvas":
        columns.setdefault("name", 0)
    if "email" not in columns:
        for column in range(len(sheet.rows[header])):
            values = [value for number in below if (value := sheet.cell(number, column))]
            if values and all(map(_ADDRESS.fullmatch, values)) and len(set(values)) == len(values):
                columns["email"] = column
                break
    rows = [row for n in below if (row := _row(sheet, n, header, columns, platform))]
    return Table(path, sheet, header, columns, platform, rows)


def _columns(sheet: Sheet, header: int) -> dict[str, int]:
    headings = [letters(heading) for heading in sheet.rows[header]]
    columns = {
        meaning: headings.index(word)
        for meaning, words in _KNOWN.items()
        for word in reversed(words)
        if word in headings
    }
    if not columns.keys() & _IDENTIFYING and _is_moodle(sheet, header, 0):
        columns["id"] = 0
    return columns


def _is_moodle(sheet: Sheet, header: int, id_column: int) -> bool:
    heading = sheet.cell(header, id_column)
    if sum(map(bool, sheet.rows[header])) < _MOODLE_COLUMNS or _PARTICIPANT.fullmatch(heading):
        return False
    if any(letters(heading) in _KNOWN[meaning] for meaning in ("login", "team", "name")):
        return False
    ids = list(filter(None, (sheet.cell(n, id_column) for n in range(header + 1, len(sheet.rows)))))
    words = [found[1] for found in map(_PARTICIPANT.fullmatch, ids) if found]
    return len(set(words)) == 1 and 2 * len(words) > len(ids)


def _platform(sheet: Sheet, header: int, columns: dict[str, int]) -> str:
    headings = {letters(heading) for heading in sheet.rows[header]}
    if "id" in headings and headings & {"sisloginid", "sisuserid", "section"}:
        return "canvas"
    if "endoflineindicator" in headings:
        return "brightspace"
    if any(re.search(r"\] *\|\d+$", heading) for heading in sheet.rows[header]):
        return "blackboard"
    return "moodle" if _is_moodle(sheet, header, columns.get("id", 0)) else ""


def _row(
    sheet: Sheet, number: int, header: int, columns: dict[str, int], platform: str
) -> Row | None:
    values = {
        meaning: unicodedata.normalize("NFC", sheet.cell(number, columns.get(meaning)))
        for meaning in _HEADINGS
    }
    if all(sheet.cell(number, one) == sheet.cell(header, one) for one in columns.values()):
        return None  # the headings again, where two lists were joined
    name, first, last = values["name"], values["first"], values["last"]
    if first and last:
        name = f"{first} {last}"
    elif first not in name.split() or not name:  # in German, `Name` beside `Vorname` is the last
        name = " ".join(filter(None, (first, name or last)))
    if name.count(",") == 1:
        name = " ".join(part.strip() for part in reversed(name.split(","))).strip()
    identifier, login = values["id"], values["login"]
    if formatted := _FORMATTED_ID.fullmatch(identifier):
        identifier = re.sub(r"\D", "", formatted[1])
    if platform == "moodle":
        if not (participant := _PARTICIPANT.fullmatch(identifier)):
            return None
        identifier = participant[2]
    elif platform == "brightspace":
        identifier, login = identifier.removeprefix("#"), login.removeprefix("#")
    elif platform == "canvas" and (not identifier or name == "Test Student"):
        return None  # such as the row "Points Possible"
    address = _ADDRESS.search(values["email"])
    student = Student(name, address[0] if address else "", login, identifier)
    if not student.email and letters(name + login + identifier) in {"", *_SUMMARIES}:
        return None
    return Row(number, student, values["team"], values["role"], values["alias"])
