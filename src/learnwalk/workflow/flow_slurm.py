"""SLURM as signac-flow sees it. It is used on laptops too, so that --pretend works there."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from flow.environment import DefaultSlurmEnvironment
from flow.scheduling.base import JobStatus

from learnwalk.workflow import slurm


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

    @classmethod
    def submit(cls, script: str, flags: Any = None, **options: Any) -> JobStatus | None:
        after = [f"--dependency=afterok:{options['after']}"] if options.get("after") else []
        return JobStatus.submitted if send(script, [*after, *(flags or [])], **options) else None


def send(
    script: str, flags: Sequence[str], *, root: Path, pretend: bool = False, **options: Any
) -> str | None:
    """Submit the script and return its job id, or only print it."""
    flags = [*flags, *(["--hold"] if options.get("hold") else [])]
    if "%" in str(root) and not options.get("job_output"):
        # SLURM reads the working directory, too, as part of the log's pattern.
        flags.insert(0, f"--output={str(root).replace('%', '%%')}/logs/slurm-%j.log")
    if pretend:
        print(f"{script}\n# Submit command: {shlex.join(['sbatch', *flags])}\n")
        return None
    return slurm.submit(script, flags, root)
