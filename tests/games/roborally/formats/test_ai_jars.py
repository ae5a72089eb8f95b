"""The command that starts an AI jar. These tests need no Java."""

import zipfile
from pathlib import Path

from arena.games.roborally.formats.ai_jars import ai_command


def write_jar(code):
    with zipfile.ZipFile("team.jar", "w") as jar:
        jar.writestr("team/Ai.class", code)
    return Path("team.jar")


def test_the_command_runs_a_launcher_source_that_exists():
    command = ai_command(write_jar("createAIClient getAIProfiles"), "play", "Easy")
    *_, launcher, action, class_path, profile, ai_class = command
    assert (action, class_path, profile, ai_class) == ("play", "team.jar", "Easy", "team.Ai")
    assert f"public class {Path(launcher).stem} " in Path(launcher).read_text(encoding="utf-8")


def test_a_jar_without_an_ai_class_has_no_command():
    assert ai_command(write_jar("createAIClient"), "play") is None
