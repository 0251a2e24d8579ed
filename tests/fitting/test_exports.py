"""What surveys and experiments save gives each respondent's own concepts, or says why not."""

import csv
import io
import json

import pandas as pd
import pytest
from network_files.samples import xlsx_bytes

import learnwalk as lw
from learnwalk.fitting.responses import read_responses

WORDS = ["bee", "hive", "queen", "honey", "pollen", "wax"]
NET = lw.Network.from_mentions([WORDS[at : at + 2] for at in range(5)], language="en")
RECALLS = ["The bees live in a hive.", "A queen eats honey.", "Wax and pollen, said the bee."]
LISTS = [["bee", "hive"], ["queen", "honey"], ["wax", "pollen", "bee"]]
EXPECTED = list(map(set, LISTS))
PEOPLE = list(enumerate(RECALLS, 1))
QUESTION = "Write all that you recall of the queen and her hive."


def table(*rows):
    file = io.StringIO()
    csv.writer(file).writerows(rows)
    return file.getvalue()


def read(tmp_path, content, **columns):
    path = tmp_path / "responses"
    if isinstance(content, dict):
        path.mkdir()
        for name, text in content.items():
            (path / name).write_text(text, encoding="utf-8")
    else:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_responses(NET, path, None, columns)


def given(responses):
    return [{NET.concepts[at] for at in row.nonzero()[0]} for row in responses.given.toarray()]


def survey(*labels, ids=True):
    return [
        ["StartDate", "Progress", "ResponseId", "DistributionChannel", *labels],
        ["Startdatum", "Fortschritt", "Antwort-ID", "Kanal", *[QUESTION] * len(labels)],
        *[['{"ImportId":"x"}'] * (4 + len(labels))] * ids,
        ["2024-05-01 09:00", 100, "R_0", "preview", *["bee"] * len(labels)],
        *(["2024-05-02 09:00", 100, f"R_{n}", "email", *[its] * len(labels)] for n, its in PEOPLE),
    ]


def trials(recall):
    return [
        {"trial_type": "html-keyboard-response", "stimulus": QUESTION, "response": "f"},
        {"trial_type": "survey-text", "response": {"Q0": recall.replace(" ", "\n"), "age": "20"}},
    ]


def psychopy(number, words):
    top = ["word", "box.text", "key_resp.corr", "participant", ""]
    shown = ([word, "", at % 2, number, ""] for at, word in enumerate(WORDS))
    return table(top, *shown, ["", "\n".join(words), "", number, ""])


def scored(label, no=0, yes=1):
    rows = ([n, word, yes if word in its else no] for n, its in enumerate(LISTS) for word in WORDS)
    return table(["subject", "word", label], *rows)


PLAIN = {
    "Qualtrics": table(*survey("recall")),
    "Qualtrics in a workbook": xlsx_bytes(Sheet0=survey("recall", ids=False)),
    "an older Qualtrics": table(
        ["V1", "V2", "V3", "recall"],
        ["ResponseID", "StartDate", "Finished", QUESTION],
        *([f"R_{n}", "2016-05-02 09:00", 1, its] for n, its in PEOPLE),
    ),
    "a column for each answer": table(
        ["id", "word_1", "word_2", "word_3"], *([n, *its] for n, its in enumerate(LISTS))
    ),
    "three concepts, and no link": table(
        ["id", "concept1", "concept2", "concept3"], *([n, *its] for n, its in enumerate(LISTS))
    ),
    "scored rows": scored("recalled"),
    "rows scored by R": scored("recall", "FALSE", "TRUE"),
    "a column for each concept": table(
        ["id", "female", *WORDS],
        *([n, n % 2, *(int(word in its) for word in WORDS)] for n, its in enumerate(LISTS)),
    ),
    "studied and recalled words": table(
        ["subject", "trial_type", "word"],
        *([n, "study", word] for n in range(3) for word in WORDS),
        *([n, "recall", word] for n, its in enumerate(LISTS) for word in its),
    ),
    "a subject that is no person": table(
        ["subject", "name", "summary"], *(["biology", f"p{n}", its] for n, its in PEOPLE)
    ),
    "words without spaces": "reader,text\n1,bees.Hives\n2,-queen=honey\n3,wax/pollen/bee\n",
    "carriage returns in a workbook": xlsx_bytes(
        lists=[["id", "words"], *([n, "_x000D_\n".join(its)] for n, its in enumerate(LISTS))]
    ),
    "a wide workbook": xlsx_bytes(
        all=[
            ["id", *map("x{}".format, range(70)), "text"],
            *([n, *[0] * 70, its] for n, its in PEOPLE),
        ]
    ),
    "a folder of texts": {"README.md": "Wax.", "4.txt": ""}
    | {f"{n}.txt": its for n, its in PEOPLE},
}
GUESSED = {
    "Qualtrics without names": (table(*survey("Q4")), "read from 'Q4'"),
    "a question whose words are labels": (
        "Start\tResponseId\tQ1\nStart Date\tResponse ID\tWhat do you remember?\n"
        + '"{""ImportId"":1}"\t' * 3
        + "".join(f"\n2024-05-02 09:00\tR_{n}\t{its}" for n, its in PEOPLE),
        "read from 'Q1'",
    ),
    "the titles of two texts": (
        table(
            ["id", "text", "recall"],
            *([n, QUESTION, its] for n, its in PEOPLE),
            *([n, "All about the wax of bees", ""] for n in (4, 5)),
        ),
        "read from 'recall', and not from 'text'",
    ),
    "jsPsych": (
        table(
            ["run_id", "stimulus", "response"],
            *(
                [n, trial.get("stimulus"), json.dumps(trial["response"])]
                for n, its in PEOPLE
                for trial in trials(its)
            ),
        ),
        "read from 'response.Q0'",
    ),
    "a folder of jsPsych's JSON": (
        {f"{n}.json": json.dumps(trials(its), indent=1) for n, its in PEOPLE},
        "read from 'response.Q0'",
    ),
    "a folder from PsychoPy": (
        {"0.log": "bee"} | {f"{n}.csv": psychopy(n, its) for n, its in enumerate(LISTS)},
        "read from 'box.text', and not from 'word'",
    ),
    "an unusual score": (scored("erinnert"), "only those with a 1 under 'erinnert'"),
    "a folder with other files": (
        {"4.docx": "bee"} | {f"{n}.txt": its for n, its in PEOPLE},
        "and not 4.docx",
    ),
    "two columns that could be the reader": (
        table(["subject", "id", "text"], *([n, n, its] for n, its in PEOPLE), [1, 4, "bee"]),
        "If 'id' names them",
    ),
}


@pytest.mark.parametrize("form", PLAIN)
def test_a_plain_export_is_read_without_a_warning(tmp_path, form):
    responses = read(tmp_path, PLAIN[form])
    assert (given(responses), responses.cautions) == (EXPECTED, [])


@pytest.mark.parametrize("form", GUESSED)
def test_a_guess_is_right_and_is_said(tmp_path, form):
    content, caution = GUESSED[form]
    responses = read(tmp_path, content)
    assert given(responses) == EXPECTED
    assert caution in " ".join(responses.cautions)


def test_the_account_names_what_was_used_and_left(tmp_path):
    assert read(tmp_path, PLAIN["Qualtrics"]).account[1:] == [
        "Columns: 'ResponseId' as reader, 'recall' as text; "
        "ignored 'StartDate', 'Progress', 'DistributionChannel'.",
        "Skipped 2 rows (line 2, 3): more rows of the header, as Qualtrics writes them.",
        "Skipped 1 row (line 4): a preview or test of the survey.",
    ]


@pytest.mark.parametrize(
    ("content", "cause", "cure"),
    [
        (table(*survey("Q1", "Q2")), "Q1, Q2, and each could", {"text": "Q1+Q2"}),
        (table(*survey("Q1", "Q2")), "--columns text=NAME", {"text": "Q*", "reader": 3}),
        (table(["when", "recall"], *PEOPLE), "'when', 'recall'.*reader=none", {"reader": None}),
        ("\n".join(json.dumps(trials(its)) for its in RECALLS), "'record'", {"reader": "record"}),
        (table(*PEOPLE), "no header", {"reader": 1, "text": 2}),
        (scored("recalled").replace("1\r", "half\r", 1), "line 2: the score 'half'", None),
        ("reader,text\n", "no responses below its header", None),
        ({"a.docx": "bee"}, "folder .* has no responses", None),
        ("$FL2@(#) IBM SPSS", "is an SPSS file", None),
    ],
)
def test_a_refusal_names_the_columns_that_read_the_file(tmp_path, content, cause, cure):
    with pytest.raises(lw.LearnwalkError, match=cause):
        read(tmp_path, content)
    if cure:
        assert given(read(tmp_path, content, **cure)) == EXPECTED


def test_a_respondent_who_scored_nothing_still_counts(tmp_path):
    responses = read(tmp_path, scored("recalled") + "9,bee,0\r\n")
    assert given(responses) == [*EXPECTED, set()]


def test_fit_takes_columns_and_refuses_unknown_ones():
    frame = pd.DataFrame({"a": [1, 2, 3], "b": RECALLS, "text": ["wax", "bee", "hive"]})
    held = {"half_life": 2, "alpha": 0, "attention": 0, "fragility": 0}
    fit = lw.fit(NET, frame, columns={"reader": "a", "text": "b"}, **held)
    found = fit.predictions
    assert fit.verdict in fit._repr_html_() and "95% interval" in fit._repr_html_()
    assert dict(zip(found.concept, 3 * found.observed, strict=True)) == dict.fromkeys(WORDS, 1) | {
        "bee": 2
    }
    for columns, cause in (({"weight": "a"}, "Give one of reader"), ("a", "takes a dict")):
        with pytest.raises(lw.LearnwalkError, match=cause):
            lw.fit(NET, frame, columns=columns)
