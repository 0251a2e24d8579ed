"""SLURM as signac-flow sees it. It is used on laptops too, so that --pretend works there."""

from typing import Any

from flow.environment import DefaultSlurmEnvironment


class Slurm(DefaultSlurmEnvironment):
    @classmethod
    def is_present(cls) -> bool:
        """Never detected: learnwalk's projects ask for it, and other projects must not get it."""
        return False

    @classmethod
    def add_args(cls, parser: Any) -> None:
        super().add_args(parser)
        parser.add_argument("--partition", help="Overrides the partition in signac.rc.")
        parser.add_argument("--account", help="Overrides the account in signac.rc.")
