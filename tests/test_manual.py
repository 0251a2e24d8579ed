"""The examples of the manual run, and print what their pages show."""

import re
import runpy
from functools import cache

import numpy as np
import pytest
import signac
from manual import ROOT, examples, follow

import learnwalk as lw
from learnwalk import workflow
from learnwalk.model.parameters import Reader

PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """Follow each page only once, and give the folder where it ends."""
    return cache(lambda page: follow(page, tmp_path_factory.mktemp("page")))


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)])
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


def test_the_python_reference_has_every_public_name_and_all_that_project_py_uses():
    page = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8")
    entries = set(re.findall(r"^::: (\S+)", page, re.MULTILINE))
    public = [f"learnwalk.{name}" for name in lw.__all__ if name != "__version__"]
    public += [f"learnwalk.workflow.{n}" for n in {*workflow.__all__} - {"science", "stages"}]
    public += [f"learnwalk.workflow.science.{n}" for n in {*workflow.science.__all__} - {*dir(lw)}]
    assert set(public) <= entries

    script = (ROOT / "project.py").read_text(encoding="utf-8")
    members = re.findall(r"\w+", " ".join(re.findall(r"members: \[(.*)\]", page)))
    used = re.findall(r"\b(?:task|task\(\*?jobs?\)|reader|stages\.\w+)\.(?=(\w+))", script)
    assert {"task", "store", "load", "taus_ahead"} <= set(used)
    assert set(used) <= {*members, *Reader._fields, *(e.rpartition(".")[2] for e in entries)}


@pytest.mark.parametrize(
    ("program", "parts"),
    [
        ("learnwalk", ["### learnwalk keep", "<code>--write-concepts</code>"]),
        ("init.py", ["usage: python init.py", "<code>--tail</code>"]),
        ("project.py", ["### project.py submit", "<code>--partition</code>"]),
    ],
)
def test_the_reference_for_commands_comes_from_their_parsers(program, parts):
    hook = runpy.run_path(str(ROOT / "docs/commands_hook.py"))
    written = hook["on_page_markdown"](f"<!-- commands: {program} -->")
    assert all(part in written for part in parts)
    assert "--pack" not in written


def test_the_changelog_and_the_citation_are_of_this_release():
    changelog = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert re.search(r"^## (\S+)", changelog, re.MULTILINE)[1] == lw.__version__
    assert f"\nversion: {lw.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


# The tutorials' figures show what their pages say of them.


def final_rows(folder, table="simulation"):
    return lw.results(folder, table=table).query("tau == tau.max()")


@pytest.mark.parametrize(
    ("page", "figure"), [("complex-contagion", "contagion"), ("no-stepping-back", "strictness")]
)
def test_a_change_of_the_model_is_short_and_ends_in_a_figure(page, figure, followed):
    page = f"docs/tutorials/{page}.md"
    edits = [block for block in examples(page) if block.file]
    assert {block.file for block in edits} == {"signac.rc", "project.py"}
    assert sum(block.text.count("\n") for block in edits) <= 25
    assert (followed(page) / f"{figure}.png").read_bytes().startswith(b"\x89PNG")


def test_readers_visit_less_as_reinforcement_rises_and_as_much_as_theory_says(followed):
    folder = followed("docs/tutorials/add-an-operation.md")
    assert (folder / "visited.png").is_file()
    visited = signac.Project(folder).to_dataframe().groupby("sp.gamma")["doc.visited"]
    theory = final_rows(folder, "refined").set_index("gamma").node_recall
    assert (np.diff(visited.mean()) < 0).all()
    assert (abs(visited.mean() - theory) < 4 * visited.sem() + 0.003).all()


def test_complex_contagion_learns_fewer_links_as_the_threshold_rises(followed):
    rows = final_rows(followed("docs/tutorials/complex-contagion.md"))
    plain = rows.query("threshold == 1")
    np.testing.assert_allclose(plain.links_learned, plain.self_overlap)
    by_seed = rows.pivot(index="seed", columns="threshold", values="links_learned")
    assert (np.diff(by_seed) < 0).all()


def test_a_strict_reader_seldom_steps_back_and_a_lax_one_is_the_papers(followed):
    folder = followed("docs/tutorials/no-stepping-back.md")
    back = {0: [], 0.5: [], 1: []}
    for job in signac.Project(folder):
        path = lw.load_walk(job).path
        back[job.sp.get("strictness", 0)].append(np.mean(path[2:] == path[:-2]))
    lax, half, strict = map(np.mean, back.values())
    assert lax > half > strict
    assert strict < lax / 5
    rows = final_rows(folder)
    ours = rows.query("strictness == 0").node_recall
    assert rows.query("strictness == 1").node_recall.mean() > ours.mean()
    walks = lw.simulate_replicas(lw.load_network("austin"), D=rows.D.iloc[0], seeds=200)
    papers = np.array([walk.metrics([walk.net.sentences]).node_recall.item() for walk in walks])
    error = papers.std() * np.hypot(len(ours) ** -0.5, 200**-0.5)
    assert abs(ours.mean() - papers.mean()) < 4 * error
