"""What the calls of a model return."""
