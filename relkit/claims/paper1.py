"""The claims of paper 1."""
