"""Every figure can be drawn from the least, and the oddest, that a campaign may hold."""

import io

import pytest

import learnwalk as lw
from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.stages.figures import FIGURES
from learnwalk.figures.claims import claims_table
from learnwalk.figures.paper import BOOK_FIGURES, tabulate
from learnwalk.figures.paper_figure import or_empty
from learnwalk.figures.series import PANELS, VALUES_SHOWN, read_series
from learnwalk.figures.style import house_style

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

CHAIN = [("a", "b", 1, 1), ("b", "c", 1, 3), ("c", "d", 1, 9), ("d", "e", 1, 20)]
NEVER_CURRENT = [("a", "b", 1, 20)]


def study_of(folder, edges, values):
    """Give every series the same values."""
    folder.add("odd", lw.Network.from_edges(edges, 20))
    (folder.path / "odd.toml").write_text("".join(f"[{name}]\n{values}\n" for name in VALUES_SHOWN))
    assert folder.init("--preset odd.toml --book odd").status == 0
    assert folder.run().status == 0
    campaign = Campaign(folder.path)
    return read_series(*FIGURES.tasks(campaign, campaign.listing.jobs))


@pytest.mark.parametrize(
    ("edges", "checkpoints", "values"),
    [
        (CHAIN, 1, "alpha = [0, 1]\nbeta = [0, inf]\ngamma = [0, 1]\nseeds = 1"),
        (NEVER_CURRENT, 7, "seeds = 2"),
    ],
    ids=["extreme readers", "nothing to learn"],
)
def test_figures_are_drawn(folder, edges, checkpoints, values):
    settings = folder.path / "signac.rc"
    settings.write_text(settings.read_text().replace("= 100", f"= {checkpoints}"))
    tables = tabulate(study_of(folder, edges, values))
    assert tables["recall-along-book"]["tau"].nunique() == checkpoints
    with house_style():
        for figure in BOOK_FIGURES:
            picture = io.BytesIO()
            figure.draw(or_empty(tables)).figure.savefig(picture, format="raw", dpi=30)
            assert len(set(picture.getvalue())) > 2, figure.name
    verdicts = claims_table(tables, set()).set_index("claim")["verdict"]
    assert verdicts["node-recall-theory"] != "not measured"
    assert verdicts["asymmetry-null"] == "not measured"


def test_a_figure_shows_as_many_values_as_it_has_room_for(folder):
    study = study_of(folder, CHAIN, "D = [1, 2, 3, 4, 5, 6, 7]\nseeds = 1")
    assert [run.reader.D for run in study["recall"].runs] == [1, 3, 5, 7]
    assert len(study["dilation"].runs) == 7 > PANELS
    assert [run.reader.D for run in study["exposure"].runs] == [1]
