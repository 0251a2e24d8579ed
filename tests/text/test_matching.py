"""Matching the names of concepts, in sentences and in what people type."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from learnwalk.text.matching import (
    ConceptMatcher,
    holds_name,
    substring_matches,
    whole_word_matches,
)
from learnwalk.text.words import Lemmatiser

PHRASES = st.lists(st.sampled_from(["a", "b", "ab"]), min_size=1, max_size=3).map(tuple)


@given(st.lists(PHRASES, max_size=4).map(lambda parts: sum(parts, ())), st.sets(PHRASES))
def test_matching_agrees_with_brute_force(sentence, phrases):
    size = len(sentence)
    spans = [
        (i, j) for i in range(size) for j in range(i + 1, size + 1) if sentence[i:j] in phrases
    ]
    outermost = [(i, j) for i, j in spans if sum(a <= i and j <= b for a, b in spans) == 1]
    assert list(whole_word_matches([sentence], phrases)) == [[sentence[i:j] for i, j in outermost]]
    inside = {phrase for phrase in phrases if " ".join(phrase) in " ".join(sentence)}
    assert [set(found) for found in substring_matches([sentence] * 2, phrases)] == [inside] * 2


@pytest.mark.parametrize(
    ("book", "word", "lemma"),
    [
        ("basis basis base", "bases", "basis"),
        ("acid base", "bases", "base"),
        ("spans spin", "span", "span"),
        ("eigenspace", "eigenspaces", "eigenspace"),
        ("submatrix", "submatrices", "submatrix"),
        ("", "Poincaré's", "poincare"),
    ],
)
def test_the_book_settles_doubtful_lemmas(book, word, lemma):
    assert Lemmatiser(book.split()).lemmas([word]) == (lemma,)


def test_a_books_concepts_are_found_in_a_recall():
    matcher = ConceptMatcher({"basis": [], "null space": ["kernel"], "space": [], "+": []})
    assert matcher.mentions("Kernels have bases. Null spaces!\n\nspace") == [
        {"null space", "basis"},
        {"null space"},
        {"space"},
    ]
    assert (matcher.named("Kernels"), matcher.named("a kernel")) == (["null space"], [])


CONCEPTS = ["criterion", "nucleus", "Möbius strip", "phenomena", "Gröbner basis", "child"]
CONCEPTS += ["+", "C", "C++", "Na", "Q", "q", "null-space", "span", "row"]


@pytest.mark.parametrize(
    ("typed", "concept"),
    [
        ("criteria", "criterion"),
        ("Nuclei", "nucleus"),
        ("Mobius strip", "Möbius strip"),
        ("phenomenon", "phenomena"),
        ("Grobner bases", "Gröbner basis"),
        ("children", "child"),
        ("+", "+"),
        ("c++", "C++"),
        ("q", "q"),
        ("Null spaces", "null-space"),
        ("-", None),
        ("C#", None),
        ("Na+", None),
        ("spin", None),
        ("rowing", None),
    ],
)
def test_a_typed_name_may_differ_in_number_and_accents_but_not_in_symbols(typed, concept):
    assert ConceptMatcher(CONCEPTS).find([typed]) == (concept and CONCEPTS.index(concept))


def test_a_typed_name_is_lemmatised_in_the_language_of_the_book():
    assert ConceptMatcher(["Wabe", "Volk"], "de").find(["Völker"]) == 1
    unsupported = ConceptMatcher(["Wabe", "Volk"], "xx")
    assert (unsupported.find(["volk"]), unsupported.find(["Völker"])) == (1, None)


def test_a_match_by_spelling_comes_before_one_by_lemmas():
    matcher = ConceptMatcher(["criterion", "test"])
    assert matcher.find(["criteria", "tests"]) == 1
    assert matcher.pair_with(["criteria", "Criterion", "tests", "test"]) == {1: 0, 3: 1}
    assert matcher.pair_with(["yeti", "criteria"]) == {1: 0}


@pytest.mark.parametrize(
    ("text", "name", "held"),
    [
        ("Vector sums", "sum", True),
        ("Two criteria", "criterion", True),
        ("The Mobius strip", "Möbius strip", True),
        ("Smaller pieces", "small", False),
        ("A mesa", "meson", False),
    ],
)
def test_a_text_holds_a_name_only_in_the_singular_or_the_plural(text, name, held):
    assert holds_name(text, name) == held


def test_names_are_found_without_the_text_extra_and_plain_ones_without_the_dictionary():
    code = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["lxml", "sentencex", "stopwordsiso", "wordfreq"]))
        from learnwalk.text.matching import ConceptMatcher
        matcher = ConceptMatcher(["basis", "nucleus"])
        assert matcher.find(["Bases"]) == 0 and "simplemma" not in sys.modules
        assert matcher.find(["nuclei"]) == 1
    """
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_text_that_looks_like_code_is_read_as_words_on_request():
    matcher, text = ConceptMatcher(["sun", "moon", "tide"]), "The sun/moon/tide cycle repeats."
    assert matcher.mentions(text) == [set()]
    assert matcher.mentions(text, hide_code=False) == [{"sun", "moon", "tide"}]
