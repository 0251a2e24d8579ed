"""Books in other languages than English."""

from pathlib import Path

import pytest
from text.samples import write

from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.text.extraction import read_book
from learnwalk.text.languages import detect_language, language_called
from learnwalk.text.matching import ConceptMatcher
from learnwalk.text.words import split_words

GERMAN = """# Der Stock

Das Volk wohnt in dem Stock und die Königin ist auf der Wabe. Die Wabe ist aus Wachs und hängt in
dem Stock. Wenn das Volk stark ist, dann baut es z. B. zwei Waben. Die Königin ist mit dem Volk in
dem Stock. Wenn der Stock trocken ist, dann ist das Volk gesund.

# Der Honig

Der Honig ist in der Wabe und das Volk lebt von dem Honig. Wenn es regnet, dann bleibt das Volk in
dem Stock. Der Nektar wird mit der Zeit zu Honig. Das Volk holt den Nektar und bringt ihn
in die Wabe.
"""
FRENCH = """La force agit sur l'électron dans un champ magnétique. Les champs magnétiques dévient
l'électron. Une force est donc nécessaire, et la quantité de mouvement d'un électron change.
La quantité de mouvement dépend de la force. Dans le champ magnétique, la force est constante."""


def test_german_is_detected_and_its_function_words_are_no_concepts(tmp_path):
    extraction = read_book(write(tmp_path, {"buch.md": GERMAN}))
    net = extraction.network
    assert set(net.concepts) == {"Volk", "Stock", "Königin", "Wabe", "Honig", "Nektar"}
    assert (net.language, net.sentences) == ("de", 9)
    assert net.sentence_counts[net.concepts.index("Wabe")] == 5
    assert "Read as German, which was detected." in extraction.summary()


def test_french_terms_shed_their_articles_and_may_be_listed_as_stop_words(tmp_path):
    net = read_book(write(tmp_path, {"livre.txt": FRENCH})).network
    assert "force" in language_called("fr").function_words
    assert set(net.concepts) == {"force", "électron", "champ magnétique", "quantité de mouvement"}


@pytest.mark.parametrize(
    ("text", "language", "expected"),
    [
        (
            "Peut-on chauffer le cristal suivant ? Celui-ci dévie simplement le faisceau, "
            "c'est-à-dire la lumière. Vous pouvez le chauffer. "
            "Nous chauffons le cristal ci-dessus. ",
            "fr",
            {"cristal", "faisceau", "lumière"},
        ),
        (
            "Podemos calentar el cristal. El cristal desvía rápidamente el rayo de la lámpara. "
            "El rayo siguiente atraviesa el cristal. ",
            "es",
            {"cristal", "rayo", "lámpara"},
        ),
    ],
)
def test_verbs_adverbs_and_pronouns_are_no_concepts(tmp_path, text, language, expected):
    path = write(tmp_path, {"a.txt": 3 * text})
    found = read_book(path, language=language, max_concepts=20).concepts
    assert {concept.name for concept in found} == expected


def test_a_recall_may_lack_its_accents():
    matcher = ConceptMatcher({"électron": [], "champ magnétique": []}, "fr")
    assert matcher.mentions("L'electron suit les champs magnétiques.") == [
        {"électron", "champ magnétique"}
    ]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (
            "蜜蜂在蜂巢里生活，工蜂采集花蜜并把它酿成蜂蜜。蜂王在巢房里产卵。",
            "Chinese",
        ),
        ("Mesilased elavad tarus ja koguvad õitelt nektarit, millest nad teevad mett.", "Estonian"),
    ],
)
def test_a_language_without_lemmas_or_frequencies_is_refused_by_name(tmp_path, text, name):
    with pytest.raises(LearnwalkError, match=f"seems to be in {name}, .*German .*--language"):
        read_book(write(tmp_path, {"a.txt": text}))


def test_a_book_in_two_languages_warns():
    text = GERMAN * 6 + "\n\nThe queen is on the comb, and the colony is in the hive. " * 18
    with pytest.warns(LearnwalkWarning, match="in English, but all of it is read as German"):
        assert detect_language([text], Path("a.md")).code == "de"


@pytest.mark.parametrize("language", ["de", "German", "DE_at"])
def test_the_language_can_be_stated(tmp_path, language):
    path = write(tmp_path, {"a.txt": "Waben, Bienen."})
    assert read_book(path, concepts=["Wabe", "Biene"], language=language).network.n == 2


@pytest.mark.parametrize(("language", "named"), [("ja", "Japanese"), ("klingon", "'klingon'")])
def test_a_stated_language_is_checked_before_the_book_is_read(tmp_path, language, named):
    with pytest.raises(LearnwalkError, match=f"cannot read {named}"):
        read_book(tmp_path / "absent.md", language=language)


def test_vowel_signs_do_not_split_a_word():
    assert split_words("कोशिका झिल्ली", language_called("hi")) == ["कोशिका", "झिल्ली"]
