"""Close the gap between a route and its bound, by branch and cut on HiGHS."""
