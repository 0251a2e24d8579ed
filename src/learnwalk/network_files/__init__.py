"""The files and objects in which other programs hold a network."""
