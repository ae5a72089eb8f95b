"""Writes the public site: static pages that need no server and no network."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import jinja2

from arena.core.drawing.shapes import seat_colour, seat_ink
from arena.core.files.atomic_write import atomic_write
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.reports.privacy import Privacy
from arena.tournament.reports.summary import PAGES, ContestSummary
from arena.tournament.storage.output_dir import OutputDir
from arena.viewer.page import write_viewer
from arena.viewer.palette import palette

_SEAT_COLOURS = 8
_SHADES = 7  # the shades in site.css


def write_site(out: Path, title: str, results: Sequence[ContestResult]) -> None:
    """Writes the public `site/`, and beside it `index.html`, which also has the real names."""
    output = OutputDir(out)
    site, privacy = output.site, Privacy(results, output)
    for match in (match for result in results for match in result.matches):
        names = [privacy.names[seat.name] for seat in match.seats]
        output.show(match, names, partial(privacy.is_private, match=match))
    contests = [ContestSummary(privacy.public(result)) for result in results]
    templates = page_templates()
    templates.globals.update(
        title=title,
        contests=contests,
        watchable={file.stem for file in site.glob("matches/*.js")},
        style=page_style(templates),
        seat_colours=_SEAT_COLOURS,
        real_names={},
        # A match's seed is drawn from the real names, so it could give them away.
        has_aliases=any(e.team and e.team.alias for result in results for e in result.entries),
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
        for entry in contest.entries.values():
            write(site / entry.page, "entry.html", "../../", contest=contest, entry=entry)
        write(site / contest.page, "contest.html", "../../", contest=contest)
    write(site / "index.html", "index.html", "")
    real_names = {public: name for name, public in privacy.names.items() if public != name}
    write(output.index, "index.html", "site/", real_names=real_names)
    _remove_stale(site / PAGES, written)


def _remove_stale(pages: Path, written: set[Path]) -> None:
    for page in set(pages.glob("*/*.html")) - written:
        page.unlink()
        if not any(page.parent.iterdir()):
            page.parent.rmdir()


def page_templates() -> jinja2.Environment:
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
        heat=lambda share: min(int(share * _SHADES), _SHADES - 1),
        whole="{:z.0f}".format,
        duration=_duration,
        faults=_faults,
    )
    return templates


def page_style(templates: jinja2.Environment) -> str:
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
