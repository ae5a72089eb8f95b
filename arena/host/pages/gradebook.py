"""Takes a learning platform's export, and gives back the filled gradebook and the feedback."""

import base64
import shutil
import tempfile
from pathlib import Path

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile

from arena.core import limits
from arena.core.errors import InputError
from arena.host.pages.rendering import render
from arena.host.web.body_limit import allow_body
from arena.host.web.site import Staff, site_of
from arena.tournament.gradebook.feedback_archive import feedback_archive
from arena.tournament.gradebook.filling import fill_gradebook, to_check
from arena.tournament.people.table import read_table
from arena.tournament.storage.output_dir import OutputDir
from arena.tournament.storage.points_file import read_points

router = APIRouter(prefix="/staff")
_EXPORT_BYTES = 16 * limits.MB


@router.post("/gradebook")
async def gradebook(request: Request, _: Staff) -> Response:
    allow_body(request, _EXPORT_BYTES)
    async with request.form(max_files=1, max_fields=4) as form:
        export, column, scale = form.get("export"), str(form.get("column", "")), "scale" in form
        try:
            if not isinstance(export, UploadFile) or not export.filename:
                raise InputError("choose the file that you exported.")
            return await run_in_threadpool(_filled, request, export, column.strip(), scale)
        except InputError as error:
            name = export.filename if isinstance(export, UploadFile) else ""
            problem = f"{name}: {error.problem}" if error.file else _sentence(error.problem)
            problem = problem.replace("Add --scale", "Choose “Scale the points”")
            return render(
                request, "gradebook.html", 400, problem=problem, column=column, scale=scale
            )


def _filled(request: Request, export: UploadFile, column: str, scale: bool) -> Response:
    site = site_of(request)
    if site.matches.grading().state != "done":
        raise InputError("there are no grades yet. Wait until the grading is done.")
    results = OutputDir(site.term.folder.grading)
    with tempfile.NamedTemporaryFile(dir=site.term.folder.private) as file:
        shutil.copyfileobj(export.file, file)
        file.flush()
        table = read_table(Path(file.name))
    book = fill_gradebook(read_points(results.path), table, column or None, scale=scale)
    warnings: list[str] = []
    try:
        feedback = _as_link(feedback_archive(book, results.feedback, warnings.append))
    except InputError as error:
        feedback = ""
        warnings.append(f"the feedback cannot be packed: {error}")
    ending = ".csv" if table.sheet.separator else ".xlsx"
    return render(
        request,
        "gradebook.html",
        book=book,
        to_check=to_check(book),
        warnings=list(map(_sentence, warnings)),
        file_name=f"{Path(export.filename or '').stem}-filled{ending}",
        filled=_as_link(book.content),
        feedback=feedback,
    )


def _as_link(content: bytes) -> str:
    """The page holds the files, so the server has no old copy that could be taken by mistake."""
    return f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
