"""Sizes past which learnwalk refuses at once. docs/performance.md gives the reasons."""

MAX_CONCEPTS = 50_000
MAX_EDGES = 5_000_000
MAX_SENTENCES = 10_000_000
MAX_STEPS = 200_000_000
MAX_SHUFFLED_CONCEPTS = 8_000
MAX_GRID_JOBS = 2_000_000
MAX_EXPOSURE_VALUES = 500_000_000
