"""A path from any step rule becomes a walk, once it has been checked."""

import math
from fractions import Fraction

import literal
import numpy as np
import pytest
import small_networks as small
from hypothesis import given
from hypothesis import strategies as st

import learnwalk as lw

TOY = small.toy()
PATH = lw.simulate(TOY).path.tolist()
any_network = small.networks() | small.logs()
tails = st.sampled_from([1, math.inf])


@pytest.mark.filterwarnings("error")
@given(any_network, small.efforts, small.forgetting, small.shuffling, small.reinforcement, tails)
def test_the_path_of_a_walk_gives_that_walk_again(net, D, alpha, beta, gamma, tail):
    walk = lw.simulate(net, D, alpha, beta, gamma, 7, tail=tail)
    again = lw.Walk.from_path(net, walk.path, D, alpha, beta, gamma, 7, tail=tail, jumps=gamma > 0)
    assert repr(again) == repr(walk)
    assert (again.memory() != walk.memory()).nnz == 0
    assert again.metrics().equals(walk.metrics())


@pytest.mark.parametrize("D", ["0.29", "1", "2.5", "0.3333333333333333"])
def test_the_schedule_has_the_sentence_of_each_step_after_the_wait(D):
    net = lw.Network.from_edges([("a", "b", 1, 7)], 200)
    taus = [t / Fraction(D) for t in range(1, math.floor(200 * Fraction(D)) + 1)]
    assert lw.Walk.schedule(net, float(D)).tolist() == [math.ceil(tau) for tau in taus if tau > 7]


@pytest.mark.parametrize("kind", [list, tuple, np.int8, np.uint16, np.int64, np.float64])
def test_a_path_may_be_any_sequence_of_whole_numbers_and_is_copied(kind):
    given = kind(PATH)
    walk = lw.Walk.from_path(TOY, given)
    assert walk.path.dtype == np.uint16
    assert walk.path.tolist() == PATH
    assert not np.shares_memory(walk.path, given)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        (PATH[1:], "has 19 concepts, not 18"),
        ([0, 0, *PATH], "not 21.*leaves out the wait of 2 steps"),
        ([], "not 0"),
        ([PATH], r"shape \(1, 19\)"),
        ([0, [1, 0]], "holds lists"),
        (None, "is a NoneType"),
        (iter(PATH), "is a list_iterator"),
        ([TOY.concepts[i] for i in PATH], "holds text"),
        ([True] * 19, "type bool"),
        ([*PATH[:-1], 5], r"from 0 to 4, but path\[18\] is 5"),
        ([*PATH[:-1], 65_536], "is 65536"),
        ([-1, *PATH[1:]], r"path\[0\] is -1"),
        ([0.5, *PATH[1:]], "is 0.5"),
        ([math.nan, *PATH[1:]], "is nan"),
    ],
)
def test_a_path_of_the_wrong_length_or_type_is_refused(path, message):
    with pytest.raises(lw.LearnwalkError, match=message):
        lw.Walk.from_path(TOY, path)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("names", "first"),
    [
        pytest.param("aa" + "ba" * 8 + "b", "'a' to 'a' in move 0, at sentence 3", id="stays"),
        pytest.param("ab" * 8 + "ada", "'a' to 'd' in move 16", id="no edge"),
        pytest.param("abc" + "ba" * 8, "'b' to 'c' in move 1, at sentence 4", id="too early"),
    ],
)
def test_moves_off_the_current_edges_are_kept_and_warned_of_unless_they_are_meant(names, first):
    path = [TOY.concepts.index(name) for name in names]
    with pytest.warns(lw.LearnwalkWarning, match=first):
        lw.Walk.from_path(TOY, path)
    M = np.zeros((TOY.n, TOY.n), dtype=int)
    np.add.at(M, (path[:-1], path[1:]), 1)
    row = lw.Walk.from_path(TOY, path, jumps=True).metrics([20]).loc[20]
    assert row.to_dict() == pytest.approx(literal.metrics(*literal.dense(TOY), 20, M))
