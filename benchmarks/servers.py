"""The games that are played over TCP."""

from collections.abc import Iterator

from benchmarks import roborally_server, skyport_server
from benchmarks.bench import Bench
from benchmarks.figure import Figure


def figures(bench: Bench) -> Iterator[Figure]:
    if "roborally" in bench.games:
        yield from roborally_server.figures(bench)
    if "skyport" in bench.games:
        yield from skyport_server.figures(bench)
