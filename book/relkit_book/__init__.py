"""What only the book needs: the papers' claims, the exercises' answers, and publishing."""
