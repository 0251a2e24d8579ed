"""Simulate readers (Appendix B of the paper).

simulate.py draws walks, walk.py counts the memories of one, and replicas.py compares several.
"""
