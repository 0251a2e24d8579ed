"""Slides are one chapter, and a text without styles gets its headings from their looks."""

from text.formats.markups import (
    POWERPOINT,
    lines_of,
    opendocument,
    paragraph,
    read,
    run,
    word,
    zipped,
)


def test_a_deck_is_read_in_its_order_with_notes_and_without_repeats(tmp_path):
    document, _ = read(tmp_path, {"a.pptx": zipped(POWERPOINT)})
    assert lines_of(document) == ["# Ice", "Ice flows", "## Height", "It is high", "Say how high."]
    assert [document.blocks[1].page, document.blocks[-1].page] == [1, 2]


def test_opendocument_slides(tmp_path):
    frames = {"title": "Ice", "outline": "It flows", "footer": "Spring term"}
    page = "".join(f'<o:frame o:class="{k}"><o:p>{v}</o:p></o:frame>' for k, v in frames.items())
    deck = opendocument(f"<o:presentation><o:page>{page}</o:page></o:presentation>")
    assert lines_of(read(tmp_path, {"a.odp": zipped(deck)})[0]) == ["# Ice", "It flows"]


def test_word_without_styles_has_headings_by_their_looks(tmp_path):
    def table(*cells):
        row = "".join(f"<w:tc>{paragraph(cell)}</w:tc>" for cell in cells)
        return (
            f"<w:tbl><w:tblGrid>{'<w:gridCol/>' * len(cells)}</w:tblGrid><w:tr>{row}</w:tr></w:tbl>"
        )

    body = [paragraph("Chapter 1: Ice"), paragraph(run("Old ice", "<w:b/>"))]
    body += [table("It flows."), paragraph("Figure 1. Blue ice."), table("kind", "age")]
    document, _ = read(tmp_path, {"a.docx": zipped(word("".join(body)))})
    assert lines_of(document) == ["# Chapter 1: Ice", "## Old ice", "It flows."]
    assert "no heading styles" in document.notes[0]
