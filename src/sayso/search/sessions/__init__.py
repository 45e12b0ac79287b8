"""Sessions, prepared once and reused."""
