"""Decide who the robots of a bag are."""
