"""The benchmarks still play what they claim to. No time is checked."""

import pytest

from benchmarks import scaling
from benchmarks.__main__ import main
from benchmarks.bench import Bench
from benchmarks.figure import Figure, Reference

PEER = Reference("peer", 0.002)


def cells(row):
    return [cell.strip() for cell in str(row).strip("|").split("|")]


@pytest.mark.parametrize(("as_speedup", "ratio"), [(False, "0.05x"), (True, "20x faster")])
def test_a_row_shows_its_reference_and_ratio(as_speedup, ratio):
    figure = Figure("ours", 0.0001, "µs", PEER, as_speedup)
    assert cells(figure) == ["ours", "100 µs", "peer: 2,000 µs", ratio]


def test_the_command_measures_the_rules_and_says_how_to_get_apbcs_simulator(capsys):
    main(["original", "rules", "--size", "0.001", "--repeats", "1"])
    printed = capsys.readouterr().out
    assert sum(cells(line)[1].endswith("/s") for line in printed.splitlines()[2:]) == 6
    assert "not measured: give `--original" in printed


def test_the_scaled_matches_do_ten_times_the_work(tmp_path):
    cases = scaling.cases(Bench(tmp_path, size=0.001), "robotrace")
    played = [scaling.timing(case.plan(), tmp_path / "match.arena") for case in cases]
    assert [timing.decisions for timing in played] == [4, 40, 4, 40]
