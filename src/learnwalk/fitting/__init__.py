"""Fit the model to what real readers wrote, listed or drew."""
