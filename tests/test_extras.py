"""Any missing part of the `text` extra gives one message, with a command that installs it."""

import re
import shlex
import subprocess
import sys
from importlib import import_module, metadata

import pytest

import learnwalk as lw
from learnwalk.extras import needs_text_extra

ENGLISH = "A seed needs soil. The soil holds water. A seed drinks water from the soil.\n"
GERMAN = "Die Biene baut eine Wabe, und die Wabe ist voll mit dem Honig der Biene. " * 40
# For each library of the extra: its module, and a book that cannot be read without it.
LIBRARIES = {
    "docutils": ("docutils", "a.rst", ENGLISH),
    "lxml": ("lxml", "a.html", f"<p>{ENGLISH}</p>"),
    "markdown-it-py": ("markdown_it", "a.md", ENGLISH),
    "mdit-py-plugins": ("mdit_py_plugins", "a.md", ENGLISH),
    "py3langid": ("py3langid", "a.text", GERMAN),
    "pypandoc-binary": ("pypandoc", "a.org", ENGLISH),
    "pypdfium2": ("pypdfium2", "a.pdf", "%PDF-1.4"),
    "pyyaml": ("yaml", "a.md", f"---\ntitle: Seeds\n---\n{ENGLISH}"),
    "sentencex": ("sentencex", "a.text", ENGLISH),
    "simplemma": ("simplemma", "a.text", ENGLISH),
    "stopwordsiso": ("stopwordsiso", "a.text", ENGLISH),
    "webvtt-py": ("webvtt", "a.vtt", f"WEBVTT\n\n00:00.000 --> 00:04.000\n{ENGLISH}"),
    "wordfreq": ("wordfreq", "a.text", ENGLISH),
}
SCRIPT = """
import sys
module, book = sys.argv[1:]
sys.modules[module] = None
import learnwalk as lw
from learnwalk.cli import main

def read_book(path):
    from learnwalk.text.reading import read_book
    read_book(path)

for read in (lw.load_network, read_book):
    try:
        read(book)
    except lw.LearnwalkError as error:
        print("error:", error)
sys.exit(main(["add", "book", book]))
"""


def names_in(requirements):
    return {re.match(r"[\w.-]+", requirement)[0] for requirement in requirements}


def command_for_missing_module():
    with pytest.raises(lw.LearnwalkError, match="no_such_library is not installed") as caught:
        needs_text_extra()(import_module)("no_such_library")
    return shlex.split(str(caught.value).split("`")[1])


@pytest.mark.parametrize("library", LIBRARIES)
def test_each_missing_library_is_the_same_message_everywhere(tmp_path, library):
    module, name, content = LIBRARIES[library]
    (tmp_path / "signac.rc").write_text("schema_version = 2\n")
    (tmp_path / name).write_text(content, encoding="utf-8")
    arguments = [sys.executable, "-c", SCRIPT, module, name]
    result = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1), result.stderr
    assert f"text extra, and {module} is not installed" in result.stderr
    assert result.stdout == result.stderr * 2


def test_the_command_names_this_python_and_the_libraries_but_never_learnwalk():
    command = command_for_missing_module()
    assert command[:4] == [sys.executable, "-m", "pip", "install"]
    # Books need simplemma too, but it comes with learnwalk itself.
    assert names_in(command[4:]) == LIBRARIES.keys() - {"simplemma"}


def test_the_command_names_only_the_libraries_that_are_lacking(monkeypatch):
    declared = ["numpy>=2", "pytest; extra == 'text'", "absent-one<2,>=1; extra == 'text'"]
    monkeypatch.setattr(metadata, "requires", lambda _: [*declared, "absent-two; extra == 'dev'"])
    assert command_for_missing_module()[4:] == ["absent-one<2,>=1"]


def test_a_missing_module_of_learnwalk_is_not_blamed_on_the_extra():
    with pytest.raises(ModuleNotFoundError), needs_text_extra():
        import_module("learnwalk.no_such_module")
