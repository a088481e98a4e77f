"""The topics themselves: how readable and how distinct they are."""
