"""The manual's lists of configuration keys and of limits keep up with the code."""

import re
from dataclasses import fields
from pathlib import Path

import pytest

from learnwalk import limits
from learnwalk.campaign.configuration import LearnwalkSection, SlurmSection

REFERENCE = Path(__file__).parents[2] / "docs" / "reference"


@pytest.mark.parametrize(
    ("name", "section"), [("learnwalk", LearnwalkSection), ("slurm", SlurmSection)]
)
def test_every_key_is_listed_with_its_default(name, section):
    page = (REFERENCE / "settings.md").read_text(encoding="utf-8")
    table = page.partition(f"## `[{name}]`")[2].partition("\n## ")[0]
    listed = dict(re.findall(r"^\| `(\w+)` \| `?(\w+)", table, re.MULTILINE))
    unset = {"": "none", 0: "estimated"}
    assert listed == {
        key.name: unset.get(key.default, str(key.default).removesuffix(".0"))
        for key in fields(section)
    }


@pytest.mark.parametrize("name", [name for name in vars(limits) if name.startswith("MAX_")])
def test_every_limit_is_listed(name):
    page = (REFERENCE / "limits.md").read_text(encoding="utf-8").replace("10¹²", f"{10**12:,}")
    limit = getattr(limits, name)
    in_bytes = [f"{limit / 10**6:,g} MB", f"{limit / 2**20:,g} MiB"]
    spellings = in_bytes if name.endswith("_BYTES") else [f"{limit:,.0f}"]
    assert any(f" {spelling} " in page for spelling in spellings)
