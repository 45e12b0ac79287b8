"""Shows, for any number of sessions, that the certificates leave a hidden value open."""
