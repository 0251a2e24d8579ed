"""Write a report's top edits into a copy of the source, add it again, and see what they gain.

Run: python benchmarks/report_edits.py BOOKS [--sources MAIN_FILE ...]
BOOKS is the folder that public_books.py fetches, and that file says where each book is published.
A source is LaTeX or CNXML. By default they are Hefferon, OpenIntro and Psychology.
"""

import argparse
import re
import shutil
import tempfile
import time
import warnings
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from public_books import add_books_argument

from learnwalk.errors import LearnwalkWarning
from learnwalk.model.simulation.simulate import walks
from learnwalk.report.analysis import make_report
from learnwalk.report.audience import checked_audience, concept_chances_at_end
from learnwalk.report.reported_book import ReportedBook
from learnwalk.text.reading import read_book

SOURCES = ("hefferon/book.tex", "openintro/main.tex", "psychology")
TOP, WALKS = 5, 10_000
AUDIENCE = checked_audience([1])
SENTENCES = ("The {} goes with the {}.", "Think of the {} and of the {}.", "So {} is about {}.")
# Where a sentence or a paragraph ends, and how to write the next.
PARAGRAPHS = {".tex": (r"\.\s", "\n{}\n"), ".cnxml": ("</para>", "<para>{}</para>")}
UNREAD = re.compile(r"(?m:^\s*%[^\n]*)|\\begin\{answer\}.*?\\end\{answer\}", re.DOTALL)


def add(source):
    """Extract a book from its source, without warnings."""
    with warnings.catch_warnings(action="ignore", category=LearnwalkWarning):
        return ReportedBook(source.name, read_book(source).network)


def with_edit(text, suffix, edit):
    """Return a file's text with an edit written in, after the passage most like its quote."""
    read = UNREAD.sub(lambda found: " " * len(found[0]), text)
    words = list(re.finditer(r"\w+", read))
    spelled, quoted = [word[0] for word in words], re.findall(r"\w+", edit.quote)

    def likeness(at):
        return len({*pairwise(spelled[at : at + 3 * len(quoted)])} & {*pairwise(quoted)}), at

    start = words[max(range(len(words)), key=likeness)].start()
    end, form = PARAGRAPHS[suffix]
    at = re.compile(end).search(read, start).end()
    new = (each.format(edit.concept, edit.partner) for each in SENTENCES[: edit.added_sentences])
    return text[:at] + form.format(" ".join(new)) + text[at:]


def by_theory(book, name):
    """Return the predicted chance of one concept, under each reading."""
    concept = book.net.concepts.index(name)
    return pd.Series(
        {
            key: concept_chances_at_end(net, AUDIENCE.main)[concept]
            for key, net in book.readings.items()
        }
    )


def by_walks(net, name, batch):
    """Return the share of a batch of walks that learn one concept."""
    concept, seeds = net.concepts.index(name), range(batch * WALKS, (batch + 1) * WALKS)
    return np.mean([concept in walk.origins for walk in walks(net, AUDIENCE.main, seeds)])


def confirm(source, scratch):
    """Make each top edit in a copy of the source, and yield its promised and measured gains."""
    folder = source if source.is_dir() else source.parent
    copy = shutil.copytree(folder, scratch / folder.name, copy_function=shutil.copyfile)
    source = copy / source.relative_to(folder)
    book = add(source)
    for edit in make_report(book, AUDIENCE).advice.table.head(TOP).itertuples():
        file = copy / edit.file
        text = file.read_text(encoding="utf-8")
        file.write_text(with_edit(text, file.suffix, edit), encoding="utf-8")
        again = add(source)
        file.write_text(text, encoding="utf-8")
        gains = by_theory(again, edit.concept) - by_theory(book, edit.concept)
        before, after = (
            by_walks(each.readings[gains.idxmin()], edit.concept, batch)
            for batch, each in enumerate((book, again))
        )
        yield {
            "book": folder.name,
            "concept": edit.concept,
            "partner": edit.partner,
            "added": again.net.sentences - book.net.sentences,
            "least under": gains.idxmin(),
            "promised": edit.least_gain,
            "theory": gains.min(),
            "walks": after - before,
            "error": np.sqrt((before * (1 - before) + after * (1 - after)) / WALKS),
        }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_books_argument(parser)
    parser.add_argument("--sources", nargs="+", default=SOURCES, help="relative to BOOKS")
    args = parser.parse_args()
    sources = [args.books / source for source in args.sources]
    with tempfile.TemporaryDirectory() as scratch:
        table = pd.DataFrame(row for source in sources for row in confirm(source, Path(scratch)))
    print(table.round(3).to_string(index=False))
    for method in ("theory", "walks"):
        off = (table[method] / table["promised"] - 1).abs()
        print(
            f"{method}: {(off <= 0.2).sum()} of {len(off)} within a fifth, at most {off.max():.0%}"
        )
    print(f"{time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    main()
