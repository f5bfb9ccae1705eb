"""What the fleet's programs agree on and decide. Every time is in seconds, on the own clock."""
