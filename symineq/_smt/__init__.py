"""Boolean structure, quantifiers and integers, over integer rows."""
