"""Concepts' names: which spellings are one name, and how a message shows them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any

from learnwalk.errors import LearnwalkError, first_few

from learnwalk.tables.cells import ERROR_VALUE, clean_name, quoted  # FORWARD
from learnwalk.tables.cells import check_names_undamaged as check_undamaged  # FORWARD

_DECIMAL = re.compile(r"-?\d{1,30}([.,]\d*)?(e[+-]?\d{1,3})?")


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
