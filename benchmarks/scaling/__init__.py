"""How time and memory grow, and where they go."""
