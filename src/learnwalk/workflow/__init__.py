"""Running a campaign: on this machine, through signac-flow, or on a SLURM cluster.

Every campaign's project.py and init.py import the names in `__all__`, so they are public.
"""

from typing import TYPE_CHECKING

from learnwalk.lazy import lazy_names

if TYPE_CHECKING:
    from learnwalk.workflow.flow_project import CampaignProject, done, grouped_for, perform, usable
    from learnwalk.workflow.init import init_command

__all__ = ["CampaignProject", "done", "grouped_for", "init_command", "perform", "usable"]

__getattr__ = lazy_names(
    __name__,
    {
        "flow_project": ("CampaignProject", "done", "grouped_for", "perform", "usable"),
        "init": ("init_command",),
    },
)
