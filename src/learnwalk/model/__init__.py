"""The model: arrays in, arrays out. Nothing here knows of files or signac."""
