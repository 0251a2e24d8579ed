"""Submit a campaign to SLURM as packs: cluster jobs that each do many tasks.

- `packing.py` decides which tasks go into which pack, and which packs must wait for others.
- `resources.py` decides what a pack asks of SLURM: its cores, time, memory and other options.
- `submit.py` sends the packs of each kind as one job array, and `submissions.py` records them.
- `run_pack.py` is what a cluster job then does.
- `cluster_queue.py` finds what queued packs will do, and `endings.py` how the others have ended.
- `programs.py` calls sbatch, squeue and the rest.
- `templates/script.sh` is the script of every cluster job. Each campaign has its own copy.
"""
