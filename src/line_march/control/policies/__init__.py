"""The policies: a module for each built-in one, the class for users' own, and their registry."""
