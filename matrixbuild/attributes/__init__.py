"""What the cells of a place list mean: hours, fees, visit lengths and categories."""
