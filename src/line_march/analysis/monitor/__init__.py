"""Record and judge a run while it goes on."""
