"""Run the operations of project.py, on this machine's cores or on a SLURM cluster.

Every campaign's project.py and init.py import the names of `__init__.pyi`, so those are public.
Each is imported on first use, so that init.py does not wait for signac-flow.

- `campaign_project.py`, `conditions.py` and `science.py` are what project.py is written with.
- `operations.py` reads the operations from it, and lists their tasks.
- `runner.py` does tasks here, `slurm/` submits them, and `status.py` counts them.
- `flow_adapter.py` is the only module that uses signac-flow's private names.
- `creation.py` makes a campaign from the files in `scaffold/`, which are data, and adds its jobs.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
