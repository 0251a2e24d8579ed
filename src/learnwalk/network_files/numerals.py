"""Numbers as spreadsheets write them, with either decimal mark and with grouped thousands."""

import re
from collections.abc import Mapping

from learnwalk.errors import LearnwalkError

_OTHER_MARK = {".": ",", ",": "."}


def _numeral(mark: str) -> re.Pattern[str]:
    separator = f"[{_OTHER_MARK[mark]} '’]"
    # Groups of two before the last are the Indian way: 1,00,000.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{separator}\d\d\d?)*{separator}\d\d\d"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?")


_NUMERALS = {mark: _numeral(mark) for mark in _OTHER_MARK}
_LONGEST = 150


def parse_number(text: str, mark: str) -> float | None:
    """The value of `text` where `mark` is the decimal mark, or None. Whole values are ints."""
    text = " ".join(text.split()).removeprefix("'")
    if len(text) > _LONGEST or not _NUMERALS[mark].fullmatch(text):
        return None
    value = float(re.sub(f"[{_OTHER_MARK[mark]} '’]", "", text).replace(mark, "."))
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def decimal_mark(
    weights: Mapping[str, int], firsts: Mapping[str, int], delimiter: str, origin: object
) -> str:
    """The decimal mark of a table, given the line on which each numeral first stands.

    1,234 can be read both ways. Another numeral in the table may settle it, such as 0,5, or a
    first sentence, which is whole.
    """
    certain: dict[str, tuple[int, str]] = {}
    doubtful: list[tuple[int, str]] = []
    for numerals in (weights, firsts):
        for text, line in numerals.items():
            if "." not in text and "," not in text:
                continue
            values = {mark: parse_number(text, mark) for mark in _NUMERALS}
            marks = [mark for mark, value in values.items() if value is not None]
            if len(marks) == 2 and numerals is firsts and not (delimiter == "," and "." in text):
                marks = [mark for mark in marks if isinstance(values[mark], int)]
            if len(marks) == 1:
                certain.setdefault(marks[0], (line, text))
            elif marks and ("," in text or delimiter == ";"):
                # Outside the semicolon's countries, a point is a decimal point.
                doubtful.append((line, text))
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
    return next(iter(certain), ".")
