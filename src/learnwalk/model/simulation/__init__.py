"""Simulate readers (Appendix B of the paper).

draws.py makes the random choices, and simulate.py puts them together into walks. walk.py counts the
memories of one walk, and replicas.py compares several.
"""
