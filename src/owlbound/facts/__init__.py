"""Facts as sorted columns of numbers, and the bulk operations on them. Nothing here knows about clingo."""
