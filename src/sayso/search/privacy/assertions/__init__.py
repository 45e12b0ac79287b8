"""Whether the intruder can derive the assertions that it hands over."""
