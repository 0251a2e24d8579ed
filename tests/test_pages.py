"""The common page, and the folder that holds a page with its tables."""

import sys

import pandas as pd
import pytest
from jinja2 import UndefinedError

from learnwalk.errors import LearnwalkError
from learnwalk.pages import OutputFolder, fill_template
from learnwalk.version import __version__

PLAIN = """{% extends "base.html" %}
{% block title %}{{ title }}{% endblock %}
{% block header %}<h1>{{ title }}</h1>{% endblock %}
{% block main %}<p>Text</p>{% endblock %}
"""
TEMPLATES = {
    "plain.html": PLAIN,
    "full.html": PLAIN
    + """{% from "macros.html" import loud %}
{% block style %}p > b { color: red; }{% endblock %}
{% block nav %}<a href="#top">{{ loud() }}</a>{% endblock %}
{% block script %}if (1 < 2 && true) show({{ [1, 2]|tojson }});{% endblock %}
""",
    "macros.html": "{% macro loud() %}{{ title|shout }}{% endmacro %}",
}
TABLE = pd.DataFrame({"concept": ["=sum"], "share": [0.5]})


@pytest.fixture
def fill(tmp_path_factory, monkeypatch):
    root = tmp_path_factory.mktemp("packages")
    (root / "with_pages/templates").mkdir(parents=True)
    (root / "with_pages/__init__.py").touch()
    for name, text in TEMPLATES.items():
        (root / "with_pages/templates" / name).write_text(text)
    monkeypatch.syspath_prepend(root)
    yield lambda name="plain.html", kind="report", **values: fill_template(
        "with_pages", name, kind=kind, values=values, filters={"shout": str.upper}
    )
    sys.modules.pop("with_pages", None)


@pytest.fixture
def folder(tmp_path):
    return OutputFolder(tmp_path / "out", "report", ("concepts", "edits"))


def test_a_page_has_its_signature_and_the_common_style_and_escapes_values(fill):
    html = fill(title="<b>")
    assert html.startswith("<!doctype html>")
    assert f'<meta name="generator" content="learnwalk report {__version__}">' in html
    assert "--ink:" in html
    assert "<h1>&lt;b&gt;</h1>" in html
    assert "<nav" not in html
    assert "<script" not in html


def test_a_page_may_add_style_links_and_a_script_and_its_macros_see_the_values(fill):
    html = fill("full.html", title="a & b")
    assert html.index("--ink:") < html.index("p > b { color: red; }")
    assert '<nav aria-label="Sections">\n<a href="#top">A &amp; B</a>' in html
    assert "<script>\nif (1 < 2 && true) show([1,2]);" in html


def test_a_value_that_was_not_given_is_an_error(fill):
    with pytest.raises(UndefinedError, match="title"):
        fill()


def test_earlier_output_is_replaced_and_its_other_tables_removed(fill, folder):
    folder.check_replaceable()
    folder.write(fill(title="long " * 500), {"concepts": TABLE, "edits": TABLE})
    (folder.path / "notes.txt").touch()
    folder.check_replaceable()
    assert folder.write(fill(title="New"), {"concepts": TABLE}) == folder.path / "index.html"
    assert {f.name for f in folder.path.iterdir()} == {"index.html", "concepts.csv", "notes.txt"}
    assert (folder.path / "concepts.csv").read_bytes() == b"concept,share\n'=sum,0.5\n"


@pytest.mark.parametrize("kind", ["report", "fit"])
def test_output_of_the_first_release_may_be_replaced(tmp_path, kind):
    (tmp_path / "index.html").write_text(
        f'<!doctype html>\n<meta name="generator" content="learnwalk {kind} 0.1.0">'
    )
    OutputFolder(tmp_path, kind, ()).check_replaceable()


@pytest.mark.parametrize("name", ["index.html", "edits.csv"])
def test_a_users_file_is_not_replaced(folder, name):
    folder.path.mkdir()
    (folder.path / name).write_text("mine")
    with pytest.raises(LearnwalkError, match=f"{name} is not part of an earlier report"):
        folder.check_replaceable()


def test_a_page_of_another_kind_is_not_replaced(fill, folder):
    folder.write(fill(title="A", kind="fit"), {})
    with pytest.raises(LearnwalkError, match="not part of an earlier report"):
        folder.check_replaceable()


def test_a_file_to_keep_and_a_subfolder_are_safe_among_earlier_output(fill, folder):
    folder.write(fill(title="A"), {"concepts": TABLE})
    given = folder.path / "../out/concepts.csv"
    assert folder.would_overwrite(given)
    assert not folder.would_overwrite(folder.path / "mine.csv")
    with pytest.raises(LearnwalkError, match=r"concepts\.csv is not part"):
        folder.check_replaceable(keep=given)
    (folder.path / "edits.csv").mkdir()
    with pytest.raises(LearnwalkError, match=r"edits\.csv is not part"):
        folder.check_replaceable()


def test_a_folder_below_a_file_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(LearnwalkError, match="file is a file"):
        OutputFolder(tmp_path / "file/out", "fit", ()).check_replaceable()
