"""The timetable search. Importing its modules loads Numba."""
