"""Time limits for slow bots and hung bots, and how their CPU time is counted."""

import pytest

from tests.transports.matches import BOTS, faults, play, posix_only, script

pytestmark = posix_only


def kept_alive(folder, on_move):
    loop = f"""while read -r line; do case $line in
        command:*) command=${{line#* }} ;;
        ...) if [ "$command" = move ]; then {on_move}; fi; echo ... ;;
    esac; done"""
    script(folder / "bot.sh", loop)
    (folder / "bot.yaml").write_text("run: ./bot.sh\nkeep_alive: true\n")
    return folder


@pytest.fixture(scope="module")
def slow(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slow")
    on_move = """n=$((n + 1)); echo "call $n" >&2
        if [ $n = 2 ]; then echo "moves:"; sleep 1.2; echo "- up"; else echo "moves: [down]"; fi"""
    bots = [BOTS / "slow.py", BOTS / "slow.sh", kept_alive(folder / "alive", on_move)]
    return play(bots, folder, timeout=1)


@pytest.mark.parametrize("name", ["slow.py", "slow.sh", "alive"])
def test_slow_bot_keeps_its_memory_and_loses_only_the_late_answer(slow, name):
    player, replies = slow[name]
    assert faults(player) == {"timeout": 1}
    assert player.first_faults[0].round == 2
    down = {"moves": ["down"]}
    assert [reply.answer for reply in replies[1:]] == [down, None, down]
    assert [reply.output for reply in replies[1:]] == ["call 1\n", "call 2\n", "call 3\n"]


@pytest.fixture(scope="module")
def hung(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hung")
    bots = [BOTS / name for name in ("hung.py", "hung.sh", "hung_uninterruptible.py")]
    return play([*bots, kept_alive(folder / "alive", "sleep 600")], folder, 200, timeout=0.2)


@pytest.mark.parametrize(
    ("name", "out_in_round", "detail"),
    [
        ("hung.py", 2, "time.sleep(600)"),
        ("hung.sh", 2, ""),
        ("hung_uninterruptible.py", 2, ""),
        ("alive", 1, "must end with the line '...'"),
    ],
)
def test_hung_bot_soon_drops_out(hung, name, out_in_round, detail):
    player, replies = hung[name]
    assert list(faults(player)) == ["timeout"]
    assert player.out_in_round == out_in_round
    last = replies[out_in_round].faults[-1]
    assert last.cause.startswith("hung")
    assert detail in last.detail
    assert not any(reply.wall or reply.faults for reply in replies[out_in_round + 1 :])


def test_cpu_time_of_a_killed_bot_is_recorded(hung):
    assert hung["hung_uninterruptible.py"][1][2].cpu > 50_000


def test_loading_and_building_have_their_own_time_limit(tmp_path):
    script(tmp_path / "built" / "build.sh", "sleep 600")
    (tmp_path / "built" / "bot.yaml").write_text("build: ./build.sh\nrun: cat\n")
    bots = [BOTS / "hung_at_load.py", tmp_path / "built"]
    for player, _ in play(bots, tmp_path, settings={"start_timeout": 0.3}).values():
        assert (faults(player), player.out_in_round) == ({"timeout": 1}, 0)
        assert "over 0.3 s" in player.first_faults[0].cause


def test_cpu_time_includes_children(tmp_path):
    work = "i=0; while [ $i -lt 80000 ]; do i=$((i + 1)); done"
    program = script(tmp_path / "program" / "busy.sh", f'[ "$1" = move ] || exit 0; {work}')
    match = play([BOTS / "busy.py", program, kept_alive(tmp_path / "alive", work)], tmp_path, 2)
    assert all(reply.cpu >= 80_000 for reply in match["busy.py"][1][1:])
    assert match["busy.sh"][0].cpu_seconds > 0.015
    assert match["alive"][0].cpu_seconds > 0.015
