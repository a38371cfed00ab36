"""The genetic algorithm of Şehab and Turan (PeerJ Computer Science 10:e2340, 2024).

Operators work on a whole generation at once; the last axis of an array runs along a route.
They see only the places that may move, so none of them can disturb a fixed start or end.
To add one, write a function beside its family and name it in that file's table.
"""
