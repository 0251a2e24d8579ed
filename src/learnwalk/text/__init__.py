"""From the source of a book to its network. Start at `reading.read_book`."""
