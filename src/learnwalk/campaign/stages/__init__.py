"""List the stages, each of which says what one built-in operation stores and what it costs.

- `job_stages.py`: `walk`, `reconstruct` and `metrics`, with a result for each job.
- `theory_stages.py`: `exposure` and `refined`, which need no walk.
- `summary_stages.py`: `replicas`, `collect`, `figures` and `page`, which gather other results.
- `own_stages.py`: the stamps of the user's own operations.

A stage's work is the body of its operation in project.py. Status imports all these files, so they
import Numba, SciPy and pandas only inside functions.
"""

from learnwalk.campaign.stages.job_stages import METRICS, RECONSTRUCT, WALK
from learnwalk.campaign.stages.summary_stages import COLLECT, FIGURES, PAGE, REPLICAS
from learnwalk.campaign.stages.theory_stages import EXPOSURE, REFINED

STAGES = (EXPOSURE, WALK, REFINED, METRICS, RECONSTRUCT, REPLICAS, COLLECT, FIGURES, PAGE)
"""Every stage, each after those that it needs."""
