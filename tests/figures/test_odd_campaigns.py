"""Every figure can be drawn from the least, and the oddest, that a campaign may hold."""

import io
import math

import pytest
from matplotlib.text import Text

import learnwalk as lw
from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.stages.summary_stages import FIGURES
from learnwalk.campaign.stages.theory_stages import REFINED
from learnwalk.campaign.studies import MOST_VALUES_DRAWN, PANELS
from learnwalk.figures.claims import claims_table
from learnwalk.figures.paper import (
    ALL_CLAIMS,
    BOOK_FIGURES,
    fig07_prediction,
    fig08_reinforcement,
    fig10_growth,
)
from learnwalk.figures.paper_figure import empty_if_absent
from learnwalk.figures.series import read_series
from learnwalk.figures.style import house_style

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

CHAIN = lw.Network.from_edges(
    [("a", "b", 1, 1), ("b", "c", 1, 3), ("c", "d", 1, 9), ("d", "e", 1, 20)], 20
)
NEVER_CURRENT = lw.Network.from_edges([("a", "b", 1, 20)], 20)


def study_of(folder, net, values):
    """Give every series the same values."""
    folder.add("odd", net)
    (folder.path / "odd.toml").write_text(
        "".join(f"[{name}]\n{values}\n" for name in MOST_VALUES_DRAWN)
    )
    assert folder.init("--preset odd.toml --book odd").status == 0
    assert folder.run().status == 0
    campaign = Campaign(folder.path)
    return read_series(*FIGURES.tasks(campaign, campaign.listing.jobs))


def tabulate(study):
    return {name: t for figure in BOOK_FIGURES for name, t in figure.tabulate(study).items()}


def words_on(figure, tables):
    with house_style():
        return [
            text.get_text() for text in figure.draw(empty_if_absent(tables)).figure.findobj(Text)
        ]


@pytest.mark.parametrize(
    ("net", "checkpoints", "values"),
    [
        (CHAIN, 1, "alpha = [0, 1]\nbeta = [0, inf]\ngamma = [0, 1]\nseeds = 1"),
        (NEVER_CURRENT, 7, "seeds = 2"),
    ],
    ids=["extreme readers", "nothing to learn"],
)
def test_figures_are_drawn(folder, net, checkpoints, values):
    settings = folder.path / "signac.rc"
    settings.write_text(settings.read_text().replace("= 100", f"= {checkpoints}"))
    tables = tabulate(study_of(folder, net, values))
    assert tables["recall-along-book"]["tau"].nunique() == checkpoints
    with house_style():
        for figure in BOOK_FIGURES:
            picture = io.BytesIO()
            figure.draw(empty_if_absent(tables)).figure.savefig(picture, format="raw", dpi=30)
            assert len(set(picture.getvalue())) > 2, figure.name
    verdicts = claims_table(ALL_CLAIMS, tables, set()).set_index("claim")["verdict"]
    assert verdicts["node-recall-theory"] != "not measured"
    assert verdicts["asymmetry-null"] == "not measured"


def test_a_static_network_neither_grows_nor_predicts(folder):
    net = lw.Network.from_edges([("a", "b", 1, 1), ("b", "c", 2, 1), ("c", "d", 1, 1)], 20)
    tables = tabulate(study_of(folder, net, "beta = [0.2, inf]\nseeds = 1"))
    assert words_on(fig10_growth.FIGURE, tables).count("no change") == 6
    assert words_on(fig07_prediction.FIGURE, tables).count("nothing to predict") == 5
    verdicts = claims_table(ALL_CLAIMS, tables, set()).set_index("claim")["verdict"]
    assert set(verdicts.filter(like="prediction")) == {"not measured"}


@pytest.mark.parametrize(("half_life", "gammas"), [(2, []), (50, [0]), (math.inf, [0, 0.9])])
def test_the_refined_theory_is_shown_only_where_it_holds(folder, half_life, gammas):
    net = lw.Network.from_mentions([["a", "b"], ["b", "c"], ["a", "c"], ["c", "d"]] * 5)
    folder.add("odd", net.derive(half_life=half_life))
    folder.init("--book odd --gamma 0 0.9 --seeds 1")
    assert folder.run().status == 0
    campaign = Campaign(folder.path)
    jobs = campaign.listing.jobs
    assert [task.reader.gamma for task in REFINED.wanted(campaign, jobs)] == gammas
    study = read_series(*FIGURES.tasks(campaign, jobs))
    rows = fig08_reinforcement.collapse_table(study["overlap"].settings)
    assert rows.dropna(subset="self_overlap_refined")["gamma"].tolist() == gammas


def test_a_figure_shows_as_many_values_as_it_has_room_for(folder):
    study = study_of(folder, CHAIN, "D = [1, 2, 3, 4, 5, 6, 7]\nseeds = 1")
    assert [setting.reader.D for setting in study["recall"].settings] == [1, 3, 5, 7]
    assert len(study["dilation"].settings) == 7 > PANELS
    assert [setting.reader.D for setting in study["exposure"].settings] == [1]
