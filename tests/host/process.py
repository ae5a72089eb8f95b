"""`arena host` as a process of its own, which a test can kill."""

import contextlib
import csv
import re
import subprocess
from pathlib import Path

import httpx

from tests.support import ARENA, eventually


class HostProcess:
    def __init__(self, process, url, stack):
        self.process = process
        self.url = url
        self._stack = stack

    def client(self, token):
        headers = {"Authorization": f"Bearer {token}"}
        # `verify` would only load certificates, which is slow.
        client = httpx.Client(
            base_url=self.url, headers=headers, timeout=60, trust_env=False, verify=False
        )
        return self._stack.enter_context(client)

    def kill(self):
        self.process.kill()
        self.process.wait()


@contextlib.contextmanager
def host_process(course_file, out, *words, inside=(), **options):
    """`inside` is a command that runs the server, and `options` are those of `Popen`."""
    command = [*inside, *ARENA, "host", course_file, "--out", out, "--port", "0", "--workers", "1"]
    with (
        subprocess.Popen([*command, *words], stdout=subprocess.PIPE, text=True, **options) as child,
        contextlib.ExitStack() as stack,
    ):
        stack.callback(child.terminate)
        announced = re.search(r"is running at (\S+)", child.stdout.readline())
        assert announced, "the server did not start"
        yield HostProcess(child, announced[1], stack)


def links_in(out):
    """By the person's name."""
    with Path(out, "private", "links.csv").open(encoding="utf-8") as file:
        return {row["name"]: row["link"] for row in csv.DictReader(file)}


def tokens_in(out):
    return {name: link.rpartition("/")[2] for name, link in links_in(out).items()}


def judged(client, upload_id):
    """Waits for the verdict, and returns the upload."""

    def with_verdict():
        upload = client.get(f"/api/uploads/{upload_id}").json()
        return upload["state"] not in ("waiting", "checking") and upload

    return eventually(with_verdict, 90, pause=0.2)
