"""What a dataset was made from: recording it, and comparing it with what is there today."""
