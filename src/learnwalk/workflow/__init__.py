"""Who runs the operations of project.py: this machine's cores, or a SLURM cluster.

Every campaign's project.py and init.py import the names in `__all__`, so they are public.
"""

from typing import TYPE_CHECKING

from learnwalk.lazy import lazy_names

if TYPE_CHECKING:
    from learnwalk.workflow.campaign_project import CampaignProject
    from learnwalk.workflow.conditions import done, grouped_for, perform, stages, usable
    from learnwalk.workflow.init import init_command

__all__ = [
    "CampaignProject",
    "done",
    "grouped_for",
    "init_command",
    "perform",
    "stages",
    "usable",
]

__getattr__ = lazy_names(
    __name__,
    {
        "campaign_project": ("CampaignProject",),
        "conditions": ("done", "grouped_for", "perform", "stages", "usable"),
        "init": ("init_command",),
    },
)
