"""Which language a book is in, and what is known of that language."""
