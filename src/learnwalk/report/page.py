"""Findings as one HTML page that needs no other file."""

import math

from jinja2 import Environment, PackageLoader, StrictUndefined

from learnwalk.errors import count_of
from learnwalk.model.theory.refined.scope import refined_holds
from learnwalk.report.audience import SURE, column, reader_name
from learnwalk.report.book import HALF_LIFE
from learnwalk.report.chances import theory_holds, walks_for_theory
from learnwalk.report.chart import chart_of
from learnwalk.report.findings import Findings
from learnwalk.report.page_tables import LABELS, page_tables
from learnwalk.report.passages import Passage
from learnwalk.report.syllabus import is_syllabus
from learnwalk.version import __version__

SIGNATURE = '<meta name="generator" content="learnwalk report'


def render_page(findings: Findings) -> str:
    environment = Environment(
        loader=PackageLoader("learnwalk.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= {
        "chance": chance,
        "counted": lambda number, noun: count_of(round(number), noun),
        "passage": Passage.of,
        "reader": reader_name,
        "signed": signed,
        "symbol": lambda value: "∞" if value == math.inf else f"{value:.15g}",
        "whole": lambda number: f"{round(number):,}",
    }
    environment.globals |= {"tables": page_tables(findings), "column": column, "labels": LABELS}
    audience, net = findings.audience, findings.book.net
    main_number = audience.readers.index(audience.main)
    summaries = findings.readers.to_dict("records")
    return environment.get_template("page.html").render(
        **vars(findings),
        net=net,
        outline=findings.book.outline,
        has_mentions=net.mentions is not None,
        is_syllabus=is_syllabus(net),
        theory_holds=theory_holds(net, audience.main),
        short_half_life=not refined_holds(net, audience.main.gamma),
        usual_half_life=HALF_LIFE,
        walks=[walks_for_theory(net, reader) for reader in audience.readers],
        main=audience.main,
        each_reader=list(zip(audience.readers, summaries, strict=True)),
        main_summary=summaries[main_number],
        key_count=len(findings.key_concepts),
        under_exposed=findings.under_exposed,
        weak=findings.weak_under_all,
        tiers=_tiers(findings),
        chart=chart_of(findings),
        version=__version__,
    )


def chance(value: float) -> str:
    """A percentage that does not round a doubt away. report.js writes them the same way."""
    if value > 0.99:
        return ">99%"
    return "<1%" if 0 < value < 0.01 else f"{math.floor(100 * value + 0.5)}%"


def signed(value: float, decimals: int = 1) -> str:
    rounded = round(value, decimals)
    return f"{rounded:+,.{decimals}f}".replace("-", "−") if rounded else "0"


def _tiers(findings: Findings) -> list[list[str]]:
    """The core, which is sure for every reader; then what is first sure for each; then the rest.

    With forgetting a concept can be sure for the first reader and not for all: the second tier.
    """
    concepts = findings.concepts.sort_values(["key", "pairings"], ascending=False, kind="stable")
    sure = concepts[[column("chance", reader) for reader in findings.audience.readers]] >= SURE
    core, some = sure.all(axis=1), sure.any(axis=1)
    first_sure = [some & ~core & (sure.idxmax(axis=1) == name) for name in sure]
    return [concepts.loc[tier, "concept"].tolist() for tier in (core, *first_sure, ~some)]
