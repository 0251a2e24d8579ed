"""Simulated readers: their walks, and what is counted of them."""
