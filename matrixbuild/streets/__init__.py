"""Walking and cycling on an extract's own streets: read by osmium, and searched by Dijkstra."""
