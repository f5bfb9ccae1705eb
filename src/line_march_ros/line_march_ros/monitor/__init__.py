"""Recording, judging and showing a run."""
