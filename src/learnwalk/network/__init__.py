"""The `Network`, its checks and its stored form. Nothing here parses users' files."""
