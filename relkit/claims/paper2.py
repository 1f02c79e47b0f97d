"""The claims of paper 2."""
