"""The ways of travelling, each in one place, and the rule that chooses among them."""
