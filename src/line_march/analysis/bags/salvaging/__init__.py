"""Read what is left of files that the libraries refuse."""
