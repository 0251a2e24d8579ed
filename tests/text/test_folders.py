import pytest
from text.samples import prose, sentences, write

from learnwalk.errors import LearnwalkError
from learnwalk.text.loading import load_document

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'


def test_files_are_chapters_in_natural_order(tmp_path):
    names = ["ch10.txt", "appendix.txt", "Ch2.txt", "ch3.md", "intro.txt", "LICENSE.txt", ".a.txt"]
    write(tmp_path, dict.fromkeys(names, "Ice melts."))
    titles = [title for title, _ in prose(tmp_path).chapters]
    assert titles == ["intro", "Ch2", "ch3", "ch10", "appendix"]


def test_a_second_copy_of_the_book_is_passed_over_and_named(tmp_path):
    write(tmp_path, {"1.md": "Ice melts.", "2.md": "Snow falls.", "1.html": "<p>Ice melts."})
    assert sentences(tmp_path) == ["Ice melts", "Snow falls"]
    assert "Passed over as copies of what was read: 1.html." in load_document(tmp_path)[0].notes


def test_web_pages_follow_their_links(tmp_path):
    pages = {
        "a.html": "<p>Hail hurts.",
        "b.html": '<link href="a.html" rel="next"><p>Snow falls.',
        "c.html": '<link rel="next" href="b.html"><p>Ice melts.',
    }
    write(tmp_path, pages)
    assert sentences(tmp_path) == ["Ice melts", "Snow falls", "Hail hurts"]


def test_the_main_file_of_a_folder_is_found(tmp_path):
    files = {
        "z.xml": f'<book {XI}><xi:include href="in/b.xml"/><xi:include href="a.xml"/></book>',
        "in/b.xml": f'<chapter {XI}><xi:include href="c.xml"/></chapter>',
        "in/c.xml": "<p>Ice melts.</p>",
        "a.xml": "<p>Snow falls.</p>",
        "draft.xml": "<p>Not this.</p>",
    }
    write(tmp_path, files)
    assert sentences(tmp_path) == ["Ice melts", "Snow falls"]


def test_two_main_files_are_not_guessed_between(tmp_path):
    main = r"\documentclass{book}\begin{document}\input{c}\end{document}"
    other = main.replace("{c}", "{d}")
    write(tmp_path, {"a.tex": main, "b.tex": other, "c.tex": "Ice melts.", "d.tex": "Snow falls."})
    with pytest.raises(LearnwalkError, match=r"several main files: a\.tex, b\.tex"):
        load_document(tmp_path)
