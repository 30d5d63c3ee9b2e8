"""Results for people: captions, figures, movies, scripts and exports. Private to the application."""
