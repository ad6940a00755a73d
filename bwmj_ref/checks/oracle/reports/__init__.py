"""The oracle's results as text, JSON and JUnit XML."""
