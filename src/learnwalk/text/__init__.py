"""Turn the files of a book into a network.

`book.open_book` gets the prose of a book, in its chapters:

- `contents/` finds the book's files and their order;
- `formats/` parses each of them into one document, opening them through `book_files.py`;
- `sections.py` gives separately written files one scheme of heading levels;
- `outline.py` finds the chapters and keeps the teaching prose, helped by `titles.py`;
- `account.py` says what was left out or guessed.

`read_book` goes on from there to the sentences, the concepts and the network.
"""
