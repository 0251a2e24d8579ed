"""Discover the concepts of a book in its own prose, when the user gives no list.

`choice.discover_concepts` is the entry point. It draws on the other modules, in this order:

- `marks` collects the terms that the author marks.
- `phrases` lays the book out as arrays, and finds every phrase that could name a concept.
- `rejection` rules out fragments, everyday words and the names of people.
- `evidence` measures how each remaining phrase is used, and weighs that into a score.
- `definitions` tells the terms that the author defines from those that are only stressed.
- `synonyms` merges the phrases that name one idea, and spells each as the book does.

docs/concepts/extraction.md explains the method, and docs/evidence/extraction.md measures it.
"""
