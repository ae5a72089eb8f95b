"""Runs one target under atheris, until the time is up or an input fails, hangs or fills memory."""

import argparse
import importlib
import os
import re
import sys
from pathlib import Path
from random import Random

import atheris

from fuzz.target import Target

_MODULES = ("maps", "roborally", "skyport", "replays")
_DEFAULTS = ["-max_total_time=180", "-timeout=30", "-rss_limit_mb=2048", "-max_len=65536"]
_DEFAULTS += ["-mutate_depth=2", "-cross_over=0"]  # or hardly an input would be accepted

# Changing any bytes at all nearly always breaks a line's syntax, and so gets no further.
_TOKEN = re.compile(rb'"(?:[^"\\\n]|\\.)*"|-?\w+')
_VALUE = re.compile(rb"\[[^\[\]\n]*\]|\{[^{}\n]*\}|-?\d+")
_LINE = re.compile(rb".+\n?")
_NUMBERS = (0, 1, -1, 2, 7, 100, -100, 10**6, 2**31, 2**63, -(2**63) - 1, 10**30, 10**400)
_EDGES = (
    *(b"%d" % number for number in _NUMBERS),
    *(b"", b"null", b"[]", b"{}", b'""', b"1e308", rb'"\ud800"', rb'"\u001b\n"', b"\xc2\xb2"),
    *(b"9" * 5000, b"[" * 900 + b"]" * 900),
)


def _mutate(data: bytes, most: int, seed: int) -> bytes:
    random = Random(seed)
    parts = list(random.choice((_TOKEN, _VALUE, _LINE)).finditer(data))
    if not parts or random.random() < 0.3:
        return atheris.Mutate(data, most)
    part, other = random.choices(parts, k=2)
    changed = atheris.Mutate(part[0], len(part[0]) + 16)
    new = random.choice((changed, other[0], part[0] + other[0], *random.choices(_EDGES, k=2)))
    return (data[: part.start()] + new + data[part.end() :])[:most]


def main() -> None:
    targets: dict[str, Target] = {}
    for module in _MODULES:
        targets |= importlib.import_module(f"fuzz.{module}").TARGETS
    parser = argparse.ArgumentParser("python -m fuzz", description=__doc__)
    parser.add_argument("target", choices=targets)
    parser.add_argument("folder", type=Path, help="keeps the corpus, and the input that failed")
    more = f"for libFuzzer, after {' '.join(_DEFAULTS)}"
    parser.add_argument("flags", nargs=argparse.REMAINDER, help=more)
    options = parser.parse_args()
    target, folder = targets[options.target], options.folder.resolve()
    corpus = folder / options.target
    corpus.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    for number, seed in enumerate(target.seeds()):
        if not target.feed(seed):
            sys.exit(f"Seed {number} is refused, so the target would test little.")
        (corpus / f"seed-{number}").write_bytes(seed)
    arguments = [sys.argv[0], str(corpus), *_DEFAULTS, *options.flags]
    atheris.Setup(arguments, target.feed, custom_mutator=_mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    with atheris.instrument_imports(include=["arena"]):  # games import much when first used
        main()
