"""Results as people and programs read them: terminal text, JSON and an HTML page."""
