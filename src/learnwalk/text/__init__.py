"""Turn the files of a book into a network.

`book.open_book` gets the prose of a book, in its chapters:

- `contents/` finds the book's files and their order;
- `formats/` parses each of them into one document, opening them through `book_files.py`;
- `sections.py` gives separately written files one scheme of heading levels;
- `outline.py` finds the chapters and keeps the teaching prose, helped by `titles.py`;
- `account.py` says what was left out or guessed.

`extraction.read_book` goes on from there to the network:

- `languages.py` detects the language, and `grammar.py` lists what is known of each;
- `sentences.py` splits the prose into sentences, and `words.py` reduces their words to lemmas;
- `concept_list.py` reads the user's concepts, or else `discovery/` finds them in the prose;
- `matching.py` finds the concepts that each sentence mentions.
"""
