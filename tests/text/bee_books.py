"""Help to read the small books in the books/ folders, most of which are one text on bees."""

import warnings

from learnwalk.text.reading import read_book

CHAPTERS = [("The hive", 1), ("Foraging", 9), ("Dividing a colony", 17)]
TITLES = [title for title, _ in CHAPTERS]
SENTENCES = 24


def extract(path, **options):
    """Return the extraction of a book, and the text of each warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read_book(path, **options), [str(one.message) for one in caught]


def assert_is_read_whole(path):
    """Assert that a book gives all the text on bees, in its chapters and without a warning."""
    extraction, warned = extract(path)
    net = extraction.network
    assert (net.sentences, list(net.chapters), warned) == (SENTENCES, CHAPTERS, [])


def sentences_and_titles(path):
    """Return the number of a book's sentences, and the titles of its chapters."""
    net = extract(path)[0].network
    return net.sentences, [title for title, _ in net.chapters]
