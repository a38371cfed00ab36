"""Finding coordinates for the places that have only a name or an address."""
