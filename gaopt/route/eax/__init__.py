"""A genetic algorithm with edge assembly crossover (Nagata and Soler 2012)."""
