from network_files.fixtures import command, load, save  # noqa: F401
