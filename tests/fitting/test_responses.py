"""However responses are saved or worded, they name the same concepts."""

import subprocess
import sys

import pandas as pd
import pytest

import learnwalk as lw
from learnwalk.fitting.responses import read_responses

NET = lw.Network.from_mentions(
    [["matrix", "null space"], ["matrix", "vector"], ["vector", "space"], ["space", "basis"]],
    synonyms={"null space": ["kernel"]},
    language="en",
)
TEXTS = (
    'reader,text\n1,"Matrices, I think,\nhave null spaces."\n2,A kernel holds VECTORS\n2,bases\n'
)
EXPECTED = [{"matrix", "null space"}, {"null space", "vector", "basis"}]


def read(tmp_path, content, encoding="utf-8"):
    (tmp_path / "r.csv").write_text(content, encoding=encoding)
    return read_responses(NET, tmp_path / "r.csv", None)


def given(responses):
    labels = pd.DataFrame(responses.items.name_columns()).agg(
        lambda row: "+".join(sorted(row)), axis=1
    )
    return [set(labels[row > 0]) for row in responses.given.toarray()]


@pytest.mark.parametrize(
    "content",
    [
        TEXTS,
        "My class\n\nStudent ID;Age;Recall\nA;9;matrix, null space\nB;9;kernel. vector basis\n",
        "reader,concept\n1,Matrices\n1,null space\n1,null space\n2,kernel\n2,vector; basis\n",
        "reader,text\n1,The student gave a word from matrix to null space\n2,kernel vector basis\n",
    ],
)
def test_responses_match_by_lemma_and_synonym(tmp_path, content):
    assert given(read(tmp_path, content, "utf-16")) == EXPECTED


def test_a_workbook_and_a_frame_read_as_text_does(tmp_path):
    frame = pd.DataFrame(
        {"reader": [1, 2.0, "2 "], "text": ["matrix kernel", "kernel", "vector basis"]}
    )
    frame.to_excel(tmp_path / "r.xlsx", index=False)
    for source in (frame, tmp_path / "r.xlsx"):
        assert given(read_responses(NET, source, None)) == EXPECTED


def test_links_have_no_direction_and_need_not_be_in_the_book(tmp_path):
    rows = "1,matrices,kernel\n1,null space,matrix\n2,basis,matrix\n2,basis,bases\n2,basis,cat\n"
    responses = read(tmp_path, "reader,source,target\n" + rows)
    assert given(responses) == [{"matrix+null space"}, {"basis+matrix"}]
    assert "1 of 5 responses match no pair of the book: 'basis – cat'." in responses.account


def test_a_blank_is_no_respondent_but_a_miss_is(tmp_path):
    responses = read(tmp_path, TEXTS + "3,NA\n4,no idea\n5,none\n")
    assert given(responses) == [*EXPECTED, set(), set()]
    assert "Skipped 1 row (line 6): no response." in responses.account
    assert responses.cautions == ["2 of 5 responses match no concept of the book."]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("who,what\n1,matrix\n2,vector\n", "need the columns reader,text"),
        ("reader,text,concept\n1,a,b\n2,c,d\n", "columns concept, text"),
        ("reader,concept\n1,matrix\n,vector\n", "line 3: the reader is missing"),
        ("reader,concept\n1,matrix\n#REF!,vector\n", "line 3: the reader is missing"),
        ("reader,concept\n1,matrix\n１,vector\n", "1 reader"),
        ("reader,concept\n1,cat\n2,dog\n", "for this book"),
    ],
)
def test_bad_responses_name_their_cause(tmp_path, content, cause):
    with pytest.raises(lw.LearnwalkError, match=cause):
        read(tmp_path, content)


def test_texts_without_the_text_extra_give_one_message():
    script = """
import sys
sys.modules["sentencex"] = None
import learnwalk as lw, pandas as pd
responses = pd.DataFrame({"reader": [1, 2], "text": ["a matrix", "two vectors"]})
try:
    lw.fit(lw.load_network("austin"), responses)
except lw.LearnwalkError as error:
    print(error)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "needs learnwalk's text extra, and sentencex is not installed" in run.stdout
