"""What breaks each kind of goal."""
