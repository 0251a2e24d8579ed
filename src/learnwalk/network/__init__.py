"""Hold a book's network of concepts: the `Network`, its parts, its checks and its stored form.

Start at temporal.py. Nothing here parses users' files. Users' pickles of a network name the classes
in temporal.py, mentions.py and chapters.py, so those classes must stay where they are.
"""
