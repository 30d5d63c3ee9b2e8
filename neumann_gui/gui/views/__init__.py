"""The pictures and plots that show results."""
