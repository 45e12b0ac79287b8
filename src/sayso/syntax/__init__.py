"""From bytes to text to model, for both input languages, and from a model back to text."""
