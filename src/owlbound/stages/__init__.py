"""The stages. Each takes a goal with its bounds, and gives tighter bounds."""
