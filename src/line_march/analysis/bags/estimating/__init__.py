"""Guess what the robots of a bag without a scenario were doing."""
