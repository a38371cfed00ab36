"""Travel times from any origins to any destinations, and what can be reached."""
