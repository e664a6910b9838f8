"""What every layer may use: limits, progress, files and optional dependencies."""
