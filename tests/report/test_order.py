"""Another order of a book is checked for what it uses before teaching it, and is never a gain."""

import re
from dataclasses import replace

import pandas as pd
import pytest

import learnwalk as lw
from learnwalk.cli import main
from learnwalk.network.chapters import Chapter
from learnwalk.network.stored import write_stored
from learnwalk.report.order import NO_GAIN, check_order
from learnwalk.report.reported_book import ReportedBook


def early(net, *originals):
    check = check_order(ReportedBook("new", net), [ReportedBook("old", old) for old in originals])
    return check and check.table.set_index("concept")


def as_draft(net):
    """The same text, as if the author had rearranged the source."""
    return replace(net, about={})


@pytest.fixture(scope="module")
def numbered(book):
    """`book`, with a text of its own for every sentence."""
    return replace(book, quotes={at: f"{text} ({at})" for at, text in book.quotes.items()})


@pytest.mark.parametrize("made", [lambda net: net, as_draft])
def test_uses_that_move_ahead_of_the_definition_are_counted_and_cited(numbered, made):
    table = early(made(numbered.derive(chapters=[1, 3, 2])), numbered)
    assert table.index.tolist() == ["null space"]
    # Sentences 1001, 1003, 1100, 1101 and 1103 move back by 400, and the definition on by 400.
    columns = ["gap", "early_sentences", "used_sentence", "used_chapter", "taught_sentence"]
    assert table.iloc[0][columns].tolist() == ["used before it is taught", 5, 601, "C", 1100]
    assert table.iloc[0]["taught_quote"] == numbered.quotes[700]

    row = early(made(numbered.derive(chapters=[1, 3])), numbered).loc["null space"]
    assert (row.gap, row.early_sentences, row.taught_chapter) == ("used but not taught", 5, "B")


def test_a_lone_chapter_is_cited_by_its_title(numbered):
    assert set(early(numbered.derive(chapters=[3]), numbered).used_chapter) == {"C"}


def test_the_authors_own_preview_is_not_laid_to_the_new_order(book):
    assert "shear" not in early(book.derive(chapters=[3, 2, 1]), book).index


def test_a_shuffle_is_checked_sentence_by_sentence(numbered):
    shuffled = numbered.derive(chapters=[2, 1]).derive(shuffle=3, half_life=50)
    old = [int(re.search(r"\((\d+)\)", text)[1]) for text in shuffled.quotes.values()]
    ahead = [at for at in old[: old.index(7)] if at > 7 and "true" in numbered.quotes[at]]
    assert early(shuffled, numbered).loc["true", "early_sentences"] == len(ahead) > 0


def test_an_order_is_set_against_the_authors_and_not_against_a_step_between(book):
    backwards = book.derive(chapters=[3, 2, 1])
    assert early(backwards.derive(chapters=[3, 2, 1]), backwards, book) is None
    assert early(backwards.derive(chapters=[1, 2]), backwards, book).loc["true", "gap"] == (
        "used but not taught"
    )


def test_a_draft_in_the_same_order_is_no_rearrangement_however_it_is_reworded(numbered):
    reworded = {at: text + "!" * (400 < at <= 800) for at, text in numbered.quotes.items()}
    assert early(replace(numbered, quotes=reworded), numbered) is None
    assert early(lw.load_network("austin"), lw.load_network("beezer")) is None


def test_cutting_a_chapter_without_concepts_rearranges_nothing(numbered):
    longer = replace(
        numbered, sentences=1210, chapters=(*numbered.chapters, Chapter("Thanks", 1201))
    )
    assert early(numbered, longer) is early(longer.derive(chapters=[1, 2, 3]), longer) is None


def test_a_reworded_definition_is_still_followed_into_a_draft(numbered):
    draft = as_draft(numbered.derive(chapters=[1, 3, 2]))
    draft = replace(draft, quotes={**draft.quotes, 1100: "New words."}, defined_at={})
    assert early(draft, numbered).loc["null space", "gap"] == "used before it is taught"


@pytest.mark.parametrize("name", ["austin", "beezer", "hefferon"])
def test_a_bundled_book_read_backwards_begins_with_what_is_used_too_early(campaign, capsys, name):
    chapters = map(str, range(len(lw.load_network(name).chapters), 0, -1))
    assert main(["derive", "back", "--from", name, "--chapters", *chapters]) == 0
    verdict, concept, used, taught, *_ = capsys.readouterr().out.splitlines()
    assert re.fullmatch(r"In back, \d+ key concepts .* are used before they are taught\.", verdict)
    assert re.match(r"  \w.*, in [\d,]+ sentences", concept)
    assert (used.split(":")[0], taught.split(":")[0]) == ("    first used", "    taught later")


@pytest.mark.parametrize(
    "change", [["--chapters", *"321"], ["--chapters", *"23"], ["--shuffle", "0"]]
)
@pytest.mark.parametrize("words", ["new", "new --against whole", "whole --against new"])
def test_every_report_on_another_order_leads_with_it(book, campaign, capsys, change, words):
    write_stored(book, campaign / "books" / "whole.json")
    (campaign / "books" / "damaged.json").write_text("{")
    assert main(["derive", "new", "--from", "whole", *change]) == 0
    verdict = capsys.readouterr().out.splitlines()[0]
    assert verdict.endswith("used before they are taught.")
    assert main(["report", *words.split(), "--D", "1", "--out", "out"]) == 0
    said = capsys.readouterr().out
    assert said.startswith(verdict)
    page = (campaign / "out" / "index.html").read_text(encoding="utf-8")
    assert re.sub("<.*?>", "", page.partition("<main>")[2]).strip().startswith(verdict)
    assert NO_GAIN in said
    assert NO_GAIN in page
    assert "Higher here" not in page
    assert "true" in pd.read_csv("out/order.csv", dtype=str)["concept"].tolist()


def test_a_derived_book_whose_original_is_gone_says_so_first(book, campaign, capsys):
    write_stored(book.derive(chapters=[3, 2, 1]), campaign / "books" / "orphan.json")
    assert main(["report", "orphan", "--D", "1"]) == 0
    assert capsys.readouterr().out.startswith("orphan may use concepts before they are taught.")
