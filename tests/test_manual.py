"""The examples of the manual run, and print what their pages show."""

from functools import cache

import pytest
from manual import ROOT, examples, follow

PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """Follow each page only once, and give the folder where it ends."""
    return cache(lambda page: follow(page, tmp_path_factory.mktemp("page")))


@pytest.mark.parametrize("page", filter(examples, PAGES))
def test_the_examples_print_what_the_page_shows(page, followed):
    assert followed(page).is_dir()


@pytest.mark.parametrize(
    ("block", "complaint"),
    [
        ("console\n$ echo one\ntwo", "printed:\none"),
        ("console\n$ echo one", "printed:\none"),
        ("console\n$ cat missing\n...", "status 1"),
        ("console\n$ echo one  # fails\none", "status 0"),
        ("pycon\n>>> 1 + 1\n3", "Got:\n +2"),
    ],
)
def test_a_wrong_example_is_noticed(block, complaint, tmp_path):
    (tmp_path / "page.md").write_text(f"```{block}\n```\n")
    with pytest.raises(AssertionError, match=complaint):
        follow(str(tmp_path / "page.md"), tmp_path)
