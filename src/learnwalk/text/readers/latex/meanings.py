"""What each command stands for at this point of the book."""

from learnwalk.text.readers.latex.macros import Macro

Meaning = Macro | str
r"""A macro, or the built-in command that \let gave another name."""

_FORMULA_ENDS = frozenset(["\\end", "$", "\\]", "\\)"])


class Meanings:
    def __init__(self) -> None:
        self._table: dict[str, Meaning] = {}
        self._saved: list[dict[str, Meaning]] = []
        self.get = self._table.get
        self.may_end_formula: set[str] = set()
        """The only macros that are worth expanding in what is dropped."""

    def __contains__(self, name: str) -> bool:
        return name in self._table

    def of(self, name: str) -> Meaning:
        return self._table.get(name, name)

    def set(self, name: str, meaning: Meaning, *, globally: bool = False) -> None:
        # A new name outlives its group, since the group may be one that TeX never sees.
        if globally:
            for saved in self._saved:
                saved.pop(name, None)
        elif self._saved and name in self._table:
            self._saved[-1].setdefault(name, self._table[name])
        self._table[name] = meaning
        body = meaning.body if isinstance(meaning, Macro) else [meaning]
        if not (_FORMULA_ENDS.isdisjoint(body) and self.may_end_formula.isdisjoint(body)):
            self.may_end_formula.add(name)

    def forget(self, name: str) -> None:
        self._table.pop(name, None)

    @property
    def depth(self) -> int:
        return len(self._saved)

    def begin_group(self) -> None:
        self._saved.append({})

    def end_group(self) -> None:
        self.end_groups(self.depth - 1)

    def end_groups(self, depth: int) -> None:
        while self.depth > max(depth, 0):
            self._table.update(self._saved.pop())
