"""What if the season were different? The questions, their searches, and the answers."""
