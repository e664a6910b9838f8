"""The measures of measure.py. Each takes a Bench and prints tables."""
