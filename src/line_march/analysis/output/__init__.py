"""A run's folder, table and CSV file."""
