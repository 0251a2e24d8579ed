"""Numbers as spreadsheets write them, with either decimal mark and with grouped thousands."""

import re
from collections.abc import Mapping
from numbers import Real

from learnwalk.errors import LearnwalkError

_OTHER_MARK = {".": ",", ",": "."}


def _numeral(mark: str) -> re.Pattern[str]:
    separator = f"[{_OTHER_MARK[mark]} '’]"
    # Groups of two before the last are the Indian way: 1,00,000.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{separator}\d\d\d?)*{separator}\d\d\d"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?")


_NUMERALS = {mark: _numeral(mark) for mark in _OTHER_MARK}
_LONGEST = 150
_USUAL_MARKS = {";": ",", "\t": ".,"}


def parse_number(text: str, mark: str) -> float | None:
    """The value of `text` where `mark` is the decimal mark, or None. Whole values are ints."""
    text = " ".join(text.split()).removeprefix("'")
    if len(text) > _LONGEST or not _NUMERALS[mark].fullmatch(text):
        return None
    value = float(re.sub(f"[{_OTHER_MARK[mark]} '’]", "", text).replace(mark, "."))
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def is_number(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, Real)
    return cell.isdecimal() or any(parse_number(cell, mark) is not None for mark in _NUMERALS)


def decimal_mark(
    weights: Mapping[str, int], firsts: Mapping[str, int], delimiter: str, origin: object
) -> tuple[str, list[str]]:
    """The decimal mark of a table, and any doubt of it, given each numeral's first line.

    1,234 can be read both ways. Another numeral in the table may settle it, such as 0,5, or a
    first sentence, which is whole.
    """
    certain: dict[str, tuple[int, str]] = {}
    doubtful: list[tuple[int, str]] = []
    grouped: dict[str, tuple[int, str]] = {}
    usual = _USUAL_MARKS.get(delimiter, ".")
    # Where every number of a column has the usual mark, that is a format with three decimals.
    columns = [column for column in (firsts, weights if len(weights) > 1 else {}) if column]
    decimal = [
        sign
        for sign in usual
        if delimiter == "," or any(all(sign in text for text in column) for column in columns)
    ]
    for numerals in (weights, firsts):
        for text, line in numerals.items():
            if "." not in text and "," not in text:
                continue
            values = {mark: parse_number(text, mark) for mark in _NUMERALS}
            marks = [mark for mark, value in values.items() if value is not None]
            sign = "." if "." in text else ","
            if len(marks) == 2 and numerals is firsts and sign not in decimal:
                grouped.setdefault(_OTHER_MARK[sign], (line, text))
            elif len(marks) == 1:
                certain.setdefault(marks[0], (line, text))
            elif marks and ("," in text or delimiter == ";"):
                # Outside the semicolon's countries, a point is a decimal point.
                doubtful.append((line, text))
    doubts = [
        f"{origin}, line {line}: {text!r} was read as {parse_number(text, mark)}, since sentences "
        "are whole. If it is a decimal, number the sentences from 1, or use --events with a time."
        for mark, (line, text) in grouped.items()
        if not certain and _OTHER_MARK[mark] in usual
    ]
    certain = certain or grouped
    if len(certain) == 2:
        (line, text), (other_line, other_text) = sorted(certain.values())
        raise LearnwalkError(
            f"{origin}, line {line} and line {other_line}: {text!r} and {other_text!r} use "
            "different decimal marks. Use one throughout, and no thousands separators."
        )
    if doubtful and not certain:
        line, text = min(doubtful)
        raise LearnwalkError(
            f"{origin}, line {line}: {text!r} could be {parse_number(text, '.')} or "
            f"{parse_number(text, ',')}. Save the table without thousands separators, "
            "or with a number of decimals other than three."
        )
    return next(iter(certain), "."), doubts
