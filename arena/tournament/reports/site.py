"""The class's copy of the results: static pages that need no server and no network."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2

from arena.core.drawing.shapes import seat_colour, seat_ink
from arena.core.files.atomic_write import atomic_write
from arena.tournament.reports.contest_result import Report
from arena.tournament.reports.summary import PAGES, Tables
from arena.viewer.page import write_viewer
from arena.viewer.palette import palette

_SEAT_COLOURS = 8
_HEATS = 7  # the shades in site.css


def write_site(out: Path, title: str, reports: Sequence[Report]) -> None:
    """Writes `index.html` and `site/`. A match can be watched if its film is in site/matches/."""
    site = out / "site"
    contests = [Tables(report) for report in reports]
    templates = _templates()
    templates.globals.update(
        title=title,
        contests=contests,
        films={film.stem for film in site.glob("matches/*.js")},
        style=_style(templates),
        seat_colours=_SEAT_COLOURS,
    )
    written = set()

    def write(path: Path, template: str, root: str, **values: object) -> None:
        """`root` leads from the page to site/."""
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path) as file:
            text = templates.get_template(template).render(root=root, **values)
            file.write(text.encode(errors="replace"))
        written.add(path)

    site.mkdir(parents=True, exist_ok=True)
    write_viewer(site / "viewer.html")
    for contest in contests:
        for entrant in contest.entrants.values():
            write(site / entrant.page, "entrant.html", "../../", contest=contest, entrant=entrant)
        write(site / contest.page, "contest.html", "../../", contest=contest)
    write(site / "index.html", "index.html", "")
    write(out / "index.html", "index.html", "site/")
    _remove_stale(site / PAGES, written)


def _remove_stale(pages: Path, written: set[Path]) -> None:
    for page in set(pages.glob("*/*.html")) - written:
        page.unlink()
        if not any(page.parent.iterdir()):
            page.parent.rmdir()


def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("arena.tournament.reports"),
        autoescape=jinja2.select_autoescape(),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        grouped="{:,}".format,
        tenths="{:z,.1f}".format,
        percent=_percent,
        heat=lambda share: min(int(share * _HEATS), _HEATS - 1),
        whole="{:z.0f}".format,
        duration=_duration,
        faults=_faults,
    )
    return templates


def _style(templates: jinja2.Environment) -> str:
    colours = palette("light", _SEAT_COLOURS)
    seats = [(colours[seat_colour(n)], colours[seat_ink(n)]) for n in range(_SEAT_COLOURS)]
    sheet = templates.get_template("site.css")
    return sheet.render(light=palette("light", 0), dark=palette("dark", 0), seats=seats)


def _percent(share: float) -> str:
    """0% and 100% mean never and always, so nothing is rounded to them."""
    return f"{min(max(share, 0.01), 0.99) if 0 < share < 1 else share:.0%}"


def _duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.1f} ms"


def _faults(faults: Mapping[str, int]) -> str:
    return ", ".join(f"{kind} {count:,}" for kind, count in sorted(faults.items()))
