"""Concepts' names: which spellings are one name, and how a message shows them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any

from learnwalk.errors import LearnwalkError, first_few

_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
# What a spreadsheet leaves of a name that it took for a formula, in several languages.
ERROR_VALUE = re.compile(
    r"#(N/?A|N/D|NV|DIV/0!|(NAME|NOM|NOME|NAAM|¿NOMBRE)\?|¡?(REF|VALUE|NUM|NULL|SPILL|CALC)!"
    r"|¡?(BEZUG|WERT|ZAHL|VALEUR|VALOR|VALORE)!)|Err:5\d\d"
)
_MONTH = "(jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sept?|o[ck]t|nov|de[cz])"
# What it makes of MARCH1 or SEPT2.
_DAY_AND_MONTH = re.compile(rf"\d\d?(-|\. ){_MONTH}(-\d\d|-\d{{4}})?", re.IGNORECASE)
_OTHER_DATE = re.compile(
    rf"{_MONTH}[- ]\d\d|"
    r"(\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?/\d\d?/\d\d)( 0?0:00(:00)?)?",
    re.IGNORECASE,
)
_DECIMAL = re.compile(r"-?\d{1,30}([.,]\d*)?(e[+-]?\d{1,3})?")


def clean_name(text: str) -> str:
    """One spelling for names that look the same: accents composed, and spaces plain and single."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def distinct_names(given: Iterable[object], origin: object) -> list[str]:
    """The cleaned names of numbered concepts, which must not merge."""
    numbers: dict[str, int] = {}
    for number, value in enumerate(given, start=1):
        name = clean_name(str(value))
        if numbers.setdefault(name, number) != number:
            raise LearnwalkError(
                f"{origin}: concepts number {numbers[name]} and {number} are both named "
                f"{quoted(name)}. Give each its own name."
            )
    return list(numbers)


def quoted(value: object) -> str:
    """A user's value, cut to fit a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def check_undamaged(names: Mapping[str, Any], place: Callable[[Any], str]) -> list[str]:
    """Refuse, or else doubt, names that a spreadsheet has changed. Each comes with its line."""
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


def look_alikes(names: Iterable[str]) -> list[str]:
    """Groups that differ only in case, letter width, closing punctuation or a number's form.

    They are not merged, since Q and q may well be two concepts, and so may 1.1 and 1.10.
    """
    groups = defaultdict(list)
    for name in names:
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".,;:")
        key = Decimal(plain.replace(",", ".")) if _DECIMAL.fullmatch(plain) else plain
        groups[key].append(quoted(name))
    return [" and ".join(group) for group in groups.values() if len(group) > 1]
