"""What `line-march doctor` makes of plain facts about a computer and the robots that it hears."""
