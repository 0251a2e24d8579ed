"""Campaigns: the only layer that knows signac and the workspace."""
