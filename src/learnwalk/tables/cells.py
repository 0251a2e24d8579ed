"""Read what a cell holds: a name, a number or a time, as spreadsheets and programs write them.

A cell is text, or a number or date if its source has types. Numbers may have either decimal mark
and grouped thousands, and dates may have the day or the month first. Such doubts are settled for
a whole table at once. Where they cannot be settled and the result depends on them, it is refused.
"""

import datetime
import math
import re
import sys
import unicodedata
import warnings
from collections.abc import Callable, Mapping
from itertools import pairwise
from numbers import Real
from typing import Any

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.files.spreadsheet import unguard

DATES = (datetime.date, datetime.time, datetime.timedelta)
"""The types of a cell that holds a date or a time."""

Place = Callable[[Any], str]
"""Names a line of the table for a message, as `Table.place` does."""


def as_cell(value: Any) -> Any:
    """Convert any object that a DataFrame or a graph holds to text, a number or a date."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, int) and abs(value) > sys.float_info.max:
        return math.inf
    return value if isinstance(value, (str, Real, *DATES)) else str(value)


def is_filled(cell: Any) -> bool:
    """Return whether a cell holds anything but white space."""
    return not isinstance(cell, str) or bool(cell.strip())


class _Missing(str):
    """This text stands for a value that its file marks as missing."""

    __slots__ = ()


MISSING = _Missing("NA")
"""The bare NA of a file that quotes its names, as R writes one. Test for it with `is`."""
_BLANKS = frozenset({"", "NA", "NaN", "nan", "N/A", "n/a", "NULL"})


def is_blank(cell: Any) -> bool:
    """Return whether a cell is empty, or says so as programs and people do, with NA or the like."""
    return isinstance(cell, str) and cell.strip() in _BLANKS


def quoted(value: object) -> str:
    """Return a user's value in quotes, cut short to fit a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


# Names

ERROR_VALUE = re.compile(
    r"#(N/?A|N/D|NV|DIV/0!|(NAME|NOM|NOME|NAAM|¿NOMBRE)\?|¡?(REF|VALUE|NUM|NULL|SPILL|CALC)!"
    r"|¡?(BEZUG|WERT|ZAHL|VALEUR|VALOR|VALORE)!)|Err:5\d\d"
)
"""What a spreadsheet leaves of a name that it took for a formula, in several languages."""
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_MONTH = "(jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sept?|o[ck]t|nov|de[cz])"
# What a spreadsheet makes of MARCH1 or SEPT2.
_DAY_AND_MONTH = re.compile(rf"\d\d?(-|\. ){_MONTH}(-\d\d|-\d{{4}})?", re.IGNORECASE)
_OTHER_DATE = re.compile(
    rf"{_MONTH}[- ]\d\d|"
    r"(\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?/\d\d?/\d\d)( 0?0:00(:00)?)?",
    re.IGNORECASE,
)


def clean_name(text: str) -> str:
    """Return a name with its accents composed, and its spaces plain and single.

    Names that look the same then have one spelling.
    """
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def as_name(cell: Any) -> str:
    """Return a cell as a clean name. The number 2.0 becomes "2"."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        cell = int(cell)
    return unguard(clean_name(str(cell)))


def check_names_undamaged(names: Mapping[str, Any], place: Place) -> list[str]:
    """Refuse names that a spreadsheet has replaced by an error or a date, such as 1-Mar.

    `names` maps each name to a line on which it stands. The result is a list with one caution if
    some names only look like dates, and is otherwise empty.
    """
    dates = [
        name for name in names if _DAY_AND_MONTH.fullmatch(name) or _OTHER_DATE.fullmatch(name)
    ]
    for name, line in names.items():
        is_date = _DAY_AND_MONTH.fullmatch(name) and len(dates) < len(names)
        if is_date or ERROR_VALUE.fullmatch(name):
            raise LearnwalkError(
                f"{place(line)}: a spreadsheet has replaced a name by {'the date ' * bool(is_date)}"
                f"{name}. Type it again, as text."
            )
    # Days may be the nodes of a network.
    if not dates or (len(dates) == len(names) and not _DAY_AND_MONTH.fullmatch(dates[0])):
        return []
    return [
        f"{place(names[dates[0]])}: some names look like dates, as if a spreadsheet had changed "
        f"them: {first_few(dates)}."
    ]


# Numbers

_OTHER_MARK = {".": ",", ",": "."}
_LONGEST_NUMERAL = 150
# By a table's delimiter, the decimal marks that are usual with it. With any other it is the point.
_USUAL_MARKS = {";": ",", "\t": ".,"}


def _numeral_pattern(mark: str) -> re.Pattern[str]:
    """Return the pattern of a number whose decimal mark is `mark`."""
    separator = f"[{_OTHER_MARK[mark]} '’]"
    # Groups of two before the last are the Indian way: 1,00,000.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{separator}\d\d\d?)*{separator}\d\d\d"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?")


_NUMERALS = {mark: _numeral_pattern(mark) for mark in _OTHER_MARK}


def parse_number(text: str, mark: str) -> float | None:
    """Return the number that `text` spells with the decimal mark `mark`, or None.

    A whole number is returned as an int.
    """
    text = " ".join(text.split()).removeprefix("'")
    if len(text) > _LONGEST_NUMERAL or not _NUMERALS[mark].fullmatch(text):
        return None
    value = float(re.sub(f"[{_OTHER_MARK[mark]} '’]", "", text).replace(mark, "."))
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def is_number(cell: object) -> bool:
    """Return whether a cell is a number, or spells one with either decimal mark."""
    if not isinstance(cell, str):
        return isinstance(cell, Real)
    return cell.isdecimal() or any(parse_number(cell, mark) is not None for mark in _NUMERALS)


def find_decimal_mark(
    numbers: Mapping[str, int], sentences: Mapping[str, int], delimiter: str, origin: object
) -> tuple[str, list[str]]:
    """Decide whether a table writes its decimals with a point or with a comma.

    1,234 can be read both ways. Another number in the table may settle it, such as 0,5. So may
    the number of a sentence, which is whole.

    Parameters
    ----------
    numbers : mapping of str to int
        The text of each cell that may hold any number, with the first line that has it.
    sentences : mapping of str to int
        The same for the cells that number a sentence.
    delimiter : str
        What separates the table's cells. Semicolons go with decimal commas.
    origin : object
        What messages call the table.

    Returns
    -------
    mark : {".", ","}
    cautions : list of str
        A caution if the choice rests only on sentences being whole.

    Raises
    ------
    LearnwalkError
        If the table uses both marks, or if nothing settles a number that can be read both ways.
    """
    # Each holds the line and text of a number: one that proves a mark, one that suggests a mark
    # by being a sentence with grouped thousands, and those that can be read both ways.
    certain: dict[str, tuple[int, str]] = {}
    grouped: dict[str, tuple[int, str]] = {}
    doubtful: list[tuple[int, str]] = []
    usual = _USUAL_MARKS.get(delimiter, ".")
    # Where every number of a column has the usual mark, that is a format with three decimals.
    columns = [column for column in (sentences, numbers if len(numbers) > 1 else {}) if column]
    decimal = [
        sign
        for sign in usual
        if delimiter == "," or any(all(sign in text for text in column) for column in columns)
    ]
    for numerals in (numbers, sentences):
        for text, line in numerals.items():
            if "." not in text and "," not in text:
                continue
            marks = [mark for mark in _NUMERALS if parse_number(text, mark) is not None]
            sign = "." if "." in text else ","
            if len(marks) == 2 and numerals is sentences and sign not in decimal:
                grouped.setdefault(_OTHER_MARK[sign], (line, text))
            elif len(marks) == 1:
                certain.setdefault(marks[0], (line, text))
            elif marks and ("," in text or delimiter == ";"):
                # Outside the semicolon's countries, a point is a decimal point.
                doubtful.append((line, text))
    cautions = [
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
    return next(iter(certain), "."), cautions


# Times

_DAY_OR_MONTH_FIRST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2\d\d")
# Excel writes November 2023 so, and other programs the 23rd of November.
_MONTH_AND_NUMBER = re.compile(r"([A-Za-z]{3,9})[-/](\d\d)")
_YEARLESS = re.compile(r"(\d\d?[- ][A-Za-z]{3,9}|[A-Za-z]{3,9} \d\d?)(?: \d\d?:.*)?")
# From one row to the next, a leap of this many months suggests that the year has changed.
_NEW_YEARS_LEAP = 9
_DAY_AND_CLOCK = re.compile(
    r"(.*[-/. ]\d{2,4}),? ([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))? ?([AP]M)?",
    re.IGNORECASE,
)


def rank_times(times: Mapping[Any, Any], mark: str, place: Place) -> dict[Any, int]:
    """Return the rank, from 1, of each time. Cells that spell the same time share a rank.

    Parameters
    ----------
    times : mapping
        Each distinct cell of a column of numbers or of dates, with the first line that has it.
    mark : {".", ","}
        The table's decimal mark.
    place : callable
        Names a line for a message.

    Raises
    ------
    LearnwalkError
        If a cell is unlike the others, or the order depends on how a date is understood.
    """
    numbers = {cell: _exact_number(cell, mark) for cell in times if is_number(cell)}
    if len(numbers) == len(times):
        return _ranks(numbers, times, place)
    if 2 * len(numbers) >= len(times):
        # Most are numbers, so the first cell that is not one is the fault to report.
        return _ranks(dict.fromkeys(times) | numbers, times, place)
    texts = {cell: _date_text(cell) for cell in times}
    _refuse_unmarked_new_year(texts, times, place)
    rankings = [
        _ranks(_parse_dates(spelt, day_first), times, place)
        for spelt in _year_choices(texts)
        for day_first in _day_first_choices(texts)
    ]
    if rankings[0] != rankings[-1]:
        cell = next(cell for cell in times if rankings[0][cell] != rankings[-1][cell])
        is_month = _MONTH_AND_NUMBER.fullmatch(texts[cell])
        doubt = "end in a day or a year" if is_month else "have the day or the month first"
        raise LearnwalkError(
            f"{place(times[cell])}: {quoted(cell)} could {doubt}, "
            "and the order of events depends on it. Write dates as 2024-12-31."
        )
    return rankings[0]


def _exact_number(cell: Any, mark: str) -> Any:
    """Return a cell's number with all its digits, since a float cannot tell nanoseconds apart."""
    if not isinstance(cell, str):
        return cell
    return int(cell) if cell.strip().isdecimal() and len(cell) < 40 else parse_number(cell, mark)


def _date_text(cell: Any) -> str:
    """Return a cell as text for the parser of dates, or "" if it is a bare number."""
    if isinstance(cell, datetime.timedelta):
        cell = datetime.datetime(2000, 1, 1) + cell
    return "" if is_number(cell) else " ".join(str(cell).split()).removeprefix("'")


def _day_first_choices(texts: Mapping[Any, str]) -> list[bool]:
    """Return the values of `day_first` with which dates such as 03/04/2024 could be parsed.

    That is [True] if the dates show that the day comes first, [True, False] if they leave it open,
    and otherwise [False].
    """
    found = [match for text in texts.values() if (match := _DAY_OR_MONTH_FIRST.match(text))]
    if any(int(match[1]) > 12 or match[2] == "." for match in found):
        return [True]
    return [False] if not found or any(int(match[3]) > 12 for match in found) else [True, False]


def _refuse_unmarked_new_year(
    texts: Mapping[Any, str], lines: Mapping[Any, Any], place: Place
) -> None:
    """Refuse dates without a year if two in succession are nine or more months apart.

    A year may have ended between them, as between "30 Dec" and "2 Jan". `texts` and `lines` give
    each cell's text and line.
    """
    days = {cell: match[1] for cell, text in texts.items() if (match := _YEARLESS.fullmatch(text))}
    dates = _parse_all([f"{day} 2000" for day in days.values()], format="mixed") if days else {}
    months = [
        (cell, date.month) for cell, day in days.items() if (date := dates.get(f"{day} 2000"))
    ]
    for (_, before), (cell, month) in pairwise(months):
        if abs(month - before) >= _NEW_YEARS_LEAP:
            raise LearnwalkError(
                f"{place(lines[cell])}: {quoted(cell)} has no year, and the order of events may "
                "depend on it. Write dates as 2024-12-31."
            )


def _year_choices(texts: Mapping[Any, str]) -> list[Mapping[Any, str]]:
    """Return one or two copies of `texts`, one for each way to understand dates such as Nov-23.

    The first spells it out as November 2023. The second has the 23rd of November, and is there only
    if every text can be such a day.
    """
    found = {cell: _MONTH_AND_NUMBER.fullmatch(text) for cell, text in texts.items()}
    short = {cell: (match[1], int(match[2])) for cell, match in found.items() if match}
    if not short:
        return [texts]
    months = {
        cell: f"1 {month} {number + (1900 if number > 68 else 2000)}"
        for cell, (month, number) in short.items()
    }
    days = {cell: f"{number} {month} 2000" for cell, (month, number) in short.items()}
    can_be_days = len(short) == len(texts) and all(_parse_dates(days, True).values())
    return [{**texts, **months}, days] if can_be_days else [{**texts, **months}]


def _parse_dates(texts: Mapping[Any, str], day_first: bool) -> dict[Any, Any]:
    """Return the moment in UTC that each cell's text spells, or None where it spells none."""
    iso = _parse_all([text for text in texts.values() if text[:1].isdecimal()], format="ISO8601")
    # Other spellings are slow to parse, so each day is parsed once, without its time of day.
    halves = {text: _day_and_clock(text) for text in texts.values() if text not in iso}
    numeric, worded = [], []
    # pandas would take "now" or "May" for a time, and swap a day and month that do not fit.
    for day in {day for day, _ in halves.values() if re.search(r"\d", day)}:
        if not (match := _DAY_OR_MONTH_FIRST.match(day)):
            worded.append(day)
        elif int(match[3 if day_first else 1]) <= 12:
            numeric.append(day)
    days = _parse_all(numeric, format="mixed", dayfirst=day_first)
    days |= _parse_all(worded, format="mixed")
    moments = iso | {
        text: days[day] + clock for text, (day, clock) in halves.items() if day in days
    }
    return {cell: moments.get(text) for cell, text in texts.items()}


def _parse_all(texts: list[str], **how: Any) -> dict[str, Any]:
    """Map each text that pandas can parse to its moment in UTC. `how` goes to `to_datetime`."""
    import pandas as pd

    with warnings.catch_warnings(action="ignore"):
        dates = pd.to_datetime(texts, utc=True, errors="coerce", **how)
    return {text: date for text, date in zip(texts, dates, strict=True) if date is not pd.NaT}


def _day_and_clock(text: str) -> tuple[str, datetime.timedelta]:
    """Split a text such as "3/4/2024 2:30 PM" into its date and the time since midnight.

    A text that ends in no such time is returned whole, with a time of 0.
    """
    if not (match := _DAY_AND_CLOCK.fullmatch(text)):
        return text, datetime.timedelta()
    day, hours, minutes, seconds, half = match.groups()
    hour = int(hours) % 12 + 12 * (half.upper() == "PM") if half else int(hours)
    return day, datetime.timedelta(hours=hour, minutes=int(minutes), seconds=float(seconds or 0))


def _ranks(values: Mapping[Any, Any], lines: Mapping[Any, Any], place: Place) -> dict[Any, int]:
    """Rank cells from 1 by their values, and refuse a cell whose value is None or NaN."""
    for cell, value in values.items():
        if value is None or value != value:
            raise LearnwalkError(
                f"{place(lines[cell])}: the time {quoted(cell)} is not a number or a date "
                "like the others. Mend it, or name another column with --columns time=NAME."
            )
    rank = {value: rank for rank, value in enumerate(sorted(set(values.values())), 1)}
    return {cell: rank[value] for cell, value in values.items()}
