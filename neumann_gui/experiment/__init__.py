"""Frozen settings, and the cached pipeline from settings to results. Private to the application."""
