"""Temporal concept networks, and the files that hold them."""
