"""Roles as trees of positions, and the steps that sessions take unseen."""
