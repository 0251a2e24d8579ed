"""Fit the model to what respondents wrote, listed or drew after reading a book.

`best_fit.fit` is the entry point. `exports` gathers what was given into a table, `response_columns`
chooses its columns, and `responses` finds the concepts in them. `candidates` fits several kinds of
reader by the methods of `least_squares`, `evaluation` scores the closest and bounds its parameters,
and `fit_page` writes the outcome. docs/how-to/fit.md explains how to read it.
"""
