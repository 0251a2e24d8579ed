"""The benchmarks on students and experts find an effect that is planted, and no other."""

import sys
from itertools import combinations, permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import learnwalk as lw

sys.path.append(str(Path(__file__).parents[1] / "benchmarks"))
import experts_prerequisites as experts
import students_answers as students


@pytest.fixture(scope="module")
def quiz():
    """Make a book with a question every other sentence, and how many walkers know its concept."""
    rng = np.random.default_rng(0)
    names, often = [f"c{k}" for k in range(60)], 1 / np.arange(1, 61)
    sentences = [rng.choice(names, 2, False, often / often.sum()).tolist() for _ in range(600)]
    net = lw.Network.from_mentions(sentences)
    last, asked = np.arange(2, 600, 2), rng.integers(net.n, size=299)
    known = np.zeros(len(last))
    for walk in lw.simulate_replicas(net, D=1, seeds=50):
        known += [concept in walk.path[:step] for step, concept in zip(last, asked, strict=True)]
    questions = pd.DataFrame(rng.integers(1, 30, (len(last), 5)), columns=students.FORM).assign(
        book="made-up",
        sentence=last,
        chapter=last // 30,
        concepts=[[net.concepts[at]] for at in asked],
    )
    return questions, students.predictors(questions, {"made-up": sentences}), known / 50


@pytest.mark.parametrize("cause", [students.PAPER, students.QUESTION])
def test_success_is_put_down_to_its_planted_cause_and_not_to_the_rival(quiz, cause):
    questions, found, known = quiz
    causes = {students.PAPER: known, students.QUESTION: np.log(questions.words)}
    signal = causes.pop(cause)
    noise = np.random.default_rng(1).normal(size=len(questions))
    # The cause makes a fifth of the variance, as the question's form does in the real data.
    questions = questions.assign(first_try=0.6 + 0.05 * signal / signal.std() + 0.1 * noise)
    _, low, high = students.explained(questions, [found[cause]])
    assert 0.05 < low < 0.2 < high
    (rival,) = causes
    assert students.explained(questions, [found[rival]])[1] < 0
    assert students.explained(questions, [found[cause]], beyond=(found[rival],))[1] > 0.05


def test_predictors_that_only_name_the_chapter_explain_nothing_of_a_held_out_one(quiz):
    questions = quiz[0].assign(first_try=quiz[0].chapter % 3 / 3)
    chapters = pd.get_dummies(questions.chapter, dtype=float)
    assert students.explained(questions, [chapters])[0] < 0.01


def test_a_question_knows_only_the_sentences_before_it():
    sentences = [["a", "b"], ["a", "b"], ["b", "c"], ["b", "c"], []]
    questions = pd.DataFrame({"sentence": [2, 4], "concepts": [["b", "c"]] * 2})
    assert np.expm1(students.counts(sentences, questions).edges).tolist() == pytest.approx([0, 2])
    early, late = students.exposures(lw.Network.from_mentions(sentences), questions).weakest
    assert early == 0 < late


def planted_book(folder, needed_order):
    """Write a book of six chapters, in which each has fewer new concepts than the next.

    Concepts that are met early are learned best, so the model must prefer to read it backwards.
    Each chapter uses the concepts of the one before, and the experts ask for `needed_order`.
    """
    rows = []
    for chapter in range(6):
        new = [[f"hub {chapter}", f"c{chapter}.{k % (2 + 3 * chapter)}"] for k in range(40)]
        new += [[f"hub {max(chapter - 1, 0)}", f"hub {chapter}"], [f"hub {chapter}", "common"]]
        rows += [(chapter + 1, "|".join(own), f"topic {chapter}") for own in new]
    sentences = pd.DataFrame(rows, columns=["chapter", "own", "expert"])
    sentences.to_csv(folder / "made-up-sentences.csv", index=False)
    pairs = [(f"topic {a}", f"topic {b}", 1) for a, b in combinations(needed_order, 2)]
    pairs += [(after, before, 0) for before, after, _ in pairs] + [("absent", "topic 0", 1)]
    table = pd.DataFrame(pairs, columns=["before", "after", "prerequisite"])
    table.to_csv(folder / "made-up-pairs.csv", index=False)
    return experts.read_books(folder)["made-up"]


@pytest.mark.parametrize("experts_agree", [True, False])
def test_the_order_of_most_recall_beats_chance_only_if_experts_agree_with_it(
    tmp_path, experts_agree
):
    book = planted_book(tmp_path, range(6)[:: -1 if experts_agree else 1])
    counts, orders = [experts.needs(book)], experts.rival_orders(book)
    assert counts[0].sum() == 15
    share = {name: experts.share_kept(counts, found[:1])[0] for name, found in orders.items()}
    mean, low, high = experts.share_by_chance(counts)
    assert mean == pytest.approx(0.5, abs=0.02)  # Five standard errors.
    assert share[experts.RECALL] > high if experts_agree else share[experts.RECALL] < low
    assert share[experts.AUTHOR] == (0 if experts_agree else 1)
    assert share[experts.USES] == share[experts.AUTHOR]


def test_the_search_finds_the_order_that_trying_all_would():
    value, length = np.random.default_rng(0).random((2, 6))

    def score(order):
        return -value[list(order)] @ length[list(order)].cumsum()

    assert experts.best_orders(score, 6)[0] == max(permutations(range(6)), key=score)


def test_the_quick_score_of_any_order_is_the_predicted_recall(tmp_path):
    net = planted_book(tmp_path, range(6)).net
    learned = experts.quick_recall(net)
    for order in list(permutations(range(6)))[::103]:
        predicted = lw.predict(net.derive(chapters=np.add(order, 1)), D=1).node_recall.iloc[-1]
        assert learned(order) == pytest.approx(net.n * predicted)
