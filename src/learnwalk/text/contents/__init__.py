"""Which files make a book, and in what order. Start at `finding.find_contents`."""
