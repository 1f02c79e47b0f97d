"""The claims of paper 5."""
