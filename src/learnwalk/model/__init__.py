"""Compute the model of Klishin et al., "Learning Dynamic Graphs, Too Slow".

Nothing here knows of files or campaigns. Equations are cited by their numbers in the paper, and
docs/concepts/model.md gives each choice that was made where the paper is silent.

==================  ==========================================================================
parameters.py       the table of parameters, and the reader: D, α, β and γ
clock.py            sentences τ, steps t and checkpoints
forgetting_law.py   how long a memory lasts, for simulation and for every theory
metrics.py          the metrics, for simulation and for every theory
simulation/         walks, and what is counted of them
theory/             what walks are expected to give: exposure theory, mean field, refined theory
numerics.py         safe division, caches, threads and Numba
==================  ==========================================================================
"""
