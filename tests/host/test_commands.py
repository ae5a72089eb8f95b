"""`arena host` and `arena submit`, as their users run them."""

import contextlib
import hashlib
import http.server
import io
import json
import re
import signal
import socket
import stat
import subprocess
import sys
import threading
import zipfile

import httpx
import pytest

from arena.cli.main import main
from arena.core.errors import InputError
from arena.host.client.packing import pack
from arena.host.client.saved_link import link_file
from tests.host.web.course import BOT, GAME, write_course
from tests.support import ARENA


@pytest.fixture
def arena(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, and returns its exit status, output and error output."""
    for name in ("HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ada.py").write_text(f"import helper\n{BOT}")
    (tmp_path / "helper.py").write_text("DEPTH = 1\n")

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["arena", *map(str, words)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run


@contextlib.contextmanager
def host_command(folder):
    command = [*ARENA, "host", write_course(folder), "--out", folder / "out", "--port", "0"]
    with subprocess.Popen(
        [*command, "--workers", "1", "--show-links"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield process, "".join(iter(lambda: _welcome_line(process), ""))
        finally:
            process.kill()


def _welcome_line(process):
    line = process.stdout.readline()
    return "" if "Ctrl-C" in line else line


def test_a_student_submits_to_a_server_that_then_stops_cleanly(arena, tmp_path):
    with host_command(tmp_path) as (server, welcome):
        assert re.match(r"Bots 101 is running at http://127\.0\.0\.1:\d+\n", welcome)
        assert "--host 0.0.0.0" in welcome and "links.csv" in welcome
        link = re.search(r"Student link: (\S+)", welcome)[1]
        token = link.rpartition("/")[2]
        assert httpx.get(link, trust_env=False, verify=False).status_code == 200

        status, output, _ = arena("submit", GAME, "ada.py", "--to", link)
        assert status == 0, output
        assert "ada.py, helper.py" in output and "Accepted" in output and token not in output
        assert hashlib.sha256(pack(tmp_path / "ada.py").data).hexdigest() in output
        assert stat.S_IMODE(link_file().stat().st_mode) == 0o600

        status, _, errors = arena("submit", GAME, "ada.py", "--to", f"{link}0")
        assert status == 2 and "personal link" in errors
        status, _, errors = arena("submit", "chess", "ada.py")
        assert status == 2 and f"It has: {GAME}" in errors
        status, output, _ = arena("submit", GAME, "helper.py", "--json")
        assert (status, json.loads(output)["state"]) == (1, "broken")

        server.send_signal(signal.SIGTERM)
        output, errors = server.communicate(timeout=60)
    assert server.returncode == 0 and "has stopped" in output
    assert token not in output + errors and "Traceback" not in errors
    status, _, errors = arena("submit", GAME, "ada.py")
    assert status == 1 and "does not answer" in errors


def test_the_token_does_not_follow_a_redirect(arena):
    paths = []

    class Redirecting(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            paths.append(self.path)
            self.send_response(307)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

    with http.server.HTTPServer(("127.0.0.1", 0), Redirecting) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        link = f"http://127.0.0.1:{server.server_port}/bots101/login/abc"
        try:
            status, _, errors = arena("submit", GAME, "ada.py", "--to", link)
        finally:
            server.shutdown()
    assert (status, paths) == (1, ["/bots101/api/me"])
    assert "your token is not sent there" in errors and not link_file().exists()


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        (["submit", GAME, "ada.py"], "add --to LINK"),
        (["submit", GAME, "ada.py", "--to", "abc"], "not a personal link"),
        (["submit", GAME, "ada.py", "--to", "http://127.0.0.1:x/login/a"], "not a personal link"),
        (["host", "course.yaml", "--out", "out", "--public-url", "bots101"], "must look like"),
    ],
)
def test_wrong_arguments_are_explained(arena, words, problem):
    status, _, errors = arena(*words)
    assert status == 2 and problem in errors


def test_a_port_in_use_is_explained(arena, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        status, _, errors = arena("host", write_course(tmp_path), "--out", "out", "--port", port)
    assert status == 2 and "Choose another --port" in errors


def test_without_the_extra_host_says_how_to_install_it_and_submit_still_loads():
    code = (
        "import sys; sys.modules.update(dict.fromkeys(['fastapi', 'starlette', 'uvicorn']))\n"
        "from arena.host.client import connection, packing, saved_link\n"
        "from arena.cli.main import main; main()"
    )
    command = [sys.executable, "-c", code, "host", "course.yaml", "--out", "out"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2 and "pip install 'course-arena[host]'" in done.stderr


def test_what_is_packed(tmp_path):
    notebook = {"cells": [{"cell_type": "code", "source": ["import helper"]}], "nbformat": 4}
    files = {"ada.py": "import helper", "helper.py": "A = 1", "other.py": "B = 2", "a.zip": "PK"}
    files |= {".git/config": "x", "ada.ipynb": json.dumps(notebook)}
    (tmp_path / ".git").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)

    def names(path):
        return zipfile.ZipFile(io.BytesIO(pack(path).data)).namelist()

    assert names(tmp_path / "ada.py") == ["ada.py", "helper.py"]
    assert names(tmp_path / "ada.ipynb") == ["ada.ipynb", "helper.py"]
    assert names(tmp_path) == sorted(files.keys() - {".git/config"})
    assert pack(tmp_path / "other.py")[:2] == ("other.py", b"B = 2")
    assert pack(tmp_path / "a.zip")[:2] == ("a.zip", b"PK")
    with pytest.raises(InputError, match="no such file"):
        pack(tmp_path / "missing.py")
