"""Planning again on the way: what is over, what has to change, and what did."""
