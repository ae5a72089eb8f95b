"""The benchmarks still play what they claim to, and judge rightly. No time is checked."""

import pytest

from benchmarks import scaling
from benchmarks.__main__ import main
from benchmarks.bench import Bench
from benchmarks.figure import Figure, Reference

PEER = Reference("peer", 0.002)


def cells(row):
    return [cell.strip() for cell in str(row).strip("|").split("|")]


@pytest.mark.parametrize(
    ("target", "ratio", "verdict"),
    [
        ({"at_most": 0.00009}, "0.05x", "at most 90 µs: MISSED"),
        ({"at_least": 0.00009}, "0.05x", "at least 90 µs: met"),
        ({"times_at_most": 4}, "0.05x", "at most 4x: met"),
        ({"times_at_least": 1.7}, "0.05x", "at least 1.7x: MISSED"),
        ({"times_faster": 19}, "20x faster", "at least 19x: met"),
        ({"times_faster": 25}, "20x faster", "at least 25x: MISSED"),
    ],
)
def test_a_row_shows_its_reference_ratio_and_verdict(target, ratio, verdict):
    figure = Figure("ours", 0.0001, "µs", PEER, **target)
    assert cells(figure) == ["ours", "100 µs", "peer: 2,000 µs", ratio, verdict]
    assert figure.missed == verdict.endswith("MISSED")


def test_the_command_measures_the_rules_and_says_how_to_get_the_original(capsys):
    status = main(["original", "rules", "--size", "0.001", "--repeats", "1"])
    printed = capsys.readouterr().out
    targets = [cells(line)[-1] for line in printed.splitlines() if "at least" in line]
    assert [target.split()[2] for target in targets] == 4 * ["20,000/s:"] + 2 * ["3,000/s:"]
    assert "not measured: give `--original" in printed
    assert status == ("MISSED" in printed)


def test_the_scaled_matches_do_ten_times_the_work(tmp_path):
    cases = scaling.cases(Bench(tmp_path, size=0.001), "robotrace")
    played = [scaling.timing(case.plan(), tmp_path / "match.arena") for case in cases]
    assert [timing.decisions for timing in played] == [4, 40, 4, 40]
