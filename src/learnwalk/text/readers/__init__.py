"""One reader for each format. Each writes what it finds into a `Document`."""
