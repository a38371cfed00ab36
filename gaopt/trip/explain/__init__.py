"""The fourth room: why a sight is left out or a trip impossible, and the audit of a plan."""
