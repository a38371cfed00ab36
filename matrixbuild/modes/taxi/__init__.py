"""What a taxi ride takes and costs."""
