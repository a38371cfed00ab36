"""A user's own matrix of distances or times, from a spreadsheet or a text file."""
