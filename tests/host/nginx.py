"""A real nginx on loopback, with the block from the manual."""

import contextlib
import re
import socket
import subprocess
from pathlib import Path

from tests.support import ROOT, eventually, require

CONFIG = """\
daemon off;
master_process off;
pid nginx.pid;
error_log error.log;
events {{}}
http {{
    access_log access.log;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
{block}
}}
"""


class Nginx:
    def __init__(self, folder):
        require("nginx")
        require("openssl")
        self._folder = Path(folder).absolute()
        self._folder.mkdir()
        with socket.create_server(("127.0.0.1", 0)) as free:
            self._port = free.getsockname()[1]
        self.url = f"https://127.0.0.1:{self._port}/bots101"
        self.certificate = self._folder / "example.edu.pem"
        request = (
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes"
            " -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
            " -keyout example.edu.key -out example.edu.pem"
        )
        subprocess.run(request.split(), cwd=self._folder, check=True, capture_output=True)

    @contextlib.contextmanager
    def in_front_of(self, server_url):
        manual = (ROOT / "docs/hosting.md").read_text("utf-8")
        block = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
        for theirs, ours in (
            ("listen 443", f"listen 127.0.0.1:{self._port}"),
            ("http://127.0.0.1:8000", server_url),
            ("/etc/ssl", str(self._folder)),
        ):
            assert theirs in block
            block = block.replace(theirs, ours)
        (self._folder / "nginx.conf").write_text(CONFIG.format(block=block), "utf-8")
        with subprocess.Popen(["nginx", "-p", self._folder, "-c", "nginx.conf"]) as process:
            try:
                # nginx writes this file once it listens.
                eventually(lambda: (self._folder / "nginx.pid").exists() or process.poll())
                assert process.poll() is None
                yield
            finally:
                process.terminate()

    def logs(self):
        return "".join(path.read_text("utf-8") for path in self._folder.glob("*.log"))
