"""Decide which columns of a table name the respondent, hold the responses, and score them.

The user's `--columns` comes first. Otherwise a label only proposes a column, and its cells must
bear that out: responses mention the book's concepts, and differ between respondents, as a title, a
question or a list of words that was shown does not. A choice that could be wrong adds a caution
to the table, and one between equals is refused.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import NamedTuple

from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.fitting.exports import FILE_COLUMN
from learnwalk.tables.cells import parse_number, quoted
from learnwalk.tables.roles import (
    Columns,
    check_one_role_each,
    column_names,
    other_columns,
    position_of,
    spellings_given,
)
from learnwalk.tables.table import SAMPLE_ROWS, Spellings, Table, find_columns, plain_label

ROLES = ("reader", "text", "concept", "source", "target", "score")
"""All that `--columns` can name."""
OPTIONAL_ROLES = ("reader", "score")
"""Without a reader, each row is one. Without a score, each row counts."""

# Plain labels, the likeliest first.
_PEOPLE = ("reader", "participant", "student", "subject", "respondent", "person")
_READER_LABELS = (
    *(name + end for name in _PEOPLE for end in ("", "id", "s", "number", "nr", "code")),
    *("id", "name", "subj", "subjid", "sub", "subid", "pid", "prolificpid", "prolificid"),
    *("workerid", "userid", "responseid", "runid"),
)
_RESPONSE_LABELS = {
    "text": ("text", "recall", "summary", "response", "transcript", "answer"),
    "concept": ("concept", "concepts", "term", "terms", "word", "words"),
}
_END_LABELS = {"source": ("source", "from", "concept1"), "target": ("target", "to", "concept2")}
# Qualtrics, jsPsych and PsychoPy always write these, so they show the header of an export.
_EXPORT_LABELS = ("recordeddate", "trialindex", "psychopyversion")
_SCORE_LABELS = ("recalled", "remembered", "mentioned", "recall", "given")
# These may score something else, such as a question that was asked between two lists.
_VAGUE_SCORE = re.compile("corr|score|acc|hit")
_TRUTH = {"true": 1, "yes": 1, "y": 1, "false": 0, "no": 0, "n": 0}

Finder = Callable[[str], Collection[int]]
"""Returns the numbers of the book's concepts that a text mentions."""


def header_spellings(given: Columns) -> Spellings:
    """Return the labels by which the header of a table of responses is found, the user's first.

    They are grouped as only two columns, "reader" and "response". If each role counted apart, a
    long response could name more of them by chance than the header does.
    """
    named = spellings_given(given)
    usual = (*_RESPONSE_LABELS.values(), _END_LABELS["source"], _EXPORT_LABELS)
    others = (labels for role, labels in named.items() if role != "reader")
    return {
        "reader": (*named.get("reader", ()), *_READER_LABELS),
        "response": [label for labels in (*others, *usual) for label in labels],
    }


@dataclass(frozen=True)
class Layout:
    """A layout says where in a table the responses are, and reads them from there."""

    table: Table
    columns: dict[str, list[int]]
    """The positions of the columns that have each role. Where "score" has many and there is no
    response column, each is labelled with the concept that it scores."""

    @property
    def kind(self) -> str:
        """Return "texts", "lists" or "maps"."""
        return (
            "texts" if "text" in self.columns else "maps" if "source" in self.columns else "lists"
        )

    def responses(self) -> Iterator[tuple[str, list[list[str]]]]:
        """Yield the respondent and the list of responses of each row that is not blank.

        A response is a list of one cell, or of the two ends of a link. A row that is scored 0
        yields its respondent with an empty list. Where each concept has a column of scores, the
        responses are the labels of the columns that are above 0.

        A row whose responses or scores are all empty yields nothing, and is noted as skipped. So a
        respondent who has only such rows is not counted.
        """
        table, scores = self.table, self.columns.get("score", [])
        places = [at for role in ROLES[1:-1] for at in self.columns.get(role, ())]
        for line, cells in table.rows:
            filled = [cells[at] for at in places if cells[at]]
            marks = {at: self._score(cells[at], line) for at in scores if cells[at]}
            if (places and not filled) or (scores and not marks):
                table.skipped["no response"].append(line)
                continue
            if not places:
                given = [[table.labels[at]] for at, mark in marks.items() if mark]
            elif not all(marks.values()):
                given = []
            elif self.kind == "maps":
                given = [[cells[at] for at in places]]
            else:
                given = [[cell] for cell in filled]
            reader = cells[self.columns["reader"][0]] if "reader" in self.columns else str(line)
            if not reader:
                raise LearnwalkError(
                    f"{table.place(line)}: the reader is missing. Name one in each row, or give "
                    "another column with --columns reader=NAME."
                )
            yield unicodedata.normalize("NFKC", reader), given

    def _score(self, cell: str, line: object) -> bool:
        """Return whether a score is above 0, and refuse a cell that is no number or yes or no."""
        if (score := _as_score(cell)) is None:
            raise LearnwalkError(
                f"{self.table.place(line)}: the score {quoted(cell)} is not a number, TRUE or "
                "FALSE. Mend it, or give --columns score=none."
            )
        return score > 0


def choose_layout(table: Table, given: Columns, find: Finder, *, is_folder: bool) -> Layout:
    """Choose the columns of a table of responses.

    Parameters
    ----------
    table : Table
        From `read_export`. Any doubt of the choice is added to its cautions.
    given : mapping
        The user's columns. For "text" and "concept" a label may stand for several, as "Q1+Q2" and
        "word*" do.
    find : callable
        Finds the book's concepts in a text.
    is_folder : bool
        Whether the last column names the file that each row came from.

    Raises
    ------
    LearnwalkError
        If no column names the respondents or holds responses, or if several could.
    """
    chosen = {
        role: _positions(table, role, given[role]) for role in given if given[role] is not None
    }
    check_one_role_each([at for positions in chosen.values() for at in positions])
    answers = chosen.keys() - set(OPTIONAL_ROLES)
    if len(answers) > 1 and answers != set(_END_LABELS):
        raise LearnwalkError("Give --columns either text, or concept, or source and target.")
    if "reader" not in given:
        chosen["reader"] = [_choose_reader(table, chosen, is_folder)]
    cells = _Cells(table, chosen.get("reader"), find)
    if not answers & _RESPONSE_LABELS.keys():
        chosen |= _choose_ends(table, chosen) or _choose_responses(cells, chosen)
    if "score" not in given and "score" not in chosen and "text" not in chosen:
        chosen |= _choose_score(cells, chosen)
    return Layout(table, {role: chosen[role] for role in ROLES if role in chosen})


def _positions(table: Table, role: str, label: str | int | None) -> list[int]:
    """Return the positions of the columns that the user's `label` names for a role.

    For texts and concepts it may name several, as "Q1+Q2" and "word*" do.
    """
    if role not in _RESPONSE_LABELS or label in table.labels:
        return [position_of(table, str(label))]
    found = []
    for part in str(label).split("+"):
        alike = [at for at, its in enumerate(table.labels) if fnmatchcase(its, part)]
        found += alike if "*" in part and alike else [position_of(table, part)]
    return found


def _free(table: Table, chosen: dict[str, list[int]]) -> list[int]:
    """Return the positions of the labelled columns that have no role yet."""
    return other_columns(table, {at for positions in chosen.values() for at in positions})


def _missing_error(table: Table, what: str, flag: str) -> LearnwalkError:
    """Return the error for a table in which no column was found for a role.

    `what` ends the words "no column was found that", and `flag` is what to give to `--columns`.
    """
    columns = column_names(table, other_columns(table), 40)
    seen = f"the columns {columns}" if table.has_header and columns else "no header"
    return LearnwalkError(
        f"{table.origin} has {seen}, and no column was found that {what}. Responses need the "
        "columns reader,text (recall or summaries), reader,concept (lists) or reader,source,target "
        f"(concept maps). To name others, give --columns {flag}."
    )


# The respondent


def _choose_reader(table: Table, chosen: dict[str, list[int]], is_folder: bool) -> int:
    """Return the position of the column that names the respondents.

    Columns with a usual label, such as "participant", are tried in order, and one with several
    values is preferred. In a folder where none suits, it is the last column, which names the files.
    """
    plain = {at: plain_label(table.labels[at]) for at in _free(table, chosen)}
    named = [at for label in _READER_LABELS for at in plain if plain[at] == label]
    counts = {at: len(set(table.column(at))) for at in named}
    fitting = [at for at in named if counts[at] > 1]
    if is_folder:
        fitting = [at for at in fitting if _names_the_files(table, at)]
        if not fitting:
            return len(table.labels) - 1
        pairs = {(cells[fitting[0]], cells[-1]) for cells in table.sample if cells[fitting[0]]}
        files = Counter(reader for reader, _ in pairs)
        if repeated := [quoted(reader) for reader in sorted(files) if files[reader] > 1]:
            table.cautions.append(
                f"{table.origin}: the readers {first_few(repeated)} are in several files, and each "
                f"counts once. If each file is a reader, give --columns reader={FILE_COLUMN}."
            )
    if not named:
        raise _missing_error(
            table, "names the reader", "reader=NAME, or reader=none if each row is one"
        )
    best, *others = fitting or named
    if rivals := [at for at in others if counts[at] > counts[best]]:
        table.cautions.append(
            f"{table.origin}: {column_names(table, [best])} was taken for the reader, and names "
            f"{counts[best]:,}. If {column_names(table, rivals)} names them, give --columns "
            "reader=NAME."
        )
    return best


def _names_the_files(table: Table, at: int) -> bool:
    """Return whether a column of a folder's table can name the respondents.

    It must be filled in every row that is not empty. If its label is only "id" or "name", it must
    also have just one value in each file.
    """
    if not all(cells[at] for cells in table.sample if any(cells[:-1])):
        return False
    pairs = {(cells[at], cells[-1]) for cells in table.sample if cells[at]}
    is_one_each = len(pairs) == len({file for _, file in pairs})
    return is_one_each or plain_label(table.labels[at]) not in ("id", "name")


# The responses

# Columns are weighed on the rows of this many respondents.
_WEIGHED_READERS = 200
# What this share of the respondents have exactly alike was shown to them.
_ALIKE_SHARE = 0.8
# A cell of more words than this is a text, and not a concept's name.
_LONGEST_NAME = 3
# A column outweighs another if it holds this many times as many concepts.
_CLEAR_LEAD = 4
# "word 2" and Q1_2 are each one of a run, but Q2 is a question of its own.
_NUMBERED = re.compile(r"(.*?[^\W\d_]{2}.*?|.*\d(?=[\W_]))[\W_]*\d+\W?")


class _Candidate(NamedTuple):
    """A candidate is one column, or a numbered run of them, that may hold the responses."""

    positions: list[int]
    role: str
    rank: int | None
    """The place of its label among the usual ones, or None if it is not among them."""
    readers: int
    """How many respondents mention a concept in it."""
    concepts: int
    """How many concepts they mention, summed over the respondents."""
    is_shown: bool


class _Cells:
    """These are the cells of a table's first respondents, by which its columns are judged."""

    def __init__(self, table: Table, reader: list[int] | None, find: Finder) -> None:
        self.table, self.find = table, find
        rows = defaultdict(list)
        for number, cells in enumerate(table.sample):
            rows[cells[reader[0]] if reader else number].append(cells)
        self._rows = list(rows.values())[:_WEIGHED_READERS]

    def by_reader(self, positions: Sequence[int]) -> list[frozenset[str]]:
        """Return the distinct cells in some columns, for each respondent who has any."""
        sets = (
            frozenset(row[at] for row in rows for at in positions) - {""} for rows in self._rows
        )
        return list(filter(None, sets))

    def is_shown(self, positions: Sequence[int]) -> bool:
        """Return whether some columns seem to hold what respondents were shown, not what they gave.

        They do if most respondents have the same cells, or share long ones word for word.
        """
        sets = self.by_reader(positions)
        if len(sets) < 2:
            return False
        uses = Counter(cell for cells in sets for cell in cells)
        long = [count for cell, count in uses.items() if len(cell.split()) > _LONGEST_NAME]
        shared = sum(count for count in long if count > 1)
        alike = max(Counter(sets).values())
        return alike >= _ALIKE_SHARE * len(sets) or shared >= _ALIKE_SHARE * uses.total()

    def is_binary(self, at: int) -> bool:
        """Return whether a column holds nothing but 0 and 1, or their like."""
        return bool(cells := set(self.table.column(at))) and {*map(_as_score, cells)} <= {0, 1}

    def candidate(self, stem: str, positions: list[int], *, is_alone: bool) -> _Candidate:
        """Return some columns as a `_Candidate`, with their role and how much they mention.

        `stem` is their plain label, without any closing number. If `is_alone`, they have no rival,
        so the slow search for concepts is skipped and its counts are 0.
        """
        sets = self.by_reader(positions)
        found = [{n for cell in cells for n in self.find(cell)} for cells in sets if not is_alone]
        lengths = [len(cell.split()) for cells in sets for cell in cells]
        role = "concept" if sum(lengths) <= _LONGEST_NAME * len(lengths) else "text"
        role = next((role for role, labels in _RESPONSE_LABELS.items() if stem in labels), role)
        rank = _RESPONSE_LABELS[role].index(stem) if stem in _RESPONSE_LABELS[role] else None
        readers, concepts = sum(map(bool, found)), sum(map(len, found))
        return _Candidate(positions, role, rank, readers, concepts, self.is_shown(positions))


def _choose_ends(table: Table, chosen: dict[str, list[int]]) -> dict[str, list[int]]:
    """Return the columns of "source" and "target" in a concept map, or {} in any other table."""
    free = _free(table, chosen)
    labels = [label if at in free else "" for at, label in enumerate(table.labels)]
    ends = find_columns(labels, _END_LABELS) | {
        end: chosen[end] for end in _END_LABELS if end in chosen
    }
    if chosen.keys() & _END_LABELS:
        if len(ends) < 2:
            raise _missing_error(table, "holds a link's other end", "source=NAME target=NAME")
    elif len(ends) < 2 or "concept3" in map(plain_label, labels):
        return {}
    if len(positions := [at for its in ends.values() for at in its]) > 2:
        raise _ambiguous_error(table, positions, "source=N target=N")
    return ends


def _choose_responses(cells: _Cells, chosen: dict[str, list[int]]) -> dict[str, list[int]]:
    """Return the columns that hold the responses, under their role, as in {"text": [2]}.

    The role is "text" or "concept", or "score" if each concept has a column of 0 and 1. A usual
    label is preferred, unless only other columns have cells that could be responses.
    """
    table, free = cells.table, _free(cells.table, chosen)
    runs = defaultdict(list)
    for at in free:
        # A network's concepts may be numbers, but only the label can say that a column's are.
        filled = table.column(at)
        if filled and (table.labels[at] == "concept" or not _is_mostly_scores(filled)):
            numbered = _NUMBERED.fullmatch(label := table.labels[at].strip())
            runs[plain_label(numbered[1] if numbered else label)].append(at)
    # Matching is slow, and has nothing to decide if the only column has a usual label.
    is_usual = len(runs) == 1 and any(runs.keys() & labels for labels in _RESPONSE_LABELS.values())
    candidates = [cells.candidate(*run, is_alone=is_usual) for run in runs.items()]
    named = sorted(
        (its for its in candidates if its.rank is not None), key=lambda its: its.rank or 0
    )
    fitting = _fitting(candidates)
    if not fitting and not named and (scores := _scores_by_concept(cells, free)):
        return {"score": scores}
    if best := [its for its in named if its in fitting or not fitting]:
        if len({its.role for its in best}) > 1:
            clash = [its.positions[0] for its in sorted(best, key=lambda its: its.role)]
            raise _ambiguous_error(table, clash, "text=NAME or concept=NAME")
    elif fitting:
        best = [its for its in fitting if _CLEAR_LEAD * its.concepts > fitting[0].concepts]
        if len(best) > 1:
            clash = sorted(its.positions[0] for its in best)
            raise _ambiguous_error(
                table, clash, "text=NAME, or join several as in text=Q1+Q2 or text=Q*"
            )
    else:
        # A list that was shown to everyone holds the responses if it is scored.
        best = [its for its in candidates if its.readers and its.role == "concept"]
        if len(best) != 1 or not ("score" in chosen or any(map(cells.is_binary, free))):
            raise _missing_error(table, "mentions the book's concepts", "text=NAME or concept=NAME")
    _caution_about_responses(table, best[0], [*fitting, *named])
    return {best[0].role: best[0].positions}


def _fitting(candidates: list[_Candidate]) -> list[_Candidate]:
    """Return the candidates whose cells could be responses, those with the most concepts first.

    Their cells are not material that everyone was shown, and mention a concept for at least half as
    many respondents as the best such candidate does.
    """
    given = [its for its in candidates if its.readers and not its.is_shown]
    most = max((its.readers for its in given), default=0)
    return sorted((its for its in given if 2 * its.readers >= most), key=lambda its: -its.concepts)


def _caution_about_responses(table: Table, best: _Candidate, others: list[_Candidate]) -> None:
    """Add a caution unless the chosen columns have a usual label and no rival."""
    rivals = sorted({its.positions[0] for its in others if its != best and its.readers})
    is_joined = best.role == "text" and len(best.positions) > 1
    if rivals or is_joined or best.rank is None:
        left = f", and not from {column_names(table, rivals)}" if rivals else ""
        table.cautions.append(
            f"{table.origin}: the responses were read from {column_names(table, best.positions, 4)}"
            f"{left}. If that is wrong, give --columns {best.role}=NAME."
        )


def _ambiguous_error(table: Table, positions: list[int], flag: str) -> LearnwalkError:
    """Return the error for columns of which each could hold the responses."""
    labels = first_few([table.labels[at][:60] for at in positions], 12)
    return LearnwalkError(
        f"{table.origin} has the columns {labels}, and each could hold the responses. Choose with "
        f"--columns {flag}."
    )


# Scores


def _as_score(cell: str) -> float | None:
    """Return the number in a cell, 1 or 0 for words such as TRUE and no, or else None."""
    return _TRUTH.get(cell.lower(), parse_number(cell.replace(",", "."), "."))


def _is_mostly_scores(cells: Sequence[str]) -> bool:
    """Return whether over half of the first cells are numbers, or words such as TRUE and no."""
    first = cells[:SAMPLE_ROWS]
    return 2 * sum(_as_score(cell) is not None for cell in first) > len(first)


def _scores_by_concept(cells: _Cells, free: list[int]) -> list[int]:
    """Return the positions, among `free`, of the columns of 0 and 1 whose labels name a concept.

    The list is empty unless there are three or more, and they are most of the columns of 0 and 1.
    """
    binary = list(filter(cells.is_binary, free))
    named = [at for at in binary if cells.find(cells.table.labels[at])]
    return named if len(named) > max(2, len(binary) / 2) else []


def _choose_score(cells: _Cells, chosen: dict[str, list[int]]) -> dict[str, list[int]]:
    """Return {"score": [position]} for a column that says which rows were recalled, or else {}.

    A label such as "recalled" settles it. Without one, a column of 0 and 1 is taken only where the
    respondents have the same rows, as when each is scored on one list.
    """
    table, free = cells.table, _free(cells.table, chosen)
    plain = {at: plain_label(table.labels[at]) for at in free}
    binary = [at for at in free if cells.is_binary(at) and len(set(table.column(at))) > 1]
    labelled = [
        at for at in free if plain[at] in _SCORE_LABELS and _is_mostly_scores(table.column(at))
    ]
    vague = [at for at in binary if _VAGUE_SCORE.search(plain[at])]
    found = labelled
    if not found and cells.is_shown([at for role in ROLES[1:-1] for at in chosen.get(role, ())]):
        found = vague or [at for at in binary if any(len(its) > 1 for its in cells.by_reader([at]))]
    if len(found) > 1:
        raise LearnwalkError(
            f"{table.origin} has {count_of(len(found), 'column')} that could say which rows were "
            f"given: {column_names(table, found)}. Choose with --columns score=NAME."
        )
    if found and not labelled:
        table.cautions.append(
            f"{table.origin}: all readers have the same rows, so only those with a 1 under "
            f"{column_names(table, found)} count. If that is wrong, give --columns score=NAME."
        )
    elif not found and vague:
        table.cautions.append(
            f"{table.origin}: every row counts as given. If {column_names(table, vague)} says "
            "which were, give --columns score=NAME."
        )
    return {"score": found} if found else {}
