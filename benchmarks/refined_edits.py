"""The top five suggested edits of each book, against walks on the edited network.

Run: python benchmarks/refined_edits.py [BOOK ...]
"""

import sys
import time

import numpy as np
import pandas as pd

import learnwalk as lw
from learnwalk.model.parameters import checked_reader
from learnwalk.model.simulation.simulate import walks
from learnwalk.model.theory.refined.rows import rows_at
from learnwalk.network.stored import bundled_books
from learnwalk.report.edits import suggest_edits
from learnwalk.report.key_concepts import choose_keys
from learnwalk.report.outline import outline_of

WALKS = 20_000
EFFORTS = (1, 0.1)


def rebuilt(net, edit):
    """The edited book from its edge list, as an author would add it."""
    rows = net.edge_rows()
    rows[edit.edge] = (*rows[edit.edge][:2], edit.weight, edit.first)
    return lw.Network.from_edges(rows, net.sentences)


def learned(net, reader, names, batch):
    """Whether each walk learned each of `names`. Each `batch` has seeds of its own."""
    known = np.zeros((WALKS, net.n), dtype=bool)
    for row, walk in enumerate(walks(net, reader, range(batch * WALKS, (batch + 1) * WALKS))):
        known[row, walk.origins] = True
    return known[:, [net.concepts.index(name) for name in names]]


def confirm(net, reader):
    outline = outline_of(net)
    is_key = choose_keys(net, outline, None).is_key
    chance = rows_at(net, reader, net.sentences).chance
    before = learned(net, reader, net.concepts, 0)
    for rank, (edit, effect) in enumerate(suggest_edits(net, outline, reader, is_key)[:5], 1):
        after = learned(rebuilt(net, edit), reader, net.concepts, rank)
        row = {"kind": edit.kind, "concept": net.concepts[edit.concept]}
        for label, counted in (("own", [edit.concept]), ("keys", is_key), ("others", ~is_key)):
            old, new = before[:, counted].sum(axis=1), after[:, counted].sum(axis=1)
            predicted = (effect.chance - chance)[counted].sum()
            simulated, error = new.mean() - old.mean(), np.sqrt((new.var() + old.var()) / WALKS)
            row |= {label: predicted, f"{label}_walks": simulated, f"{label}_se": error}
            row[f"{label}_z"] = (simulated - predicted) / error
        yield row


def main():
    started = time.perf_counter()
    books = {name: lw.load_network(name) for name in sys.argv[1:] or bundled_books()}
    table = pd.DataFrame(
        {"D": D, "book": name, **row}
        for D in EFFORTS
        for name, net in books.items()
        for row in confirm(net, checked_reader(D))
    )
    print(table.round(3).to_string(index=False))
    for label, z in table.filter(like="_z").abs().items():
        print(f"{label}: {(z <= 2).sum()} of {len(z)} within 2 errors, largest {z.max():.2f}")
    print(f"{time.perf_counter() - started:.0f} s, {time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    main()
