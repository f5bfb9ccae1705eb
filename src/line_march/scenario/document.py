"""From bytes to a tree of text values that remembers its lines.

The tree is built from the YAML parser's events, since a stock loader keeps the last of two equal
keys silently, reads `010` as eight, and sets no limit on nesting or aliases.
"""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from typing import Any

import yaml

from line_march.scenario.ceilings import MAX_ITEMS, MAX_NESTING, MAX_VALUES
from line_march.scenario.problem import DECIMAL_COMMA, Place, Problem, show

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = frozenset(("", "~", "null", "Null", "NULL"))
# UTF-32's mark begins like UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACE = re.compile("[\u00a0\u2002-\u200a\u202f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")
# YAML refuses these, or takes them for line breaks, even in a comment.
_UNPRINTABLE = re.compile("[\x01-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
# What an East Asian keyboard types for ASCII.
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_CODE_FENCE = re.compile(r"^```[a-z]* *$", re.MULTILINE)
_TAB_INDENT = re.compile(r"^ *\t[ \t]*[^\s#]", re.MULTILINE)
_IS_DIGITS = re.compile(r"[-+]?[0-9]+").fullmatch
_TOO_DEEP = f"nesting is deeper than the limit of {MAX_NESTING} levels; check the brackets"


class _Keys(dict[str, Any]):
    lines: dict[Any, int]


class _Items(list[Any]):
    lines: dict[Any, int]
    split_number: int | None = None
    """The first item that, with a bare comma and the next, could be one number."""


def decode(data: bytes) -> str:
    """Read any Unicode form. Keys and values are ASCII, so a code page affects only comments."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # Without a mark, the zero bytes of ASCII letters give the form away.
    start = data[:200]
    if start.count(0) > len(start) // 4:
        big_endian = start[::2].count(0) > start[1::2].count(0)
        return data.decode("utf-16-be" if big_endian else "utf-16-le", "replace")
    return data.decode("utf-8", "replace")


def read_document(text: str) -> Any:
    """Parse YAML into dictionaries, lists, strings and None."""
    if "\0" in text:
        raise Problem("this is not a text file; give a scenario in YAML")
    text = _tidy(text)
    tab = _TAB_INDENT.search(text)
    if tab:
        row = text.count("\n", 0, tab.start()) + 1
        raise Problem("this line is indented with a tab; indent with spaces", line=row)
    # Only the parser written in C takes a tab for a space elsewhere.
    events = yaml.parse(text.replace("\t", " "), Loader=_LOADER)
    try:
        return _Builder(events).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise Problem(_explain(error), line=line) from None


def _explain(error: yaml.MarkedYAMLError) -> str:
    # The parser reads ahead, and may meet a limit of its own before we meet ours.
    if "nesting depth" in str(error.problem):
        return _TOO_DEEP
    begun = ""
    if error.context_mark and error.context:
        begun = f" {error.context} from line {error.context_mark.line + 1}"
    return (
        f"not valid YAML: {error.problem}{begun}; check indentation, brackets, quotes and "
        "the space after each colon"
    )


def _tidy(text: str) -> str:
    """Undo what editors and pasting do to a text, keeping its line numbers."""
    text = _INVISIBLE.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
    text = _UNPRINTABLE.sub("\ufffd", _ODD_SPACE.sub(" ", text))
    return _CODE_FENCE.sub("", text.translate(_FULL_WIDTH))


def line_of(document: Any, place: Place) -> int | None:
    """Find the line of a key, or else of the nearest thing above it that the file has."""
    line = None
    for step in place:
        if step not in getattr(document, "lines", ()):
            break
        line, document = document.lines[step], document[step]
    return line


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._count = 0

    def document(self) -> Any:
        found = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self._value(next(self._events), 0)
                if value is not None and found is not None:
                    raise Problem(
                        "a second document begins here; keep one scenario in a file",
                        line=_line(event),
                    )
                found = found if value is None else value
        if found is None:
            raise Problem("the file is empty; a scenario needs duration, march and robots")
        return found

    def _value(self, event: Any, depth: int) -> Any:
        before = self._count
        self._count += 1
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise Problem(
                    f"the alias {show(event.anchor)} has no finished anchor before it; add one",
                    line=_line(event),
                )
            value, size = self._anchors[event.anchor]
            self._count = before + size
        elif event.tag and not re.fullmatch(r"!|tag:yaml.org,2002:[a-z]+", event.tag):
            raise Problem(f"the tag {show(event.tag)} is not read; remove it", line=_line(event))
        elif isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else event.value
        elif depth >= MAX_NESTING:
            raise Problem(_TOO_DEEP, line=_line(event))
        elif isinstance(event, yaml.MappingStartEvent):
            value = self._keys(depth + 1)
        else:
            value = self._items(depth + 1)
        if self._count > MAX_VALUES:
            raise Problem(
                f"more than the limit of {MAX_VALUES:,} values, with aliases written out; "
                "make the scenario smaller",
                line=_line(event),
            )
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _keys(self, depth: int) -> _Keys:
        keys = _Keys()
        keys.lines = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            name = self._value(event, depth)
            if not isinstance(name, str):
                raise Problem(f"{show(name)} cannot be a key; use a word", line=_line(event))
            if name in keys and not _IS_DIGITS(name):
                raise Problem(
                    f"duplicate key, first given on line {keys.lines[name]}; keep one of them",
                    name,
                    line=_line(event),
                )
            try:
                keys[name] = self._value(next(self._events), depth)
            except Problem as problem:
                raise problem.under(name) from None
            keys.lines[name] = _line(event)
        if "<<" in keys:
            _merge(keys)
        return keys

    def _items(self, depth: int) -> _Items:
        items = _Items()
        items.lines = {}
        tight = []
        previous = None
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            if len(items) == MAX_ITEMS:
                raise Problem(
                    f"has more than the limit of {MAX_ITEMS:,} items; make the list shorter",
                    line=_line(event),
                )
            items.lines[len(items)] = _line(event)
            try:
                items.append(self._value(event, depth))
            except Problem as problem:
                raise problem.under(len(items)) from None
            if previous is not None:
                end, start = previous.end_mark, event.start_mark
                tight.append((end.line, end.column + 1) == (start.line, start.column))
            previous = event
        items.split_number = next(
            (
                index
                for index, is_tight in enumerate(tight)
                if is_tight and _is_one_number(*items[index : index + 2])
            ),
            None,
        )
        if not all(tight):
            _refuse_decimal_commas(items)
        return items


def _is_one_number(whole: Any, part: Any) -> bool:
    are_texts = isinstance(whole, str) and isinstance(part, str)
    return are_texts and bool(_IS_DIGITS(whole)) and part.isdigit()


def may_have_decimal_comma(value: Any) -> bool:
    """Tell whether a list was typed so that two of its items could be one number."""
    return isinstance(value, _Items) and value.split_number is not None


def _refuse_decimal_commas(items: _Items) -> None:
    """Catch `[1,5, 2]`, which would pass for a pose of three numbers."""
    index = items.split_number
    if index is not None and all(isinstance(item, str) and _IS_DIGITS(item) for item in items):
        raise Problem(
            f"{show(','.join(items[index : index + 2]))} could be one number or two; "
            f"{DECIMAL_COMMA}, and put a space after each comma in a list",
            line=items.lines[index],
        )


def _merge(keys: _Keys) -> None:
    """Apply YAML's `<<`: a section's own keys win, then those of the earlier sources."""
    sources, line = keys.pop("<<"), keys.lines.pop("<<")
    for source in sources if isinstance(sources, list) else [sources]:
        if not isinstance(source, _Keys):
            raise Problem(f"cannot merge {show(source)}; name a section", "<<", line=line)
        for name, value in source.items():
            keys.setdefault(name, value)
            keys.lines.setdefault(name, source.lines[name])


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
