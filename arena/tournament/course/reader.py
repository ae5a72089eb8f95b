"""Reads a course file. docs/course-file.md describes it."""

import contextlib
import dataclasses
import glob
import os
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from arena.core import limits
from arena.core.config import SettingOverride, build_settings, convert, map_beside, normalised_key
from arena.core.errors import InputError, Warn, did_you_mean
from arena.core.files.folder_walk import is_clutter
from arena.core.files.yaml_reader import YamlEntry, YamlList, YamlMapping, read_nested_mapping
from arena.core.registry import GameBox, find_file, find_game
from arena.core.settings import Settings
from arena.core.text import one_line
from arena.tournament.course.spec import (
    GENERATED,
    SEED,
    Contest,
    Course,
    Format,
    Rule,
    SandboxMode,
    TeamChoice,
    read_course_seed,
    read_map,
    read_seats,
)
from arena.tournament.course.times import read_local_time, read_timezone
from arena.tournament.downloads.recognition import FOLDER, PLATFORMS
from arena.tournament.records import Adjustment
from arena.tournament.submissions.team_names import reference_names, split_pick
from arena.transports.sandbox.limits import SandboxLimits
from arena.unpacking.file_names import plain_name

VERSION = 1

_COURSE_KEYS = (
    "version",
    "title",
    "sandbox",
    "seed",
    "roster",
    "aliases",
    "games",
    "timezone",
    "join_code",
)
_GAME_KEYS = (
    *("game", "submissions", "references", "config", "settings", "maps", "format", "seats"),
    *("matches", "swiss_rounds", "final", "limits", "grading", "weight"),
    *("platform", "handout", "teams", "deadline"),
)
_TEAM_KEYS = ("bot", "name", "exclude", "points", "add_points", "reason")
_RULE_KEYS = ("points", "works", "beats", "share", "rank")
_FROM_HERE = "Give the path from the folder of this file."
_MOST = 1_000_000  # of points, weights and limits; it also keeps out infinity

_Keys = dict[str, YamlEntry]


def read_course(path: Path, warn: Warn, game: str | None = None) -> Course:
    """With `game`, reads only that contest and not its submissions, as `arena check` needs."""
    return _CourseFile(path, warn).course(game)


def read_hosted_course(path: Path, warn: Warn) -> Course:
    """For `arena host`, where the students upload their bots and `submissions` is not read."""
    return _CourseFile(path, warn, is_hosted=True).course(None)


class _CourseFile:
    def __init__(self, path: Path, warn: Warn, *, is_hosted: bool = False) -> None:
        self._is_hosted = is_hosted
        self._path = path
        self._warn = warn
        self._path_words: list[str] = []

    def course(self, game: str | None) -> Course:
        mapping = read_nested_mapping(self._path, _COURSE_KEYS)
        if not mapping:
            raise InputError("is empty. Write 'games:', and the games below it.", self._path)
        for entry in mapping:  # first, since a later version may have other keys
            if normalised_key(entry.key) == "version" and self._value(entry, int, 1) > VERSION:
                problem = f"this arena reads version {VERSION}, not {entry.value}."
                raise self._error(entry, f"{problem} Upgrade the arena.")
        keys = self._keys(YamlEntry("the course", mapping, 1), _COURSE_KEYS)
        if "games" not in keys:
            raise InputError("names no game. Add 'games:', and the games below it.", self._path)
        contests: dict[str, Contest] = {}
        blocks = self._mapping(keys["games"])
        for entry in blocks if game is None else [self._block(game, blocks, keys["games"])]:
            if normalised_key(entry.key) in contests:
                raise self._error(entry, f"'{entry.key}' is there twice. Rename one.")
            contests[normalised_key(entry.key)] = self._contest(entry, has_teams=game is None)
        return Course(
            one_line(self._get(keys, "title", str, self._path.stem), limits.CAUSE_CHARS),
            self._get(keys, "sandbox", SandboxMode, "auto"),
            read_course_seed(self._override(keys["seed"])) if "seed" in keys else SEED,
            list(contests.values()),
            self._existing(keys["roster"]) if "roster" in keys and game is None else None,
            self._get(keys, "aliases", bool, False),
            self._timezone(keys, any(contest.deadline for contest in contests.values())),
            self._get(keys, "join_code", str, "").strip(),
            tuple(self._path_words),
        )

    def _timezone(self, keys: _Keys, has_deadline: bool) -> str:
        """Only a server needs the zone. A student's computer may have no list of zones."""
        if not self._is_hosted:
            return "UTC"
        if "timezone" not in keys:
            if has_deadline:
                self._warn(f"{self._path}: there is no 'timezone', so the deadlines are in UTC.")
            return "UTC"
        with self._at(keys["timezone"]):
            return read_timezone(self._value(keys["timezone"], str))

    def _deadline(self, entry: YamlEntry) -> datetime:
        with self._at(entry):
            return read_local_time(self._value(entry, str))

    def _block(self, game: str, blocks: YamlMapping, games: YamlEntry) -> YamlEntry:
        """Finds a contest by its name, or else by its game."""
        found = [one for one in blocks if normalised_key(one.key) == normalised_key(game)] or [
            one
            for one in blocks
            if normalised_key(self._get(self._keys(one, _GAME_KEYS), "game", str, ""))
            == normalised_key(game)
        ]
        if len(found) != 1:
            problem = f"this course has {'more than one' if found else 'no'} '{game}'."
            names = ", ".join(one.key for one in found or blocks)
            raise self._error(games, f"{problem} In place of the game, name one of: {names}.")
        return found[0]

    def _contest(self, entry: YamlEntry, *, has_teams: bool) -> Contest:
        keys = self._keys(entry, _GAME_KEYS)
        with self._at(keys.get("game", entry)):
            box = find_game(self._get(keys, "game", str, entry.key))
        sources = []
        if self._is_hosted and "submissions" in keys:
            problem = "a server takes only uploads, so 'submissions' is not read."
            self._warn(str(self._error(keys["submissions"], problem)))
        elif has_teams and not self._is_hosted:
            if "submissions" not in keys:
                remedy = "Add 'submissions: FOLDER', or take uploads with `arena host`."
                raise self._error(entry, f"{entry.key} has no entries. {remedy}")
            sources = self._sources(keys["submissions"])
        references = [self._bundled_or_file(one, box) for one in _items(keys.get("references"))]
        settings = self._settings(keys, box)
        seats = read_seats(self._override(keys["seats"]) if "seats" in keys else None, box)
        form = self._get(keys, "format", Format, "round-robin")
        if "swiss_rounds" in keys and form != "swiss":
            raise self._error(keys["swiss_rounds"], "swiss_rounds needs 'format: swiss'.")
        final = self._get(keys, "final", int, 0, 0, _MOST)
        if final == 1:
            raise self._error(keys["final"], "a final needs 2 bots or more. For none, write 0.")
        names = reference_names(references)
        return Contest(
            name=one_line(entry.key, limits.NAME_CHARS),
            box=box,
            settings=settings,
            maps=self._maps(entry, keys, box, settings, seats),
            sources=sources,
            platform=self._platform(keys["platform"]) if "platform" in keys else "",
            choices=self._choices(keys["teams"]) if "teams" in keys else [],
            handout=self._handout(keys.get("handout"), must_exist=has_teams),
            references=references,
            format=form,
            seats=seats,
            matches=self._get(keys, "matches", int, 1, 1, limits.MATCHES),
            swiss_rounds=self._get(keys, "swiss_rounds", int, 1, 1, 1000),
            final=final,
            limits=self._limits(keys.get("limits")),
            grading=[self._rule(one, names) for one in _items(keys.get("grading"))],
            weight=self._get(keys, "weight", float, 1.0, 0, _MOST),
            deadline=self._deadline(keys["deadline"]) if "deadline" in keys else None,
            defaults=frozenset({"matches", "swiss_rounds"} - keys.keys()),
        ).with_submissions([])

    def _sources(self, entry: YamlEntry) -> list[list[Path]]:
        """For each source: the items in its folder, the matches of its pattern, or its file."""
        sources: list[list[Path]] = []
        seen: set[Path] = set()
        for item in _items(entry):
            path = self._path.parent / self._path_word(item)
            # pathlib raises on names that cannot exist.
            paths = list(path.iterdir()) if os.path.isdir(path) else self._matches(item)  # noqa: PTH112
            paths = sorted(path for path in paths if not _is_hidden_or_clutter(path))
            if not paths:
                raise self._error(item, f"there are no submissions at '{item.value}'. {_FROM_HERE}")
            sources.append([path for path in paths if path not in seen])
            seen.update(paths)
        return [source for source in sources if source]

    def _matches(self, item: YamlEntry) -> list[Path]:
        word, folder = self._path_word(item), self._path.parent
        if os.path.exists(folder / word):  # noqa: PTH110
            return [folder / word]
        return sorted(folder / one for one in glob.glob(word, root_dir=folder))  # noqa: PTH207

    def _existing(self, entry: YamlEntry) -> Path:
        path = self._path.parent / self._path_word(entry)
        if not os.path.isfile(path):  # noqa: PTH113
            raise self._error(entry, f"there is no file '{entry.value}'. {_FROM_HERE}")
        return path

    def _handout(self, entry: YamlEntry | None, *, must_exist: bool) -> list[Path]:
        """A student who checks a bot may have the course file, but not the same folders."""
        found = []
        for item in _items(entry):
            if not (paths := self._matches(item)) and must_exist:
                raise self._error(item, f"there is no handout at '{item.value}'. {_FROM_HERE}")
            found += paths
        return found

    def _platform(self, entry: YamlEntry) -> str:
        names = {normalised_key(one.title): name for name, one in PLATFORMS.items()}
        names |= {name: name for name in (*PLATFORMS, FOLDER)} | {"auto": ""}
        word = self._value(entry, str)
        if normalised_key(word) not in names:
            known = ["auto", FOLDER, *PLATFORMS]
            hint = did_you_mean(word, known) or f" Write one of: {', '.join(known)}."
            raise self._error(entry, f"the arena knows no platform '{word}'.{hint}")
        return names[normalised_key(word)]

    def _choices(self, entry: YamlEntry) -> list[TeamChoice]:
        return [self._choice(one) for one in self._mapping(entry)]

    def _choice(self, entry: YamlEntry) -> TeamChoice:
        keys = self._keys(entry, _TEAM_KEYS)
        reason = one_line(self._get(keys, "reason", str, ""), limits.CAUSE_CHARS)
        is_excluded, is_added = self._get(keys, "exclude", bool, False), "add_points" in keys
        if is_added and "points" in keys:
            raise self._error(entry, f"{entry.key} has 'points' and 'add_points'. Keep one.")
        adjustment = None
        if points := keys.get("add_points") or keys.get("points"):
            if is_excluded:
                raise self._error(points, "an excluded team gets no points. Keep one of the two.")
            if not reason:
                raise self._error(points, "a change of points needs a 'reason' for the team.")
            if not is_added and str(points.value).startswith(("+", "-")):
                problem = "'points' replaces the team's points, and so has no sign."
                raise self._error(points, f"{problem} To add or subtract, write 'add_points'.")
            adjustment = Adjustment(self._value(points, float, -_MOST, _MOST), reason, is_added)
        return TeamChoice(
            team=plain_name(entry.key),
            file=self._path,
            line=entry.line,
            bot=self._get(keys, "bot", str, "").replace("\\", "/"),
            name=one_line(plain_name(self._get(keys, "name", str, "")), limits.NAME_CHARS),
            is_excluded=is_excluded,
            adjustment=adjustment,
            reason=reason,
        )

    def _bundled_or_file(self, item: YamlEntry, box: GameBox) -> str:
        word = self._path_word(item)
        if word in box.bots:
            return word
        file, pick = split_pick(word)
        if not os.path.exists(self._path.parent / file):  # noqa: PTH110
            if word.lower() in box.bots:
                return word.lower()
            hint = did_you_mean(word, box.bots) or f" The bundled ones are: {', '.join(box.bots)}."
            raise self._error(item, f"there is no bot '{item.value}', as a file or bundled.{hint}")
        return f"{(self._path.parent / file).absolute()}{f':{pick}' if pick else ''}"

    def _settings(self, keys: _Keys, box: GameBox) -> Settings:
        overrides = []
        if "config" in keys:
            word = self._path_word(keys["config"])
            beside = self._path.parent / word
            with self._at(keys["config"]):
                name = str(beside) if os.path.isfile(beside) else word  # noqa: PTH113
                overrides = box.read_config(str(find_file(name, box.configs, "config")))
        lines: dict[str, int] = {}
        for entry in self._mapping(keys["settings"]) if "settings" in keys else ():
            if (first := lines.setdefault(normalised_key(entry.key), entry.line)) != entry.line:
                raise self._error(entry, f"'{entry.key}' is already set in line {first}. Keep one.")
            overrides.append(self._override(entry))
        settings: Settings = build_settings(box.game.settings_type, overrides)
        return settings

    def _maps(
        self, contest: YamlEntry, keys: _Keys, box: GameBox, settings: Settings, seats: int
    ) -> list[tuple[str, str | None]]:
        maps = []
        line = keys.get("settings", contest).line
        for item in _items(keys.get("maps")) or [YamlEntry("map", settings.map or GENERATED, line)]:
            name = map_beside(self._path_word(item), self._path, item.line)
            with self._at(item):
                maps.append(read_map(name, box, settings, seats, self._warn))
        return maps

    def _limits(self, entry: YamlEntry | None) -> SandboxLimits:
        names = [field.name for field in dataclasses.fields(SandboxLimits)]
        keys = self._keys(entry, names) if entry else {}
        return SandboxLimits(
            **{name: self._value(one, int, 1, _MOST) for name, one in keys.items()}
        )

    def _rule(self, entry: YamlEntry, references: list[str]) -> Rule:
        keys = self._keys(entry, _RULE_KEYS)
        points = self._get(keys, "points", float, 0.0, 0, _MOST)
        if set(keys) == {"points", "works"} and self._value(keys["works"], bool):
            return Rule("works", points)
        if set(keys) == {"points", "rank"}:
            return Rule("rank", points, rank=self._value(keys["rank"], int, 1, _MOST))
        if set(keys) != {"points", "beats", "share"}:
            forms = "'works: yes', 'rank: N', or 'beats: BOT' with 'share: 70%'"
            raise self._error(entry, f"a rule has 'points', and one of: {forms}.")
        name = self._value(keys["beats"], str)
        alike = [one for one in references if normalised_key(one) == normalised_key(name)]
        name = alike[0] if len(alike) == 1 else name
        if name not in references:
            hint = did_you_mean(name, references) or " Add it to 'references'."
            raise self._error(keys["beats"], f"'{name}' is not a reference bot of this game.{hint}")
        return Rule("beats", points, reference=name, share=self._share(keys["share"]))

    def _share(self, entry: YamlEntry) -> float:
        text = self._value(entry, str)
        number: float = self._value(entry._replace(value=text.removesuffix("%")), float, 0, 100)
        if text.endswith("%"):
            return number / 100
        if number > 1:
            raise self._error(entry, f"share cannot be {text}. Write {text}%, or {number / 100:g}.")
        return number

    def _keys(self, entry: YamlEntry, known: Sequence[str]) -> _Keys:
        """The keys by their standard spelling. A key without a value is left out."""
        names = {normalised_key(name): name for name in known}
        keys: _Keys = {}
        for one in self._mapping(entry):
            name = names.get(normalised_key(one.key))
            if name is None:
                hint = did_you_mean(one.key, known) or (
                    f" Check its indentation. The keys here are: {', '.join(known)}."
                )
                raise self._error(one, f"{entry.key} has no key '{one.key}'.{hint}")
            if name in keys:
                problem = f"'{one.key}' is already set in line {keys[name].line}. Keep one."
                raise self._error(one, problem)
            keys[name] = one
        return {name: one for name, one in keys.items() if one.value not in (None, [])}

    def _mapping(self, entry: YamlEntry) -> YamlMapping:
        if not isinstance(entry.value, YamlMapping):
            remedy = "Indent them below it, with a blank after each colon and no dash."
            raise self._error(entry, f"{entry.key} needs lines of the form 'key: value'. {remedy}")
        return entry.value

    def _get(self, keys: _Keys, name: str, wanted: Any, default: Any, *bounds: float) -> Any:
        return self._value(keys[name], wanted, *bounds) if name in keys else default

    def _value(self, entry: YamlEntry, wanted: Any, *bounds: float) -> Any:
        return convert(self._override(entry), wanted, *bounds)

    def _override(self, entry: YamlEntry) -> SettingOverride:
        if isinstance(entry.value, list):
            raise self._error(entry, f"{entry.key} takes one value, on the same line.")
        return SettingOverride(entry.key, entry.value, self._path, entry.line)

    def _path_word(self, entry: YamlEntry) -> str:
        word: str = self._value(entry, str)
        word = os.path.expanduser(word.replace("\\", "/"))  # noqa: PTH111
        self._path_words.append(word)
        return word

    def _error(self, entry: YamlEntry, problem: str) -> InputError:
        return InputError(problem, self._path, entry.line)

    @contextlib.contextmanager
    def _at(self, entry: YamlEntry) -> Iterator[None]:
        """Adds the file and line to errors that have none."""
        try:
            yield
        except InputError as error:
            raise (error if error.file else self._error(entry, error.problem)) from None


def _items(entry: YamlEntry | None) -> list[YamlEntry]:
    """One value may stand for a list of one."""
    if entry is None:
        return []
    return entry.value if isinstance(entry.value, YamlList) else [entry]


def _is_hidden_or_clutter(path: Path) -> bool:
    return path.name.startswith(".") or is_clutter(path.name)
