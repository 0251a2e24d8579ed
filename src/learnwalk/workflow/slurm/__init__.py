"""Submitting a campaign to SLURM. Start at `submit.py`."""
