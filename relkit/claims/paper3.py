"""The claims of paper 3."""
