"""What a planner asks next: how the plan compares with today, what its risk is, and why it is the best."""
