"""Fit the model to what respondents wrote, listed or drew after reading a book.

`best_fit.fit` is the entry point. `responses` reads what was given, `candidates` fits several kinds
of reader to it by the methods of `least_squares`, `evaluation` scores the closest and bounds its
parameters, and `fit_page` writes the outcome. docs/fitting.md describes the method.
"""
