"""Each platform's export for the class of the sample downloads, with `{}` in the cells to fill."""

from tests.tournament.downloads.samples import CLASS, Person

ABSENT = Person("Quinn", "Tóth", "qtoth", 4714, {})


def _export(headings, row, end="\n"):
    rows = [row(one, "{}") for one in CLASS] + [row(ABSENT, "")]
    return end.join([headings, *rows]) + end


MOODLE = _export(
    '\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum Grade",'
    '"Grade can be changed","Last modified (grade)","Feedback comments"',
    lambda p, cell: f'"Participant {p.id}","{p.name}",{p.email},Submitted,{cell},10.00,Yes,-,',
)
GERMAN = _export(
    'ID,"Vollständiger Name",E-Mail-Adresse,Status,Bewertung,Bestwertung,"Feedback als Kommentar"',
    lambda p, cell: f'Teilnehmer/in{p.id},"{p.name}",{p.email},-,{cell},"10,00","a\n""b"", c"',
    "\r\n",
)
FINNISH = _export(
    'Tunniste,"Koko nimi",Sähköpostiosoite,Tila,Pisteet,Enimmäisarvosana,Palaute',
    lambda p, cell: f'Osallistuja{p.id},"{p.name}",{p.email},-,{cell},"10,00",',
)
CANVAS = (
    _export(
        "Student,ID,SIS User ID,SIS Login ID,Section,Robot Race (98765),Current Score\n"
        ",,,,,Manual Posting,\n    Points Possible,,,,,10.00,(read only)",
        lambda p, cell: f'"{p.last}, {p.first}",{p.id},00{p.id},{p.login},A,{cell},',
    )
    + '"Student, Test",99,,abc,A,,\n'
)
BLACKBOARD = _export(
    '\ufeff"Last Name"\t"First Name"\t"Username"\t"Student ID"\t'
    '"Robot Race [Total Pts: 10 Score] |123"',
    lambda p, cell: f'"{p.last}"\t"{p.first}"\t"{p.login}"\t"9{p.id}"\t"{cell}"',
    "\r\n",
)
BRIGHTSPACE = _export(
    "OrgDefinedId,Username,Last Name,First Name,"
    "Robot Race Points Grade <Numeric MaxPoints:10 Weight:5>,End-of-Line Indicator",
    lambda p, cell: f"#9{p.id},#{p.login},{p.last},{p.first},{cell},#",
)
ILIAS = _export(
    "Robotik im Winter\n\nNachname;Vorname;Benutzername;Punkte",
    lambda p, cell: f"{p.last};{p.first};{p.login};{cell}",
)
GITHUB = _export(
    "identifier,github_username,name,grade",
    lambda p, cell: f"{p.email},{p.login},{p.name},{cell}",
)
GRADESCOPE = _export(
    "Name,SID,Email,Score,Max Points", lambda p, cell: f"{p.name},{p.id},{p.email},{cell},10.0"
)
