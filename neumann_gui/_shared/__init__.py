"""Helpers that every layer may use, each imported as a module of its own. Not for users."""
