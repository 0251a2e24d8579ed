"""Make the folder of a new campaign."""

from pathlib import Path

from learnwalk.campaign.config_link import link_config
from learnwalk.campaign.root import CONFIG, refuse_signac_1
from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically

_HERE = Path(__file__).parent
# signac.rc comes last, since it is what makes the folder a campaign.
SOURCES = {
    "init.py": _HERE / "scaffold" / "init.py",
    "project.py": _HERE / "scaffold" / "project.py",
    "templates/script.sh": _HERE / "slurm" / "templates" / "script.sh",
    CONFIG: _HERE / "scaffold" / CONFIG,
}


def new_campaign(folder: Path) -> None:
    """The folder may exist, but no file of the user's is ever overwritten."""
    if (folder / CONFIG).exists():
        refuse_signac_1(folder)
        raise LearnwalkError(f"{folder} is already a campaign. Choose another folder.")
    if folder.exists() and not folder.is_dir():
        raise LearnwalkError(f"{folder} is a file. Choose another name for the folder.")
    for name, source in {**SOURCES, ".signac/config": SOURCES[CONFIG]}.items():
        if (folder / name).exists() and (folder / name).read_bytes() != source.read_bytes():
            raise LearnwalkError(f"{folder / name} is in the way. Choose another folder.")
    (folder / "workspace").mkdir(parents=True, exist_ok=True)
    for name, source in SOURCES.items():
        write_atomically(folder / name, source.read_bytes())
    link_config(folder)
