"""Poses, routes and the distance to walls."""
