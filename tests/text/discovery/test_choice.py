"""Concepts found in the text: which, how many, and which are one."""

import random
from itertools import product

import pytest
from text.samples import write

from learnwalk.network.stored import read_stored, write_stored
from learnwalk.text.concept_list import Concept
from learnwalk.text.extraction import read_book
from learnwalk.text.matching import ConceptMatcher


def concepts(folder, text, name="a.html", **options):
    return read_book(write(folder, {name: text}), **options).concepts


def groups(found):
    return [{concept.name, *concept.synonyms} for concept in found]


@pytest.fixture
def chapter(tmp_path):
    terms = ["hanging valley", "Agassiz moraine", "ice shelf", "crevasse", "firn line"]
    frames = [
        "We see that the {} is near the {}.",
        "Every {} has a {}, for example.",
        "However, hanging valleys are often above the {} or a {}.",
    ]
    draw = random.Random(0)
    lines = [draw.choice(frames).format(*draw.sample(terms, 2)) for _ in range(60)]
    lines += ["An icefall is on a crevasse.", "The ice fall is by the firn line."] * 2
    lines += ["The <dfn>plucking</dfn> is by a crevasse.", "The plucking is by the firn line."]
    return write(tmp_path, {"chapter.md": "\n".join(lines)}), terms


def test_terms_are_found_and_named_as_printed(chapter):
    path, terms = chapter
    found = groups(read_book(path, markup=False, max_concepts=7).concepts)
    expected = [*({term} for term in terms), {"ice fall", "icefall"}, {"plucking"}]
    assert sorted(map(sorted, found)) == sorted(map(sorted, expected))


def test_markup_lifts_a_term_unless_it_is_ignored(chapter):
    path, _ = chapter
    marked, plain = (read_book(path, markup=markup, max_concepts=7) for markup in (True, False))
    assert (marked.network.defined, plain.network.defined) == (("plucking",), ())
    assert marked.concepts.index(Concept("plucking")) < plain.concepts.index(Concept("plucking"))


def test_a_phrase_that_the_prose_defines_ranks_first(tmp_path):
    text = "Such a ridge is called a zorble. Such a ridge is near a blarg. A zorble has a blarg."
    names = [concept.name for concept in concepts(tmp_path, text, "a.txt")]
    assert names.index("zorble") < names.index("blarg")


@pytest.mark.parametrize("match", ["word", "substring"])
def test_the_written_list_gives_the_same_network(chapter, tmp_path, match):
    first = read_book(chapter[0], match=match)
    first.write_concepts(tmp_path / "list.txt")
    again = read_book(chapter[0], match=match, concepts=tmp_path / "list.txt")
    assert again.network.digest == first.network.digest


def test_every_defined_term_is_a_concept_unless_the_user_sets_a_cap(tmp_path):
    parts = product(["bra", "cle", "dro", "fli", "tri"], "mnrtv", ["ic", "al"], ["gland", "nerve"])
    terms = [f"{start}{middle}{end} {organ}" for start, middle, end, organ in parts]
    text = "".join(
        f"<p>The <dfn>{term}</dfn> is a part. The {term} touches the {terms[at - 1]}.</p>"
        for at, term in enumerate(terms)
    )
    path = write(tmp_path, {"book.html": text})
    assert set(read_book(path).network.defined) == set(terms)
    assert "--max-concepts cut 40 defined terms" in " ".join(
        read_book(path, max_concepts=60).summary()
    )


BEES = r"""\documentclass{book}\begin{document}\chapter{The hive}
\textbf{Note:} the colony builds comb in the hive, and does \textbf{not} buy it.
A colony with a \textbf{queen cell} sends out a swarm. Move the queen cell into a nucleus.
The swarm leaves its comb. \textbf{Lorenzo Langstroth} made a hive, and Lorenzo Langstroth sold it.
A \textbf{skep} is seen no more. Note that a swarm is not a nucleus.
\section{Glossary}\begin{description}
\item[comb:] The wax cells of a colony. \item[The nucleus] A small colony.
\item[swarm.] Bees that leave a hive together.
\end{description}\end{document}"""


def test_bold_and_glossary_terms_are_defined_but_not_people_labels_or_unused_terms(tmp_path):
    extraction = read_book(write(tmp_path, {"book.tex": BEES}))
    assert set(extraction.network.defined) == {"comb", "nucleus", "swarm", "queen cell"}
    assert "as proper names: Lorenzo Langstroth." in " ".join(extraction.summary())


def test_bold_for_stress_is_no_term(tmp_path):
    bold = ["very cold", "flux is falling", "by the force", "Figure 5", "V-I", "center of mass"]
    text = "".join(f"<p>Ice has <b>{words}</b> in a comet, and {words} too.</p>" for words in bold)
    assert read_book(write(tmp_path, {"a.html": text})).network.defined == ("center of mass",)


BOXES = {
    "myst.md": "```{prf:definition} Firn\n:label: a\n\nOld snow turns hard.\n```",
    "quarto.qmd": "::: {#def-a}\n## Firn\n\nOld snow turns hard.\n:::",
    "callout.qmd": '::: {.callout-note title="Definition: Firn"}\nOld snow turns hard.\n:::',
    "mkdocs.md": '!!! note "Definition 2 (Firn)"\n\n    Old snow turns hard.',
    "sphinx.rst": ".. admonition:: Definition: Firn\n\n   Old snow turns hard.",
}


@pytest.mark.parametrize("name", BOXES)
def test_the_title_of_a_definition_box_is_its_term(tmp_path, name):
    text = f"{BOXES[name]}\n\nThe firn lies on the glacier. A glacier is made from firn.\n"
    net = read_book(write(tmp_path, {name: text})).network
    assert (net.defined_by, net.sentences) == ({"firn": "definition"}, 3)


@pytest.mark.parametrize(
    ("sentence", "evidence"),
    [
        ("Ice breaks off as a <dfn>serac</dfn> in summer.", "definition"),
        ("A loose block is called a <b>serac</b>.", "wording"),
        ("A loose block is called a <i>serac</i>.", "wording"),
        ("A loose block is called a serac.", "wording"),
        ("A <b>serac</b> is a loose block.", "wording"),
        ("A <b>serac</b> topples in summer.", "bold"),
        ("Behind one door stands a <b>serac</b> in summer.", None),
        ("Behind one door stands a <i>serac</i> in summer.", None),
    ],
)
def test_a_network_keeps_the_evidence_that_a_term_is_defined(tmp_path, sentence, evidence):
    text = f"<p>The glacier flows.<p>{sentence}<p>The glacier has a serac. We fear the serac."
    write_stored(read_book(write(tmp_path, {"a.html": text})).network, tmp_path / "a.json")
    net = read_stored(tmp_path / "a.json")
    assert "serac" in net.concepts
    assert net.defined_by == ({"serac": evidence} if evidence else {})
    assert (net.defined, net.defined_at) == ((("serac",), {"serac": 2}) if evidence else ((), {}))


@pytest.mark.parametrize(
    "sentence",
    [
        "Warm air **weakens** the glacier.",
        "The glacier moves **slowly** to the moraine.",
        "The **entire process** leaves a moraine.",
        "Click on **Getting Started** to see the glacier.",
        "The moraine is the price of **waiting** for the glacier.",
        "At the moraine the speed is **zero**.",
    ],
)
def test_stress_defines_nothing(tmp_path, sentence):
    plain = sentence.replace("**", "")
    text = f"A **moraine** lies by a glacier.\n\n{sentence}\n\n{plain} The glacier has a moraine."
    assert read_book(write(tmp_path, {"a.md": text})).network.defined == ("moraine",)


def test_stars_become_the_defined_concepts_and_are_written_again(chapter, tmp_path):
    listed = (
        "concept,mark,synonyms\ncrevasse,starred\nplucking\nfirn line,,ice shelf\nicefall,struck"
    )
    (tmp_path / "list.csv").write_text(listed)
    first = read_book(chapter[0], concepts=tmp_path / "list.csv")
    first.write_concepts(tmp_path / "again.txt")
    for net in (first.network, read_book(chapter[0], concepts=tmp_path / "again.txt").network):
        assert set(net.concepts) == {"crevasse", "plucking", "firn line"}
        assert (net.defined, net.defined_by) == (("crevasse",), {"crevasse": "star"})


def test_marked_terms_never_crowd_out_the_most_used(tmp_path):
    terms = ["".join(parts) for parts in product(["bra", "cle", "dro", "fli"], "mnrtvlsg", ["age"])]
    frames = ["is paid in money", "adds to the tax", "is lent by a bank"]
    text = "".join(
        f"<p>The <dfn>{term}</dfn> {frames[at % 3]}. The {term} is near the {terms[at - 1]}. "
        f"It {frames[(at + 1) % 3]}."
        for at, term in enumerate(terms)
    )
    assert set(read_book(write(tmp_path, {"a.html": text})).network.concepts) >= {
        *terms, "money", "tax", "bank",
    }  # fmt: skip


@pytest.mark.parametrize("sentences", [60, 150])
def test_a_short_text_has_about_one_concept_for_five_sentences(tmp_path, sentences):
    nouns = [
        "".join(parts) for parts in product(["bra", "cle", "dro"], "mnrtv", ["ile", "ode", "um"])
    ]
    draw = random.Random(0)
    lines = ("The {} is near the {}.".format(*draw.sample(nouns, 2)) for _ in range(sentences))
    assert len(concepts(tmp_path, " ".join(lines), "a.txt", language="en")) == sentences / 5


@pytest.mark.parametrize("word", ["eqn", "Sect.", "Thm", "eqs"])
def test_the_word_before_a_reference_is_no_concept(tmp_path, word):
    text = 3 * rf"The firn is on a glacier, as in {word}~\ref{{a}}. The firn is at a pole $p$. "
    names = {concept.name.lower() for concept in concepts(tmp_path, text, "a.tex")}
    assert names == {"firn", "glacier", "pole"}


def test_one_slip_does_not_name_a_concept(tmp_path):
    alps = "A glacier lies in the Southern Alps. " * 5 + "A glacier lies in the Southern Alp. "
    physics = "We study the dynamics of a glacier. " * 40 + "We study the dynamic of a glacier. "
    seracs = "The glacier has seracs. " * 3 + "The glacier has a serac. "
    names = {concept.name for concept in concepts(tmp_path, alps + physics + seracs, "a.txt")}
    assert names >= {"Southern Alps", "dynamics", "serac"}


def test_a_noun_is_not_merged_with_a_compound_that_it_begins(tmp_path):
    text = "The kiln is full of calcium carbide. With water, calcium carbide is a fuel. " * 5
    text += "Bones need <b>calcium</b>. Milk has calcium."
    found = groups(concepts(tmp_path, text, max_concepts=9))
    assert {"calcium"} in found
    assert {"calcium carbide"} in found


def test_people_are_left_out_but_not_what_is_named_after_them(tmp_path):
    text = 3 * (
        "Markov studied the Markov chain. He taught Bayes' rule. A Markov chain runs in Python. "
        "Python has Bayes' rule (Hakuta, 1999). Hakuta et al. use a Markov chain. Markov died. "
    )
    names = {concept.name for concept in concepts(tmp_path, text, "a.txt", max_concepts=20)}
    assert names >= {"Markov chain", "Python", "Bayes rule"}
    assert names.isdisjoint({"Markov", "Hakuta"})


INDEPENDENCE = """A set is <dfn>linearly independent</dfn> if no vector is spare.
A basis is a linearly independent set. Any vector makes a linearly independent set.
The linear independence of a basis is plain. We test a vector for linear independence.
The basis is linearly independent. Each linearly independent set has a vector. """


def test_one_idea_is_one_concept_until_the_user_undoes_the_merge(tmp_path):
    path = write(tmp_path, {"a.html": INDEPENDENCE})
    extraction = read_book(path, max_concepts=9)
    forms = {"linearly independent", "linear independence", "linearly independent set"}
    assert forms in groups(extraction.concepts)
    assert extraction.network.defined == ("linearly independent",)
    assert any(
        "Merged" in line and "= linear independence" in line for line in extraction.summary()
    )
    extraction.write_concepts(listed := tmp_path / "list.txt")
    listed.write_text(listed.read_text().replace(", linear independence", "\nlinear independence"))
    apart = set(read_book(path, concepts=listed).network.concepts)
    assert apart == {*extraction.network.concepts, "linear independence"}


@pytest.mark.parametrize(
    ("definition", "short", "merged"),
    [
        ("A mass balance survey (MBS) weighs a glacier.", "MBS", True),
        ("The mass balance survey, or MBS, weighs a glacier.", "MBS", True),
        ("MBS stands for mass balance survey.", "MBS", True),
        ("A <dfn>mass balance survey (MaBS)</dfn> weighs a glacier.", "MaBS", True),
        ("A mass balance survey (GPS) weighs a glacier.", "GPS", False),
        ("A mass balance survey weighs a glacier.", "MBS", False),
        ("A mass balance survey (MASS) finds the mass of a glacier.", "MASS", False),
    ],
)
def test_an_abbreviation_is_merged_only_if_the_book_defines_it(tmp_path, definition, short, merged):
    uses = f" The {short} is of a glacier. Each glacier has a mass balance survey." * 2
    found = groups(concepts(tmp_path, definition + uses, max_concepts=5))
    assert ({"mass balance survey", short} in found) == merged


def test_kindred_words_stay_apart_if_the_book_uses_or_defines_them_apart(tmp_path):
    first, second = (
        "<p>A <dfn>{}</dfn> map is on a graph.</p>",
        "<p>The <dfn>{}</dfn> is on a graph.</p>",
    )
    one = first.format("functional") + "<p>The graph is functional.</p>" * 2
    other = second.format("functionality") + "<p>The graph has functionality.</p>" * 2
    both = {"functional", "functionality"}
    assert both not in groups(concepts(tmp_path, one + other, max_concepts=5))
    assert both in groups(concepts(tmp_path, one + other, markup=False, max_concepts=5))
    far = one + "<p>The graph is a map.</p>" * 40 + other
    assert both not in groups(concepts(tmp_path, far, markup=False, max_concepts=5))


@pytest.mark.parametrize("pair", ["statement station", "constituent constituency", "active action"])
def test_words_that_only_look_akin_stay_apart(tmp_path, pair):
    text = "The state has a {}. The state has the {}. ".format(*pair.split()) * 3
    assert not any(concept.synonyms for concept in concepts(tmp_path, text, max_concepts=5))


def test_a_run_in_title_is_a_term_only_in_a_book_without_definitions(tmp_path):
    title = "<p><b>Coin flips.</b> Each coin flip is a trial. A coin flip ends a trial.</p>"
    definitions = "<p>A <dfn>trial</dfn> has an outcome.</p>" * 20
    assert read_book(write(tmp_path, {"a.html": title})).network.defined == ("coin flip",)
    net = read_book(write(tmp_path, {"a.html": title + definitions})).network
    assert (net.defined, net.defined_at["trial"]) == (("trial",), 4)


def test_prose_alone_yields_most_defined_terms(data):
    """The weights were fitted to this book. benchmarks/extraction_quality.py leaves it out."""
    net = read_book(data("books") / "hefferon" / "book.tex", markup=False).network
    matcher = ConceptMatcher(
        {name: net.synonyms.get(name, ()) for name in net.concepts}, book=net.quotes.values()
    )
    terms = (data("concepts") / "hefferon-defined.txt").read_text().splitlines()
    assert net.n <= 450
    assert sum(bool(matcher.named(term)) for term in terms) >= 0.7 * len(terms)
