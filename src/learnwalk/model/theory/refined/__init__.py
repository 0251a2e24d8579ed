"""Exposure theory for memories that come in clumps. Start at `tally.py`."""
