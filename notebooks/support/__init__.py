"""What the notebooks share in order to tell their story. None of it is part of the package."""
