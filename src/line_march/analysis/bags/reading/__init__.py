"""From the files of a bag to the numbers on its topics."""
