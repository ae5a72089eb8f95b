"""Reads YAML files of limited size. Values stay text, so `no` and `010` are not converted."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from arena.core import limits
from arena.core.errors import InputError
from arena.core.files.text_reader import read_text

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_INDENT = re.compile(r"^[ \t]+", re.MULTILINE)
_CURLY_QUOTED = re.compile(
    "(?<=: ) *[\u201c\u201e\u2018](.{0,1000}?)[\u201c\u201d\u2018\u2019](?= +#|$)", re.MULTILINE
)
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)  # a code fence, copied with a sample from Markdown
_NESTED_REMEDY = "Write one 'key: value' on each line, and indent what belongs together alike."


class YamlEntry(NamedTuple):
    key: str
    value: Any  # text, None, or lists and dicts of those
    line: int


class YamlMapping(list[YamlEntry]):
    """A mapping in a nested file."""


class YamlList(list[YamlEntry]):
    """A list in a nested file. Each item has the key of the list as its own key."""


def read_flat_mapping(path: Path) -> list[YamlEntry]:
    """Reads a file that has no nested keys. Indentation that is there by mistake is ignored."""
    text = _tidy_text(path).replace("\t", " ")
    try:
        try:
            return parse_mapping(text)
        except InputError:
            return parse_mapping(_INDENT.sub("", text))
    except InputError as error:
        raise error.in_file(path) from None


def read_nested_mapping(path: Path) -> YamlMapping:
    """Values are text, None, `YamlMapping` or `YamlList`, so that each knows its line."""
    try:
        document = _document(_tidy_text(path).expandtabs(4), _NESTED_REMEDY)
        record: YamlMapping = _value_with_lines(document, "", {}) if document else YamlMapping()
    except InputError as error:
        raise error.in_file(path) from None
    return record


def parse_mapping(text: str) -> list[YamlEntry]:
    """Returns the entries of one `key: value` document. An empty document has none."""
    document = _document(text, "Write one 'key: value' on each line.")
    return _entries(document, {}) if document else []


def _tidy_text(path: Path) -> str:
    text = _FENCE.sub("", read_text(path, limits.YAML_BYTES))
    return _CURLY_QUOTED.sub(_straight_quoted, text.replace(":\t", ": ").replace("\t#", " #"))


def _document(text: str, remedy: str) -> yaml.MappingNode | None:
    try:
        _check_size(text)
        documents = [node for node in yaml.compose_all(text, _Loader) if not _is_null(node)]
    except yaml.MarkedYAMLError as error:
        mark = error.context_mark or error.problem_mark
        if error.context and "block" in error.context and "parsing" in error.context:
            mark = error.problem_mark  # the context is only where the block began
        problem = f"not valid YAML ({error.problem}). {remedy}"
        raise InputError(problem, line=mark.line + 1 if mark else None) from None
    except yaml.YAMLError:
        raise InputError("not valid YAML (it holds a control character).") from None
    except UnicodeError:  # from a tag such as !%ED%A0%80
        raise InputError("not valid YAML (a tag after '!' is not valid text).") from None
    if not documents:
        return None
    if len(documents) > 1:
        raise InputError("a second YAML document begins. Remove '---'.", line=_line(documents[1]))
    if not isinstance(documents[0], yaml.MappingNode):
        problem = "expected lines of the form 'key: value', with a blank after the colon."
        raise InputError(problem, line=_line(documents[0]))
    return documents[0]


def _straight_quoted(curly: re.Match[str]) -> str:
    """Uses single quotes, because they keep the backslashes of a Windows path."""
    return "'" + curly[1].replace("'", "''") + "'"


def _check_size(text: str) -> None:
    """Runs on the event stream, because the C composer recurses without a limit of its own."""
    depth = aliases = 0
    for event in yaml.parse(text, _Loader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        aliases += isinstance(event, yaml.AliasEvent)
        if depth > limits.YAML_DEPTH:
            raise InputError(f"nested deeper than {limits.YAML_DEPTH} levels.", line=_line(event))
        if aliases > limits.YAML_ALIASES:
            raise InputError(f"more than {limits.YAML_ALIASES} aliases.", line=_line(event))


def _pairs(mapping: yaml.MappingNode) -> list[YamlEntry]:
    """Returns the entries of a mapping. Their values are still YAML nodes."""
    entries: dict[str, YamlEntry] = {}
    for key, value in mapping.value:
        if not isinstance(key, yaml.ScalarNode):
            raise InputError("a key must be a plain name.", line=_line(key))
        if key.value in entries:
            problem = f"'{key.value}' is already set in line {entries[key.value].line}. Keep one."
            raise InputError(problem, line=_line(key))
        entries[key.value] = YamlEntry(key.value, value, _line(key))
    return list(entries.values())


def _entries(mapping: yaml.MappingNode, built: dict[int, Any]) -> list[YamlEntry]:
    return [YamlEntry(key, _value(node, built), line) for key, node, line in _pairs(mapping)]


def _value_with_lines(node: yaml.Node, key: str, built: dict[int, Any]) -> Any:
    if isinstance(node, yaml.ScalarNode):
        return _value(node, built)
    if id(node) not in built:
        built[id(node)] = None
        kind: type[list[YamlEntry]]
        if isinstance(node, yaml.MappingNode):
            kind, parts = YamlMapping, _pairs(node)
        else:
            kind, parts = YamlList, [YamlEntry(key, item, _line(item)) for item in node.value]
        built[id(node)] = kind(
            YamlEntry(k, _value_with_lines(part, k, built), line) for k, part, line in parts
        )
    return built[id(node)]


def _value(node: yaml.Node, built: dict[int, Any]) -> Any:
    """Each node is built once, so aliases cannot multiply the work or form a loop."""
    if isinstance(node, yaml.ScalarNode):
        return None if _is_null(node) else node.value
    if id(node) not in built:
        built[id(node)] = None
        if isinstance(node, yaml.MappingNode):
            built[id(node)] = {entry.key: entry.value for entry in _entries(node, built)}
        else:
            built[id(node)] = [_value(item, built) for item in node.value]
    return built[id(node)]


def _is_null(node: yaml.Node) -> bool:
    return isinstance(node, yaml.ScalarNode) and not node.style and node.value in _NULLS


def _line(item: yaml.Node | yaml.Event) -> int:
    return item.start_mark.line + 1 if item.start_mark else 0
