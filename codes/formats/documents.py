"""JSON and YAML as trees whose lists know their lines."""

import re
from collections.abc import Iterator
from typing import Any

from ...support.errors import InputError
from .account import LineIndex, Lines
from .choice import Item
from .contents import Facts
from .trees import Listed, check_depth, tables_in

_MAX_YAML_BYTES = 2**21  # Its parser reads about 200 kB a second.
_YAML_TABLE = re.compile(
    r"^[ \t]*+(?:- )?[\"']?\w[\w .\"'/-]{0,80}+:(?:\s++|#.*+)*+(?:\[|- |\|)", re.MULTILINE
)
_JSON_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"|[\[\]]')


def json_tables(tree: Any, text: str) -> list[Item]:
    """The tables in the `tree` that `text` was parsed to."""
    lines = _lines_of_lists(text)
    remaining = iter(lines)
    located = _located(tree, remaining, 0)
    lost_a_list = next(remaining, None) is not None  # A key that is repeated replaces its value.
    return list(tables_in(tree if lost_a_list else located, "", Facts()))


def yaml_tables(text: str) -> list[Item]:
    """Empty if the text is no YAML. Every value is kept as text, so nothing is constructed."""
    if not _YAML_TABLE.search(text[:_MAX_YAML_BYTES]):
        return []
    if len(text) > _MAX_YAML_BYTES:
        raise InputError(f"a YAML file is limited to {_MAX_YAML_BYTES // 2**20} MiB")
    import yaml

    try:
        events = yaml.parse(text, yaml.BaseLoader)
        starts = (event for event in events if isinstance(event, yaml.NodeEvent))
        documents = [_yaml_node(start, events, 0) for start in starts]
    except yaml.YAMLError:
        return []
    mappings = (tree for tree in documents if isinstance(tree, dict))
    return [item for tree in mappings for item in tables_in(tree, "", Facts())]


def _lines_of_lists(text: str) -> list[Lines]:
    """The lines of each list in valid JSON, in the order of the opening brackets."""
    index, spans, unclosed = LineIndex(text), list[list[int]](), []
    for token in _JSON_STRING_OR_BRACKET.finditer(text):
        if token[0] == "[":
            unclosed.append(len(spans))
            spans.append([token.start()])
        elif token[0] == "]":
            spans[unclosed.pop()].append(token.start())
    return [index.lines(*span) for span in spans]


def _located(tree: Any, lines: Iterator[Lines], depth: int) -> Any:
    check_depth(depth)
    if isinstance(tree, dict):
        return {key: _located(value, lines, depth + 1) for key, value in tree.items()}
    if not isinstance(tree, list):
        return tree
    own = next(lines)
    return Listed([_located(each, lines, depth + 1) for each in tree], own)


def _yaml_node(start: Any, events: Iterator[Any], depth: int) -> Any:
    """The depth is checked as the events come, since the parser slows down with each level."""
    import yaml

    check_depth(depth)
    if isinstance(start, yaml.AliasEvent):
        raise InputError("YAML's aliases are not read: write the table out")
    first = start.start_mark.line + 1
    if isinstance(start, yaml.ScalarEvent):
        rows = start.value.strip().split("\n")
        return Listed(rows, Lines(first + 1, first + len(rows))) if rows[1:] else start.value
    children, last = [], first
    for event in events:
        if isinstance(event, yaml.CollectionEndEvent):
            break
        children.append(child := _yaml_node(event, events, depth + 1))
        last = (
            child.lines.last
            if isinstance(child, Listed) and child.lines
            else event.end_mark.line + 1
        )
    if isinstance(start, yaml.SequenceStartEvent):
        return Listed(children, Lines(first, last))
    keys = (key if isinstance(key, str) else "?" for key in children[::2])
    return dict(zip(keys, children[1::2], strict=True))
