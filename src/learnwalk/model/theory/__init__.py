"""What readers are expected to learn, with no walk."""
