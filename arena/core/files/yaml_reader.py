"""Reads YAML files of limited size. Values stay text, so `no` and `010` are not converted."""

import re
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from arena.core import limits
from arena.core.errors import InputError
from arena.core.files.text_reader import read_text
from arena.core.text import normalised_key

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_INDENT = re.compile(r"^[ \t]+", re.MULTILINE)
_CURLY_QUOTED = re.compile(
    "(?<=: ) *[\u201c\u201e\u2018](.{0,1000}?)[\u201c\u201d\u2018\u2019](?= +#|$)", re.MULTILINE
)
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)  # a code fence, copied with a sample from Markdown
_MERGE = "<<"
_FLAT_REMEDY = "Write one 'key: value' on each line."
_NESTED_REMEDY = "Write one 'key: value' on each line, and indent what belongs together alike."


class YamlEntry(NamedTuple):
    key: str
    value: Any  # text, None, or lists and dicts of those
    line: int


class YamlMapping(list[YamlEntry]):
    """A mapping in a nested file."""


class YamlList(list[YamlEntry]):
    """A list in a nested file. Each item has the key of the list as its own key."""


def read_flat_mapping(path: Path, known: Iterable[str] | None = None) -> list[YamlEntry]:
    """Reads a file that has no nested keys. Indentation that is there by mistake is ignored."""
    text = _tidy_text(path).replace("\t", " ")
    try:
        try:
            document = _document(text, _FLAT_REMEDY)
        except InputError:
            document = _document(_INDENT.sub("", text), _FLAT_REMEDY)
        return _entries(_as_typed(document, known), {}) if document else []
    except InputError as error:
        raise error.in_file(path) from None


def read_nested_mapping(path: Path, known: Iterable[str] | None = None) -> YamlMapping:
    """Values are text, None, `YamlMapping` or `YamlList`, so that each knows its line."""
    try:
        document = _document(_tidy_text(path).expandtabs(4), _NESTED_REMEDY)
        if not document:
            return YamlMapping()
        record: YamlMapping = _value_with_lines(_as_typed(document, known), "", {})
    except InputError as error:
        raise error.in_file(path) from None
    return record


def parse_mapping(text: str) -> list[YamlEntry]:
    """Returns the entries of one `key: value` document. An empty document has none."""
    document = _document(text, _FLAT_REMEDY)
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


def _as_typed(document: yaml.MappingNode, known: Iterable[str] | None) -> yaml.MappingNode:
    """Resolves merges and refuses split numbers, which occur only in files that people type.

    A block at the top that is merged elsewhere, such as `defaults: &base`, is only a template. It
    is left out if the caller gives the `known` keys of the file, and its key is none of them.
    """
    merger = _Merger()
    seen, waiting = set(), list[yaml.Node]([document])
    while waiting:
        node = waiting.pop()
        if node in seen:
            continue
        seen.add(node)
        if isinstance(node, yaml.MappingNode):
            merger.merge_into(node)
            waiting += [value for _, value in node.value]
        elif isinstance(node, yaml.SequenceNode):
            waiting += node.value
    if known is not None:
        real = set(map(normalised_key, known))
        document.value = [
            (key, value)
            for key, value in document.value
            if value not in merger.bases
            or normalised_key(str(key.value)) in real
            or _line(value) < _line(key)  # `key: *base` uses the template
        ]
    return document


class _Merger:
    """Replaces `<<: *base` by the keys of the base. Own keys win, and then the earlier bases."""

    def __init__(self) -> None:
        self.bases: set[yaml.Node] = set()
        self._is_done: dict[yaml.Node, bool] = {}  # so that aliases cannot multiply the work

    def merge_into(self, mapping: yaml.MappingNode) -> None:
        if mapping in self._is_done:
            if not self._is_done[mapping]:
                raise InputError("'<<' merges this block into itself.", line=_line(mapping))
            return
        self._is_done[mapping] = False
        _refuse_split_numbers(mapping)
        merges = [(key, value) for key, value in mapping.value if _is_merge(key)]
        if len(merges) > 1:
            problem = "'<<' is there twice. To merge several blocks, write '<<: [*one, *other]'."
            raise InputError(problem, line=_line(merges[1][0]))
        for key, value in merges:
            mapping.value.remove((key, value))
            taken = {normalised_key(entry.key) for entry in _pairs(mapping)}
            for base in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                if not isinstance(base, yaml.MappingNode):
                    problem = "'<<' needs a block of 'key: value' lines, as in '<<: *base'."
                    raise InputError(problem, line=_line(key))
                self.merge_into(base)
                self.bases.add(base)
                names = [normalised_key(entry.key) for entry in _pairs(base)]
                pairs = zip(names, base.value, strict=True)
                mapping.value += [pair for name, pair in pairs if name not in taken]
                taken.update(names)
        self._is_done[mapping] = True


def _is_merge(key: yaml.Node) -> bool:
    return key.value == _MERGE and isinstance(key, yaml.ScalarNode) and not key.style


def _refuse_split_numbers(mapping: yaml.MappingNode) -> None:
    """YAML reads `{points: 2,5}` as `points: 2`, and a key `5` without a value."""
    for (key, before), (after, value) in pairwise(mapping.value if mapping.flow_style else ()):
        are_text = all(isinstance(node, yaml.ScalarNode) for node in (key, before, after))
        if (
            are_text
            and _is_null(value)
            and before.value[-1:].isdigit()
            and after.value[:1].isdigit()
        ):
            problem = (
                f"inside {{...}} a comma ends the value, so '{key.value}: {before.value},"
                f"{after.value}' is split in two. Write the number without a comma: "
                "2.5 for two and a half, 1000 for a thousand."
            )
            raise InputError(problem, line=_line(after))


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
