"""The claims of paper 4."""
