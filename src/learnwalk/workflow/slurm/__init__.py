"""Submit a campaign to SLURM as packs: cluster jobs that each do many tasks.

- `submit.py` decides which tasks go into which pack and what each waits for, and sends them.
- `resources.py` decides what a pack asks of SLURM: its cores, time, memory and other options.
- `cluster_queue.py` calls sbatch, squeue and scancel, and finds what queued packs will do.
- `templates/script.sh` is the script of every cluster job. Each campaign has its own copy.
"""
