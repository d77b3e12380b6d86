"""What literals denote, which data ranges hold them, and what SWRL's built-ins compute from them."""
