"""One thin file for each executable."""
