"""What an engine can be used for beyond queries: entail, classify, explain, profile and export."""
