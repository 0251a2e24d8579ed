"""Which columns of a table hold an edge: by their labels, or else by what is in them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.network_files.guessing import date_and_clock, guess_columns, overlap
from learnwalk.tables.cells import quoted
from learnwalk.tables.table import Spellings, Table, find_columns, plain_label

COLUMNS = ("source", "target", "weight", "first_sentence")
ROLES = (*COLUMNS, "sentence", "time")
# Plain labels. Where a table has two names for one column, the earlier is taken.
_ENDS = [
    *(("source", "target"), ("from", "to"), ("concept1", "concept2"), ("node1", "node2")),
    *(("src", "dst"), ("src", "tgt"), ("source", "destination"), ("fromnodeid", "tonodeid")),
    *(("sender", "receiver"), ("sender", "recipient"), ("nodea", "nodeb"), ("id1", "id2")),
    *(("word1", "word2"), ("term1", "term2"), ("item1", "item2"), ("u", "v"), ("i", "j")),
]
_SPELLINGS = {
    "source": tuple(source for source, _ in _ENDS),
    "target": tuple(target for _, target in _ENDS),
    "weight": ("weight", "weights", "count", "cooccurrences", "value"),
    "first_sentence": ("firstsentence", "firstsentences", "first", "filtration"),
    "sentence": ("sentence",),
    "time": ("time", "timestamp", "datetime", "date", "unixts", "ts", "t"),
}


@dataclass(frozen=True)
class EdgeOptions:
    """What the user says of a network. See `load_network`."""

    events: bool = False
    static: bool = False
    symmetrise: str | None = None
    columns: Mapping[str, str | int | None] = field(default_factory=dict)

    @property
    def is_plain(self) -> bool:
        """A book's own edge list, in which a loop or a weight of 0 is a mistake."""
        return not (self.events or self.static or self.symmetrise)

    @property
    def spellings(self) -> Spellings:
        named = {role: (plain_label(label),) for role, label in self.columns.items()}
        usual = _SPELLINGS if self.events else {role: _SPELLINGS[role] for role in COLUMNS}
        return usual | {role: name for role, name in named.items() if not name[0].isdecimal()}


def choose_columns(table: Table, options: EdgeOptions) -> dict[str, int]:
    """The positions of the source and target, and of any weight and any one kind of time."""
    chosen = {
        role: _position(table, label)
        for role, label in options.columns.items()
        if label is not None
    }
    if len(set(chosen.values())) < len(chosen):
        raise LearnwalkError("--columns gives one column two parts. Give each its own.")
    times = ["sentence", "first_sentence", "time"] if options.events else ["first_sentence"]
    times = [] if options.static else [role for role in times if role in chosen] or times
    sought = [role for role in ("weight", *times) if role not in options.columns]
    if table.has_header:
        chosen = _by_label(table, chosen, sought)
    elif "source" not in chosen or "target" not in chosen:
        if chosen.keys() - {"time", "sentence"} or not (options.events or options.static):
            raise _no_header(table)
        chosen = guess_columns(table, chosen, timed=not options.static, weighted="weight" in sought)
    time = next((role for role in times if role in chosen), None)
    if time is None and not options.static:
        raise _no_time(table, options)
    chosen = {role: chosen[role] for role in ("source", "target", "weight", time) if role in chosen}
    if time == "time":
        chosen |= date_and_clock(table, chosen)
    if "weight" in sought and ("weight" in chosen or not options.events):
        _doubt_weights(table, chosen)
    return chosen


def describe_columns(table: Table, chosen: Mapping[str, int]) -> str:
    read = [f"{_shown(table, at)} as {role}" for role, at in chosen.items() if table.labels[at]]
    ignored = [_shown(table, at) for at in _others(table, chosen)]
    notes = ["every weight is 1"] * ("weight" not in chosen)
    notes += [f"ignored {first_few(ignored)}"] * bool(ignored)
    return f"Columns: {'; '.join(filter(None, [', '.join(read), *notes]))}."


def _position(table: Table, label: str | int) -> int:
    for same in (str.strip, plain_label):
        found = [at for at, its in enumerate(table.labels) if same(its) == same(str(label))]
        if len(found) == 1:
            return found[0]
    if re.fullmatch(r"\d{1,6}", str(label)) and 0 < int(label) <= len(table.labels):
        return int(label) - 1
    raise LearnwalkError(
        f"{table.origin} has no single column {quoted(label)}. Give --columns one of "
        f"{_listed(table)}, or its number from 1."
    )


def _by_label(table: Table, given: dict[str, int], sought: list[str]) -> dict[str, int]:
    labels = ["" if at in given.values() else label for at, label in enumerate(table.labels)]
    ends = {role: _SPELLINGS[role] for role in ("source", "target") if role not in given}
    plain = set(map(plain_label, labels))
    if len(ends) == 2 and (pairs := [pair for pair in _ENDS if plain.issuperset(pair)]):
        # A column named "source" may say where the row comes from.
        ends = {"source": pairs[0][:1], "target": pairs[0][1:]}
    found = find_columns(labels, ends | {role: _SPELLINGS[role] for role in sought})
    if repeated := [role for role, positions in found.items() if len(positions) > 1]:
        raise LearnwalkError(
            f"{table.place(table.header_line)}: the header has {repeated[0]} twice. Keep one, or "
            f"give its number with --columns {repeated[0]}=N."
        )
    chosen = given | {role: positions[0] for role, positions in found.items()}
    if "source" in chosen and "target" in chosen:
        if ends:
            _doubt_ends(table, chosen)
        return chosen
    others = _others(table, chosen)
    if len(others) > 2:
        others = [at for at in others if not table.is_numeric(at)]
    if len(others) != 2 or "source" in chosen or "target" in chosen:
        raise LearnwalkError(
            f"{table.origin}: the header does not say which of {_listed(table)} hold the two "
            "concepts. Name them with --columns source=NAME target=NAME."
        )
    table.cautions.append(
        f"{table.origin}: the first row was taken for a header, and "
        f"{' and '.join(_shown(table, at) for at in others)} for the two concepts. If that is "
        "wrong, add the header source,target, or give --columns."
    )
    return chosen | {"source": others[0], "target": others[1]}


def _doubt_ends(table: Table, chosen: Mapping[str, int]) -> None:
    """The two ends of edges share names, unless the network is bipartite."""
    ends = [chosen["source"], chosen["target"]]
    if overlap(table, *ends):
        return
    others = [at for at in _others(table, chosen) if not table.is_numeric(at)][:20]
    fewest = len(set(table.column(ends[0])))
    rivals = [
        at
        for at in others
        if len(set(table.column(at))) > fewest
        or any(overlap(table, at, other) for other in ends + others if other != at)
    ]
    if rivals:
        table.cautions.append(
            f"{table.origin}: {' and '.join(_shown(table, at) for at in ends)} were read as the "
            f"concepts, but share no names. If {first_few([_shown(table, at) for at in rivals])} "
            "should be, give --columns source=NAME target=NAME."
        )


def _doubt_weights(table: Table, chosen: Mapping[str, int]) -> None:
    known = {"id", "key", "unnamed0", *(name for names in _SPELLINGS.values() for name in names)}
    others = [at for at in _others(table, chosen) if plain_label(table.labels[at]) not in known]
    if "weight" in chosen and plain_label(table.labels[chosen["weight"]]) == "value":
        table.cautions.append(
            f"{table.origin}: {_shown(table, chosen['weight'])} was taken for the weight. If it "
            "is not one, give --columns weight=none."
        )
    if "weight" not in chosen and (numeric := list(filter(table.is_numeric, others))):
        table.cautions.append(
            f"{table.origin} has no column named weight, so every weight is 1. To use "
            f"{first_few([_shown(table, at) for at in numeric])}, give --columns weight=NAME."
        )


def _others(table: Table, chosen: Mapping[str, int]) -> list[int]:
    labelled = (at for at, label in enumerate(table.labels) if label.strip())
    return [at for at in labelled if at not in chosen.values()]


def _shown(table: Table, at: int) -> str:
    label = table.labels[at].strip()
    return quoted(label) if table.has_header and label else f"column {at + 1}"


def _listed(table: Table) -> str:
    return first_few([_shown(table, at) for at in _others(table, {})], 12)


def _no_header(table: Table) -> LearnwalkError:
    first = (table.delimiter or ",").join(map(str, table.sample[0][: len(table.labels)]))
    return LearnwalkError(
        f"{table.origin} has no header that learnwalk knows: it begins {quoted(first)}. Give "
        "--static for a network without times, --events for one row an event, or the columns, as "
        "in --columns source=1 target=2 weight=3 first_sentence=4."
        + " If it is prose, end its name in .text."
        * str(table.origin).endswith(".txt")
    )


def _no_time(table: Table, options: EdgeOptions) -> LearnwalkError:
    among = f", only {_listed(table)}" if _others(table, {}) else ""
    subject = f"{table.place(table.header_line)}{': the header' * bool(table.header_line)}"
    if options.events:
        return LearnwalkError(
            f"{subject} has no time or sentence{among}. Name it with "
            "--columns time=NAME, or add --static to count events without their times."
        )
    return LearnwalkError(
        f"{subject} has no first_sentence{among}. Give --static for a network without "
        "times, --events for one row an event, or --columns first_sentence=NAME (in Python, "
        "static=True, events=True or columns=)."
    )
