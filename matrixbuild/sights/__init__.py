"""What is worth seeing in a city: found on the map, ranked, and filled in from a travel guide."""
