"""The asv suite, on generated graphs."""
